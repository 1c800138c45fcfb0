"""The commands on one design's life."""

from typing import Annotated, Any

import typer

from spinward import units as u
from spinward.cli.arguments import Json, MachineFile, Settings, open_design, parse_share
from spinward.cli.printing import print_json, print_table, warn
from spinward.errors import InputError, SolveError, under


def life(
    machine: MachineFile,
    log: Annotated[
        str | None, typer.Option(metavar="TABLE", help="The runs that the rotor has made.")
    ] = None,
    curve: Annotated[bool, typer.Option("--curve", help="Add the damage curve D(N).")] = False,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """Give the life in runs, hours and years, what ends it, and what a log of runs leaves."""
    import numpy as np

    from spinward.io.spreadsheet.reader import read_table
    from spinward.models.evaluation import analyze, find_outputs
    from spinward.models.life.damage_curve import damage_curve
    from spinward.reports.design import life as shown
    from spinward.studies.design import service_life

    design, warnings = open_design(machine, settings), list[str]()
    of_rotor = bool(log or curve or design.machine.has(design.machine.carrier))
    find_outputs(design, [service_life.LIVES[0 if of_rotor else 1]])
    past = None
    if log:
        past, warnings = service_life.read_log(read_table(log, ["speed"]), design)
    analysis = analyze(design, service_life.MODELS)
    known = [name for name in service_life.LIVES if not np.isnan(analysis.values.get(name, np.nan))]
    found: dict[str, Any] = service_life.lives(design, known)
    tables = [
        rows
        for name in known
        for rows in (
            shown.lives(shown.TITLES[name], found[name]),
            shown.causes(found[name]["causes"]),
        )
    ]
    if past:
        found["remaining"] = left = service_life.remaining(design, past)
        used = f"{u.show(left['used'], u.SHARE, 3)} of a median life"
        tables.append(shown.lives(f"Left after {left['logged_runs']:,.0f} runs ({used})", left))
    if curve and analysis.values["life.cycles"] > 0:
        found["curve"] = damage_curve(design)
        tables.append(shown.curve(damage_curve(design, np.r_[np.linspace(0, 0.9, 10), 0.99, 1])))
    if json:
        print_json(found)
    for index, rows in enumerate(() if json else tables):
        print(end="\n" * bool(index))
        print_table(rows, right=range(1, 4))
    warn(warnings + analysis.warnings)
    if analysis.reason:
        raise SolveError(f"{design.machine.source}: {analysis.reason}")


def derate(
    machine: MachineFile,
    load: Annotated[
        list[str] | None,
        typer.Option(metavar="M", help="Repeatable. By default, 0 to twice the rated load."),
    ] = None,
    life: Annotated[
        float | None, typer.Option(metavar="RUNS", help="By default, the life at the rating.")
    ] = None,
    probability: Annotated[
        str | None, typer.Option(metavar="P", help="The share of rotors that may fail within it.")
    ] = None,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """List the speed that is allowed with each load."""
    from spinward.models.evaluation import analyze
    from spinward.reports.design import life as shown
    from spinward.studies.design import derating

    design = open_design(machine, settings)
    with under("--load"):
        loads = [
            design.machine.input(f"{design.machine.carrier}.load").parse(m) for m in load or ()
        ]
    if life is not None and not 1 <= life < 1e15:
        raise InputError(f"--life: found {life:g}; allowed: 1 to 1e15 runs.")
    share = parse_share(probability, "--probability", 1e-4, 0.5) if probability else None
    found = derating.derate(design, loads, life, share)
    if json:
        print_json(found)
    else:
        print_table(shown.derating(found), right=[0, 1])
        print(f"\n{shown.derating_note(found)}")
    warn(found["warnings"] + analyze(design, derating.MODELS).warnings)
