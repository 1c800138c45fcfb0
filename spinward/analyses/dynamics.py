"""One machine's modes, critical speeds, free zones and response.

Each `find_` function does the work without pandas, for its command and for its public function.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from spinward import units as u
from spinward.analyses.arguments import (
    Changes,
    MachineLike,
    Quantities,
    Quantity,
    as_written,
    listed,
    open_design,
    parse_number,
    parse_position,
    parse_speed,
    parse_speed_or_top,
    parse_switch,
    parse_whole,
    require_top_speed,
)
from spinward.analyses.from_python import as_data_frame, public
from spinward.caveats import Caveat
from spinward.errors import InputError, SolveError
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.dynamics.analyses import checked_rotor
from spinward.models.dynamics.diagrams.campbell import (
    CriticalSpeed,
    SpeedSurvey,
    list_critical_speeds,
    survey_speeds,
)
from spinward.models.dynamics.diagrams.mode_shapes import Mode, list_modes
from spinward.models.dynamics.diagrams.steady_response import ResponsePoint, response_at
from spinward.models.dynamics.outputs.bearable_damping import unproven_above_caveat
from spinward.models.dynamics.outputs.stability import caveats_between
from spinward.models.dynamics.structure.excitations import excited_orders, order_label
from spinward.models.dynamics.structure.rotor import zero_unbalance_caveat

if TYPE_CHECKING:
    import pandas as pd

Warn: TypeAlias = Callable[[Iterable[Caveat]], None]
"""It takes the warnings as they arise, so that a command shows them even if the solve fails."""


class CriticalsInRange(NamedTuple):
    """The critical speeds between two speeds, in rad/s."""

    criticals: list[CriticalSpeed]
    lowest_speed: float
    highest_speed: float


@public
def modes(
    machine: MachineLike,
    speed: Quantity | None = None,
    count: int = 12,
    *,
    shapes: bool = False,
    set: Changes | None = None,
) -> "pd.DataFrame":
    """The damped natural frequencies at a speed, lowest first.

    Parameters
    ----------
    machine
        A `Machine`, or what `load_machine` takes.
    speed
        In rad/s, or such as "3000 rpm". By default, the top speed, or rest for a shaft that has
        neither that nor a bearing.
    count
        How many modes, up to 200. Rigid-body modes of frequency 0 come first, and do not count.
    shapes
        Whether to add the column `shape`: `positions` along the shaft, and their orbits.
    set
        New values of inputs by path, as for `Machine.replace`.

    Returns
    -------
    A DataFrame with `frequency` in rad/s, `log_decrement` and `whirl`. For a shaft that no bearing
    holds, it also has `rigid_body`.
    """
    caveats: list[Caveat] = []
    rows = find_modes(open_design(machine, set), speed, count, shapes, caveats.extend)
    columns = ["frequency", "log_decrement", "whirl"]
    if rows and "rigid_body" in rows[0]:
        columns.append("rigid_body")
    return as_data_frame(rows, [*columns, "shape"] if shapes else columns, caveats)


@public
def criticals(
    machine: MachineLike,
    up_to: Quantity | None = None,
    *,
    from_: Quantity = 0.0,
    order: float = 1.0,
    set: Changes | None = None,
) -> "pd.DataFrame":
    """The critical speeds, lowest first.

    Parameters
    ----------
    machine
        A `Machine`, or what `load_machine` takes.
    up_to, from_
        The speeds to search between, in rad/s. By default, from rest to twice the top speed.
    order
        The excitations in one turn.
    set
        New values of inputs by path, as for `Machine.replace`.

    Returns
    -------
    A DataFrame with `speed` in rad/s, and `whirl`.
    """
    caveats: list[Caveat] = []
    found = find_criticals(open_design(machine, set), up_to, from_, order, caveats.extend)
    return as_data_frame(found.criticals, ["speed", "whirl"], caveats)


@public
def zones(
    machine: MachineLike, up_to: Quantity | None = None, *, set: Changes | None = None
) -> "pd.DataFrame":
    """The zones of speed that are stable, and free of resonance.

    Parameters
    ----------
    machine
        A `Machine`, or what `load_machine` takes.
    up_to
        In rad/s. By default, twice the top speed.
    set
        New values of inputs by path, as for `Machine.replace`.

    Returns
    -------
    A DataFrame with `from` and `to`, in rad/s. Its `attrs["onset"]` is the speed at which
    instability starts, or infinity if none does up to `up_to`. Above a forward critical speed, that
    holds only with the machine's rotating damping, and a warning says so if it has none.
    """
    caveats: list[Caveat] = []
    survey, _ = find_zones(open_design(machine, set), up_to, caveats.extend)
    rows = [{"from": start, "to": end} for start, end in survey["free_zones"]]
    table = as_data_frame(rows, ["from", "to"], caveats)
    table.attrs["onset"] = float(survey["onset"])
    return table


@public
def response(
    machine: MachineLike,
    at: Quantity,
    speed: Quantities | None = None,
    *,
    order: float = 1.0,
    set: Changes | None = None,
) -> "pd.DataFrame":
    """The steady response at one order: x(t) = amplitude · cos(order · speed · t + phase).

    Parameters
    ----------
    machine
        A `Machine`, or what `load_machine` takes.
    at
        A height on the shaft in m, or "120 mm", "neck.end" or "pedestal.NAME".
    speed
        One speed or several, in rad/s. By default, the top speed.
    order
        1 for unbalance with any excitation of that order, or the order of an `[[excitation]]`.
    set
        New values of inputs by path, as for `Machine.replace`.

    Returns
    -------
    A DataFrame with `speed`, `x_amplitude`, `x_phase`, `y_amplitude` and `y_phase`, in rad/s, m
    and rad.
    """
    caveats: list[Caveat] = []
    rows = find_response(open_design(machine, set), at, speed, order, caveats.extend)
    columns = ["speed", "x_amplitude", "x_phase", "y_amplitude", "y_phase"]
    return as_data_frame(rows, columns, caveats)


def find_modes(
    design: Batch, speed: Quantity | None, count: int, shapes: bool, warn: Warn
) -> list[Mode]:
    """The rows of `modes`."""
    if speed is None and not design.machine.has("bearing") and "operation.speed" not in design:
        speed = 0.0
    rotor_speed = parse_speed_or_top(speed, "--speed", design)
    count = parse_whole(count, "--count", 1, 200)
    with _solving(design, rotor_speed, rotor_speed, warn):
        return list_modes(design, rotor_speed, count, parse_switch(shapes, "--shapes"))


def find_criticals(
    design: Batch, up_to: Quantity | None, start: Quantity, order: float, warn: Warn
) -> CriticalsInRange:
    """The rows of `criticals`, and the speeds that were searched."""
    excitations = _parse_order(order)
    highest_speed = _parse_up_to(up_to, design)
    lowest_speed = parse_speed(start, "--from")
    if lowest_speed > highest_speed:
        written = u.quote(as_written(start, u.SPEED))
        allowed = f"at most {u.show(highest_speed, u.SPEED)}"
        raise InputError(f"--from: found {written}; allowed: {allowed}.")
    with _solving(design, lowest_speed, highest_speed, warn):
        from_rest = list_critical_speeds(design, highest_speed, excitations)
    in_range = [critical for critical in from_rest if critical["speed"] >= lowest_speed]
    return CriticalsInRange(in_range, lowest_speed, highest_speed)


def find_zones(design: Batch, up_to: Quantity | None, warn: Warn) -> tuple[SpeedSurvey, float]:
    """The survey behind `zones`, and its highest speed."""
    highest_speed = _parse_up_to(up_to, design)
    with _solving(design, 0.0, highest_speed, warn):
        survey = survey_speeds(design, highest_speed)
    if survey["unproven_above"] < highest_speed:
        warn([unproven_above_caveat(survey["unproven_above"])])
    return survey, highest_speed


def find_response(
    design: Batch, at: Quantity, speed: Quantities | None, order: float, warn: Warn
) -> list[ResponsePoint]:
    """The rows of `response`."""
    order = _excited_order(_parse_order(order), design)
    if speed is None:
        speeds = [require_top_speed(design, "--speed")]
    else:
        speeds = [parse_speed(each, "--speed") for each in listed(speed)]
    if not speeds:
        raise InputError("--speed: is empty; expected one speed or more.")
    is_pedestal = isinstance(at, str) and at in design.machine.parts["pedestal"]
    place = at if is_pedestal else parse_position(at, design)
    with _solving(design, min(speeds), max(speeds), warn, order):
        points = response_at(design, place, speeds, order)
    if order == 1 and checked_rotor(design).is_unexcited:
        warn([zero_unbalance_caveat()])
    return points


def _parse_order(order: float) -> float:
    number = parse_number(order, "--order")
    if number is None or not 0.01 <= number <= 100:
        raise InputError(f"--order: found {order}; allowed: a number from 0.01 to 100.")
    return number


def _excited_order(order: float, design: Batch) -> float:
    """The machine's own order of excitation that was asked for."""
    known = {order_label(each): each for each in (1.0, *excited_orders(design.machine))}
    if order_label(order) not in known:
        allowed = ", ".join(f"{each:g}" for each in sorted(known.values()))
        raise InputError(
            f"--order: found {order:g}, but {design.machine.source} has no [[excitation]] of that "
            f"order. Add one, or ask for one that it has: {allowed}."
        )
    return known[order_label(order)]


def _parse_up_to(up_to: Quantity | None, design: Batch) -> float:
    if up_to is None:
        return 2 * require_top_speed(design, "--up-to")
    return parse_speed(up_to, "--up-to")


@contextmanager
def _solving(
    design: Batch, lowest_speed: float, highest_speed: float, warn: Warn, order: float = 1.0
) -> Iterator[None]:
    """Name the file in a failure. After a success, warn of what undermines it at these speeds."""
    remarks = masses.MODEL.remarks(design, {})
    warn(remark for remark in remarks if isinstance(remark, Caveat))
    try:
        yield
    except SolveError as error:
        raise SolveError(f"{design.machine.source}: {error}") from None
    warn(caveats_between(design, lowest_speed, highest_speed, order))
