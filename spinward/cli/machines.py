"""The commands that look at one machine."""

import cmath
import math
from collections.abc import Iterable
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
from spinward.errors import SolveError

if TYPE_CHECKING:
    from spinward.models.batch import Batch


def outputs(machine: MachineFile) -> None:
    """List a machine's input paths and outputs, with their units."""
    from spinward.models.evaluation import declared_outputs, missing

    design = open_design(machine)
    rows = [("Input", "Value", "Unit", "Description")]
    for path, declared in design.machine.inputs.items():
        value = design[path][0] / declared.kind.factor if path in design else None
        text = "" if value is None else "rigid" if math.isinf(value) else u.digits(value, 6)
        rows.append((path, text, declared.kind.shown, declared.description))
    print_table(rows, right=[1])
    print()
    listed = [("Output", "Unit", "Description")]
    for name, output in declared_outputs(design.machine).items():
        lacking = missing(design, output)
        needs = f" (needs {lacking[0]}{', …' if lacking[1:] else ''})" if lacking else ""
        listed.append((name, output.kind.shown, output.description + needs))
    print_table(listed)


def analyze(machine: MachineFile, settings: Settings = None, json: Json = False) -> None:
    """Compute every output of one design."""
    from spinward.models import evaluation
    from spinward.models.containment import SCREENING

    design = open_design(machine, settings)
    found = evaluation.analyze(design)
    if json:
        print_json(found.values)
    else:
        rows = []
        for name, output in found.outputs.items():
            value = u.digits(found.values[name] / output.kind.factor, 5)
            rows.append((name, value, output.kind.shown, output.description))
        print_table(rows, right=[1])
        if any(remark.text == SCREENING for remark in found.remarks):
            print(f"\n{SCREENING}")
    warn(found.warnings)
    warn(_left_out(design))
    _check_solved(design, [found.reason])


def modes(
    machine: MachineFile,
    speed: Annotated[
        str | None, typer.Option(metavar="S", help='Such as "3000 rpm". By default, the top speed.')
    ] = None,
    count: Annotated[int, typer.Option(min=1, max=200, metavar="N", help="How many.")] = 12,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """List the damped natural frequencies at a speed, lowest first."""
    import numpy as np

    from spinward.models.dynamics import analyses
    from spinward.models.dynamics.roots import log_decrement

    design = open_design(machine, settings)
    spin = running_speed(design, "--speed") if speed is None else parse_speed(speed, "--speed")
    result = analyses.modes(design, np.array([spin]), count)
    _finish_dynamics(design, result.reasons)
    roots = result.roots[np.isfinite(result.roots)]
    found = list(zip(abs(roots.imag), log_decrement(roots), map(_whirl, roots), strict=True))
    if json:
        keys = ("frequency", "log_decrement", "whirl")
        print_json({"modes": [dict(zip(keys, mode, strict=True)) for mode in found]})
        return
    rows = [(u.show(f, u.FREQUENCY, 6), f"{decrement:.4f}", whirl) for f, decrement, whirl in found]
    print_table([("Frequency", "Log decrement", "Whirl"), *rows], right=[0, 1])


def criticals(
    machine: MachineFile,
    up_to: Annotated[
        str | None, typer.Option(metavar="S", help="By default, twice the top speed.")
    ] = None,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """List the critical speeds, lowest first. Unbalance excites the forward ones."""
    from spinward.models.dynamics import analyses

    design = open_design(machine, settings)
    top = 2 * running_speed(design, "--up-to") if up_to is None else parse_speed(up_to, "--up-to")
    result = analyses.synchronous(design, top)
    _finish_dynamics(design, result.reasons)
    found = [(abs(root.imag), _whirl(root)) for root in result.criticals[0]]
    if json:
        print_json({"criticals": [{"speed": speed, "whirl": whirl} for speed, whirl in found]})
    elif found:
        rows = [(u.show(s, u.SPEED, 5), u.show(s, u.FREQUENCY, 5), whirl) for s, whirl in found]
        print_table([("Speed", "Frequency", "Whirl"), *rows], right=[0, 1])
    else:
        print(f"There is no critical speed up to {u.show(top, u.SPEED)}.")


def response(
    machine: MachineFile,
    at: Annotated[str, typer.Option(metavar="POSITION", help='Such as "120 mm" or "neck.end".')],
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

    design = open_design(machine, settings)
    speeds = [parse_speed(text, "--speed") for text in (*(speed or ()), *(more or ()))]
    speeds = speeds or [running_speed(design, "--speed")]
    position = np.array([parse_position(at, design)])
    result = analyses.synchronous(design, at=position, speeds=np.array(speeds))
    _finish_dynamics(design, result.reasons)
    # The orbit is a forward circle, so y follows x by a quarter of a turn.
    found = [
        (spin, *cmath.polar(x), *cmath.polar(-1j * x))
        for spin, x in zip(speeds, result.response[0], strict=True)
    ]
    keys = ("speed", "x_amplitude", "x_phase", "y_amplitude", "y_phase")
    if json:
        print_json({"response": [dict(zip(keys, row, strict=True)) for row in found]})
        return
    kinds = (u.SPEED, u.LENGTH, u.ANGLE, u.LENGTH, u.ANGLE)
    rows = [[u.show(v, kind, 5) for v, kind in zip(row, kinds, strict=True)] for row in found]
    print_table([[key.replace("_", " ") for key in keys], *rows], right=range(5))


def _left_out(design: "Batch") -> list[str]:
    """The outputs that lack a value. Those that lack a whole table are no surprise."""
    from spinward.models.evaluation import declared_outputs, missing

    by_need: dict[str, list[str]] = {}
    for name, output in declared_outputs(design.machine).items():
        if (lacking := missing(design, output)) and not lacking[0].startswith("["):
            by_need.setdefault(lacking[0], []).append(name)
    return [f"Without {need}, there is no {', '.join(names)}." for need, names in by_need.items()]


def _whirl(root: complex) -> str:
    return "forward" if root.imag > 0 else "backward"


def _finish_dynamics(design: "Batch", reasons: Iterable[str]) -> None:
    from spinward.models import masses

    warn(remark.text for remark in masses.MODEL.remarks(design, {}))
    _check_solved(design, reasons)


def _check_solved(design: "Batch", reasons: Iterable[str]) -> None:
    if reason := next(filter(None, reasons), ""):
        raise SolveError(f"{design.machine.source}: {reason}")
