"""The commands that list one machine's modes, critical speeds and response."""

import cmath
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from spinward import units as u
from spinward.cli.arguments import (
    Json,
    MachineFile,
    Settings,
    open_design,
    parse_position,
    parse_speed,
    running_speed,
)
from spinward.cli.printing import print_json, print_table, warn
from spinward.errors import InputError, SolveError, require_solved

if TYPE_CHECKING:
    from spinward.models.batch import Batch

UpTo = Annotated[str | None, typer.Option(metavar="S", help="By default, twice the top speed.")]
From = Annotated[str, typer.Option("--from", metavar="S", help="The lowest speed of interest.")]


def modes(
    machine: MachineFile,
    speed: Annotated[
        str | None, typer.Option(metavar="S", help='Such as "3000 rpm". By default, the top speed.')
    ] = None,
    count: Annotated[int, typer.Option(min=1, max=200, metavar="N", help="How many.")] = 12,
    shapes: Annotated[bool, typer.Option("--shapes", help="Add each shape to the JSON.")] = False,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """List the damped natural frequencies at a speed, lowest first."""
    from spinward.models.dynamics.diagrams.free import lowest

    if shapes and not json:
        raise InputError("--shapes: needs --json. To see the shapes, use `analyze --out DIR`.")
    design = open_design(machine, settings)
    spin = running_speed(design, "--speed") if speed is None else parse_speed(speed, "--speed")
    with _solving(design, spin, spin):
        found = lowest(design, spin, count, shapes)
    if json:
        print_json({"modes": found})
        return
    rows = [
        (u.show(mode["frequency"], u.FREQUENCY, 6), f"{mode['log_decrement']:.4f}", mode["whirl"])
        for mode in found
    ]
    print_table([("Frequency", "Log decrement", "Whirl"), *rows], right=[0, 1])


def criticals(
    machine: MachineFile,
    up_to: UpTo = None,
    start: From = "0",
    order: Annotated[
        float, typer.Option(min=0.01, max=100, metavar="N", help="Excitations in one turn.")
    ] = 1.0,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """List the critical speeds, lowest first."""
    from spinward.models.dynamics.diagrams import free

    if not order > 0:
        raise InputError(f"--order: found {order}; allowed: a number from 0.01 to 100.")
    design = open_design(machine, settings)
    low, top = _range(design, start, up_to)
    with _solving(design, low, top):
        found = [each for each in free.criticals(design, top, order) if each["speed"] >= low]
    if json:
        print_json({"criticals": [{key: c[key] for key in ("speed", "whirl")} for c in found]})
    elif found:
        rows = [("Speed", "Frequency", "Whirl", "Log decrement", "")]
        for each in found:
            speed, frequency = each["speed"], order * each["speed"]
            remark = "" if each["excited"] else "not excited by unbalance"
            cells = u.show(speed, u.SPEED, 5), u.show(frequency, u.FREQUENCY, 5)
            rows.append((*cells, each["whirl"], f"{each['log_decrement']:.4f}", remark))
        print_table(rows, right=[0, 1, 3])
    else:
        print(f"There is no critical speed from {u.show(low, u.SPEED)} to {u.show(top, u.SPEED)}.")


def zones(
    machine: MachineFile, up_to: UpTo = None, settings: Settings = None, json: Json = False
) -> None:
    """List the speed zones that are free of resonance, and where instability starts."""
    from spinward.models.dynamics.diagrams.free import survey

    design = open_design(machine, settings)
    _, top = _range(design, "0", up_to)
    with _solving(design, 0.0, top):
        found = survey(design, top)
    if json:
        listed = [{"from": low, "to": high} for low, high in found["free_zones"]]
        print_json({"zones": listed, "onset": found["onset"]})
        return
    margin = u.show(design["operation.separation"][0], u.SHARE)
    print(f"Stable, and at least {margin} from every critical speed that is excited:")
    rows = [[u.show(end, u.SPEED, 5) for end in zone] for zone in found["free_zones"]]
    print_table([("From", "To"), *rows] if rows else [("no speed",)], right=[0, 1])
    if found["onset"] > top:
        print(f"No instability starts up to {u.show(top, u.SPEED, 5)}.")
    else:
        print(f"Instability starts at {u.show(found['onset'], u.SPEED, 5)}.")


def response(
    machine: MachineFile,
    at: Annotated[
        str, typer.Option(metavar="POSITION", help='"120 mm", "neck.end" or "pedestal.NAME".')
    ],
    speed: Annotated[
        list[str] | None,
        typer.Option(metavar="S...", help="One or more speeds. By default, the top speed."),
    ] = None,
    more: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="")] = None,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """Compute the steady response to unbalance: x(t) = amplitude * cos(speed * t + phase)."""
    import numpy as np

    from spinward.models.dynamics import analyses
    from spinward.models.dynamics.structure.rotor import NO_UNBALANCE

    design = open_design(machine, settings)
    speeds = [parse_speed(text, "--speed") for text in (*(speed or ()), *(more or ()))]
    speeds = speeds or [running_speed(design, "--speed")]
    place = at if at in design.machine.parts["pedestal"] else np.array([parse_position(at, design)])
    with _solving(design, min(speeds), max(speeds)):
        result = analyses.synchronous(design, at=place, speeds=np.array(speeds))
        require_solved(result.reasons)
    found = [
        (spin, *cmath.polar(x), *cmath.polar(y))
        for spin, x, y in zip(speeds, result.x[0], result.y[0], strict=True)
    ]
    if analyses.checked(design).bodies.balanced:
        warn([NO_UNBALANCE])
    keys = ("speed", "x_amplitude", "x_phase", "y_amplitude", "y_phase")
    if json:
        print_json({"response": [dict(zip(keys, row, strict=True)) for row in found]})
        return
    kinds = (u.SPEED, u.LENGTH, u.ANGLE, u.LENGTH, u.ANGLE)
    rows = [[u.show(v, kind, 5) for v, kind in zip(row, kinds, strict=True)] for row in found]
    print_table([[key.replace("_", " ") for key in keys], *rows], right=range(5))


def _range(design: "Batch", start: str, up_to: str | None) -> tuple[float, float]:
    top = 2 * running_speed(design, "--up-to") if up_to is None else parse_speed(up_to, "--up-to")
    if (low := parse_speed(start, "--from")) > top:
        raise InputError(
            f"--from: found {u.quote(start)}; allowed: at most {u.show(top, u.SPEED)}."
        )
    return low, top


@contextmanager
def _solving(design: "Batch", low: float, top: float) -> Iterator[None]:
    """Name the file in a failure. After a success, warn of what undermines it at these speeds."""
    from spinward.models import masses
    from spinward.models.dynamics.outputs.stability import warnings_between

    warn(remark.text for remark in masses.MODEL.remarks(design, {}))
    try:
        yield
    except SolveError as error:
        raise SolveError(f"{design.machine.source}: {error}") from None
    warn(warnings_between(design, low, top))
