"""Critical speeds against the running range: margins, free zones and API 684."""

from collections.abc import Set

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats, Ints, blank_texts, take
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.analyses import first_critical
from spinward.models.dynamics.forced.amplification import MOST_ABOVE, required_margin
from spinward.models.dynamics.free.critical_speeds import critical_roots, critical_speeds_of
from spinward.models.dynamics.free.separation import free_zones, row_minimum, separation_margins
from spinward.models.dynamics.grouped_solve import HEADROOM, Tables
from spinward.models.dynamics.modal.reduction import reduce_for_route
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.excitations import order_label, watched_orders
from spinward.models.dynamics.structure.rotor import gather_rotor
from spinward.models.machine import Machine
from spinward.models.model import Output

API_OUTPUTS = {"api684.margin", "api684.amplification_factor"}
_ZONE_OUTPUTS = {"separation.free_from", "separation.free_to"}
# The amplification factor is that of the resonances up to this multiple of the top speed.
_AMPLIFICATION_RANGE = 1.5


def declare_outputs(machine: Machine, shaft_needs: tuple[str, ...]) -> dict[str, Output]:
    """The outputs about critical speeds. `shaft_needs` are the inputs that all of them need."""
    needs = (*shaft_needs, "operation.speed")
    outputs = {
        "critical.first": Output(
            u.SPEED, "Lowest critical that unbalance excites", shaft_needs, higher_is_better=True
        ),
        "critical.count": Output(u.NUMBER, "Criticals that a run-up passes", needs),
        "separation.margin": Output(
            u.SHARE,
            "Separation of the criticals from the running range",
            needs,
            higher_is_better=True,
        ),
    }
    for order, name in order_margin_names(machine).items():
        description = f"Separation at {order:g} times a turn"
        outputs[name] = Output(u.SHARE, description, needs, higher_is_better=True)
    return outputs | {
        "separation.free_from": Output(
            u.SPEED, "Start of the free speed zone nearest the top speed", needs
        ),
        "separation.free_to": Output(u.SPEED, "End of that zone", needs, higher_is_better=True),
        "api684.amplification_factor": Output(
            u.NUMBER, "Largest amplification factor of a resonance", (*needs, "body")
        ),
        "api684.margin": Output(
            u.SHARE,
            "Separation beyond what API 684 asks for",
            (*needs, "body"),
            higher_is_better=True,
        ),
    }


def order_margin_names(machine: Machine) -> dict[float, str]:
    """The name of the separation margin of each order of excitation, other than 1."""
    return {order: f"separation.margin_{order_label(order)}" for order in watched_orders(machine)}


def critical_speed_outputs(
    batch: Batch, criticals: Floats, solved: Bools, wanted: Set[str]
) -> dict[str, Floats]:
    """At least the wanted ones of `critical.*` and `separation.*`.

    Parameters
    ----------
    batch
        The designs. One that fails here is marked in it.
    criticals
        Those that unbalance excites, up to twice the top speed, in rad/s: (designs, criticals),
        padded with NaN.
    solved
        For which designs they are known.
    wanted
        Names of outputs.

    Returns
    -------
    Outputs in SI, each (designs,).
    """
    min_speed, top_speed = operability.running_range(batch)
    first = row_minimum(criticals)
    without_critical = np.flatnonzero(np.isinf(first) & solved)
    if len(without_critical) and wanted & {"critical.first", "separation.margin"}:
        rotor = take(batch.once(gather_rotor), without_critical)
        searched = HEADROOM * top_speed[without_critical]
        reasons = blank_texts(batch.size)
        first[without_critical], reasons[without_critical] = first_critical(rotor, above=searched)
        batch.fail(reasons != "", reasons)
        solved = solved & (reasons == "")
    margins = separation_margins(np.column_stack([criticals, first]), min_speed, top_speed)
    values = {
        "critical.first": first,
        "critical.count": (criticals <= top_speed[:, None]).sum(axis=1).astype(float),
        "separation.margin": row_minimum(margins),
    }

    all_criticals = criticals
    for order, name in order_margin_names(batch.machine).items():
        if name in wanted or wanted & _ZONE_OUTPUTS:
            order_criticals, order_solved = _criticals_of_order(batch, order)
            margins = separation_margins(order_criticals, min_speed, top_speed)
            values[name] = np.where(order_solved, row_minimum(margins, HEADROOM - 1), np.nan)
            all_criticals = np.hstack([all_criticals, order_criticals])
    if wanted & _ZONE_OUTPUTS:
        start, end = _nearest_free_zone(batch, all_criticals)
        values["separation.free_from"] = np.where(batch.failed, np.nan, start)
        values["separation.free_to"] = np.where(batch.failed, np.nan, end)
    return {name: np.where(solved, column, np.nan) for name, column in values.items()}


def _criticals_of_order(batch: Batch, order: float) -> tuple[Floats, Bools]:
    """Critical speeds of both directions up to twice the top speed, and which designs have them."""
    _, top_speed = operability.running_range(batch)
    searched = HEADROOM * top_speed
    frequency = max(order, 1) * searched

    def task(system: System, group: Ints) -> Tables:
        roots = critical_roots(reduce_for_route(system, frequency[group]), searched[group], order)
        return {"speeds": critical_speeds_of(roots, order)}

    tables: Tables = {"speeds": np.empty((batch.size, 0))}
    reasons = grouped_solve.solve(batch.once(gather_rotor), frequency, task, tables)
    batch.fail(reasons != "", reasons)
    return tables["speeds"], reasons == ""


def _nearest_free_zone(batch: Batch, criticals: Floats) -> tuple[Floats, Floats]:
    """The start and the end of the free zone that holds the top speed, or is nearest to it."""
    _, top_speed = operability.running_range(batch)
    onset = batch.once(operability.stability).onset
    starts, ends = free_zones(criticals, batch["operation.separation"], HEADROOM * top_speed, onset)
    distance = np.maximum(starts - top_speed[:, None], top_speed[:, None] - ends)
    nearest = np.where(np.isnan(distance), np.inf, distance).argmin(axis=1)
    designs = np.arange(batch.size)
    return starts[designs, nearest], ends[designs, nearest]


def api684_outputs(speeds: Floats, factors: Floats, min_speed: Floats, top_speed: Floats) -> Tables:
    """The least separation beyond what API 684 asks for, and the largest amplification factor.

    Parameters
    ----------
    speeds, factors
        Each resonance's speed in rad/s, and its amplification factor: (designs, resonances).
    min_speed, top_speed
        The running range in rad/s, (designs,).

    Returns
    -------
    The `API_OUTPUTS`, each (designs,).
    """
    actual = separation_margins(speeds, min_speed, top_speed)
    required = required_margin(speeds, factors, min_speed, top_speed)
    in_range = np.where(speeds <= _AMPLIFICATION_RANGE * top_speed[:, None], factors, np.nan)
    return {
        # A sharp resonance may lie just beyond the speeds that were searched.
        "api684.margin": row_minimum(actual - required, at_most=HEADROOM - 1 - MOST_ABOVE),
        "api684.amplification_factor": np.fmax.reduce(in_range, axis=1, initial=0.0),
    }
