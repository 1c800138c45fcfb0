"""The commands that fit constants to tests."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from spinward import units as u
from spinward.cli.arguments import Json, MachineFile, Settings, Table, open_design, parse_share
from spinward.cli.printing import print_json, print_table, warn
from spinward.errors import InputError
from spinward.io.documents import write_new

Confidence = Annotated[str, typer.Option(metavar="P", help="That of the two-sided intervals.")]
Block = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the block to a file too.")]


class Distribution(StrEnum):
    WEIBULL = "weibull"
    LOGNORMAL = "lognormal"
    RANDOM_FATIGUE_LIMIT = "random-fatigue-limit"


class StressIs(StrEnum):
    AMPLITUDE = "amplitude"
    RANGE = "range"
    MAXIMUM = "maximum"


def _column(words: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar="COL", help=words)
    return option


def fit_life(
    table: Table,
    cycles: Annotated[str, _column("The life of each test.")],
    distribution: Annotated[Distribution, typer.Option(case_sensitive=False)],
    stress: Annotated[str | None, _column("Leave it out for tests at one level.")] = None,
    failed: Annotated[str | None, _column('1 or 0 for a run-out. By default, "failed".')] = None,
    run_out: Annotated[str | None, _column("In its place, one that is 1 for a run-out.")] = None,
    count: Annotated[str | None, _column('How often a row stands. By default, "count".')] = None,
    slope: Annotated[float | None, typer.Option(metavar="B", help="Assume the slope.")] = None,
    each_level: Annotated[bool, typer.Option("--each-level", help="Also fit each alone.")] = False,
    confidence: Confidence = "95 %",
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An HTML page with the plots.")
    ] = None,
    material: Annotated[
        str | None, typer.Option(metavar="NAME", help="Print a machine file's block for it.")
    ] = None,
    stress_is: Annotated[
        StressIs | None, typer.Option(help="What the stress column holds.")
    ] = None,
    ratio: Annotated[
        float | None, typer.Option(metavar="R", help="The tests' least stress over the greatest.")
    ] = None,
    stress_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="If the table has none.")
    ] = None,
    cycles_unit: Annotated[
        float | None, typer.Option(metavar="N", help="Cycles in one unit of life.")
    ] = None,
    out: Block = None,
    json: Json = False,
) -> None:
    """Fit ln N = intercept + slope · ln S to tests with run-outs, in the table's own units."""
    from spinward.io.spreadsheet.reader import read_table
    from spinward.reports.fitting import life as shown
    from spinward.studies.fitting.life import run as life
    from spinward.studies.fitting.life import specimen_table
    from spinward.studies.fitting.life.stress_convention import Stated

    if out and not material:
        raise InputError("--out: writes a machine file's block, which needs --material.")
    level = parse_share(confidence, "--confidence", 0.5, 0.999)
    tests = read_table(table, [name for name in (stress, cycles, failed, run_out, count) if name])
    columns = specimen_table.Columns(stress, cycles, failed, run_out, count)
    stated = Stated(material, stress_is and stress_is.value, ratio, stress_unit, cycles_unit)
    fit, found, warnings = life.fit_table(tests, columns, distribution.value, slope, level, stated)
    if each_level:
        found["levels"] = life.each_level(fit, level)
    labels = specimen_table.labels(tests, columns, stated)
    files = {out: found["block"].encode()} if out else {}
    if report:
        files[report] = shown.page(fit, found, Path(table).name, labels, warnings).encode()
    write_new(files)
    if json:
        print_json(found)
    else:
        print(shown.headline(found))
        by_level = [shown.levels(found["levels"], labels)] if each_level else []
        for rows in (shown.parameters(found), shown.lives(found, labels), *by_level):
            print()
            print_table(rows, right=range(1, 5))
        print(f"\n{found['block'] or _HOW_TO_USE}" if stress else "", end="")
        print("".join(f"\nWrote {path}" for path in files), end="\n" * bool(files))
    warn(warnings)


_HOW_TO_USE = "For a block that a machine file can use, add --material, --stress-is and --ratio.\n"


def fit_damage(
    machine: MachineFile,
    table: Table,
    confidence: Confidence = "95 %",
    out: Block = None,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """Fit the damage law of the rotor's material to creep and cycling tests."""
    from spinward.io.spreadsheet.reader import read_table
    from spinward.studies.fitting.damage import run as damage

    level = parse_share(confidence, "--confidence", 0.5, 0.999)
    tests, design = read_table(table, damage.REQUIRED), open_design(machine, settings)
    found, warnings = damage.fit_damage(tests, design, level)
    write_new({out: found["block"].encode()} if out else {})
    if json:
        print_json(found)
    else:
        rows = [("", "Value", f"{u.show(level, u.SHARE)} interval")]
        for key, words in (
            ("power", "Power of stress, 2m + n"),
            ("scatter", "Scatter of log10 life"),
        ):
            ends = " to ".join(u.digits(end, 3) for end in found["intervals"][key])
            rows.append((words, u.digits(found[key]), ends))
        print_table(rows, right=[1, 2])
        print(f"\n{found['block']}", end="")
    warn(warnings)


class Method(StrEnum):
    MODULUS = "modulus"
    MODULUS_ROOT = "modulus-root"
    STRAIN_RANGE = "strain-range"
    CREEP_RATE = "creep-rate"
    CREEP_STRAIN = "creep-strain"


def damage(
    table: Table,
    column: Annotated[str, typer.Option(metavar="COL", help="What was measured.")],
    against: Annotated[str, typer.Option(metavar="COL", help="The cycles or the time.")],
    method: Annotated[Method, typer.Option(help="What the column holds, and how to read it.")],
    reference: Annotated[
        float | None, typer.Option(metavar="X", help="Its undamaged value, in the column's unit.")
    ] = None,
    exponent: Annotated[
        float | None, typer.Option(metavar="N", help="Norton's exponent, for creep.")
    ] = None,
    json: Json = False,
) -> None:
    """Turn one specimen's measurements of modulus, strain range or creep into damage."""
    from spinward.io.spreadsheet.reader import read_table
    from spinward.studies.fitting.damage.specimen_table import measured_damage

    measured = read_table(table, [column, against])
    at, found, warnings = measured_damage(measured, column, against, method, reference, exponent)
    if json:
        print_json({"damage": [{"at": x, "damage": d} for x, d in zip(at, found, strict=True)]})
    else:
        rows = [(u.digits(x, 8), f"{d:.4f}") for x, d in zip(at, found, strict=True)]
        print_table([(measured.heading(against), "Damage"), *rows], right=[0, 1])
    warn(warnings)
