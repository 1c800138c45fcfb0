"""The commands that fit life and damage laws to tests of specimens.

Each imports its work when it is called, so that the other commands start quickly.
"""

import os
from collections.abc import Iterable, Mapping
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from spinward.cli.arguments import (
    Json,
    MachineFile,
    Notes,
    Settings,
    Table,
    open_design,
    parse_share,
)
from spinward.cli.printing import print_blocks, print_json, warn
from spinward.errors import InputError
from spinward.io.documents import write_new

Confidence = Annotated[str, typer.Option(metavar="P", help="That of the two-sided intervals.")]
BlockFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write the block to a file too.")
]
ReportFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="An HTML page with the plots.")
]
Where = Annotated[
    list[str] | None,
    typer.Option(
        metavar="COL=VALUE", help="Use only such rows, or with != the others; repeatable."
    ),
]


class Distribution(StrEnum):
    WEIBULL = "weibull"
    LOGNORMAL = "lognormal"
    RANDOM_FATIGUE_LIMIT = "random-fatigue-limit"


class StressMeasure(StrEnum):
    AMPLITUDE = "amplitude"
    RANGE = "range"
    MAXIMUM = "maximum"


class DamageMethod(StrEnum):
    MODULUS = "modulus"
    MODULUS_ROOT = "modulus-root"
    STRAIN_RANGE = "strain-range"
    CREEP_RATE = "creep-rate"
    CREEP_STRAIN = "creep-strain"


def _column(help_text: str, *names: str) -> typer.models.OptionInfo:
    """An option that names a column of the table."""
    option: typer.models.OptionInfo = typer.Option(*names, metavar="COL", help=help_text)
    return option


def fit_life(
    table: Table,
    distribution: Annotated[Distribution, typer.Option(case_sensitive=False)],
    cycles: Annotated[str | None, _column('The life of each test. ">1e7" is a run-out.')] = None,
    stress: Annotated[str | None, _column("Leave it out for tests at one level.")] = None,
    failed: Annotated[str | None, _column("The outcome: words, F/S, or 1 for a failure.")] = None,
    run_out: Annotated[str | None, _column("In its place, one that is 1 for a run-out.")] = None,
    stopped_at: Annotated[
        float | None,
        typer.Option(
            "--stopped-at",
            "--run-out-at",
            metavar="N",
            help="The limit at which tests were stopped: a life that reaches it is a run-out.",
        ),
    ] = None,
    last_intact: Annotated[
        str | None,
        _column(
            "For lives in an interval: the last inspection passed, or 0 or empty for none.",
            "--last-intact",
            "--lower",
        ),
    ] = None,
    first_failed: Annotated[
        str | None,
        _column(
            "With it, in place of --cycles: the inspection that found the failure, or empty.",
            "--first-failed",
            "--upper",
        ),
    ] = None,
    where: Where = None,
    notes: Notes = None,
    count: Annotated[str | None, _column('How often a row stands. By default, "count".')] = None,
    slope: Annotated[float | None, typer.Option(metavar="B", help="Assume the slope.")] = None,
    each_level: Annotated[bool, typer.Option("--each-level", help="Also fit each alone.")] = False,
    confidence: Confidence = "95 %",
    report: ReportFile = None,
    material: Annotated[
        str | None, typer.Option(metavar="NAME", help="Print a machine file's block for it.")
    ] = None,
    stress_is: Annotated[
        StressMeasure | None, typer.Option(help="What the stress column holds.")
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
    out: BlockFile = None,
    json: Json = False,
) -> None:
    """Fit ln N = intercept + slope · ln S to tests with run-outs or inspections, in their units."""
    from spinward.io.spreadsheet.reader import read_table
    from spinward.reports.fitting.life import html_page, terminal_blocks
    from spinward.studies.fitting.life.run import fit_life_table
    from spinward.studies.fitting.life.specimen_table import LifeColumns
    from spinward.studies.fitting.life.stress_convention import ExportOptions
    from spinward.studies.fitting.row_selection import parse_conditions

    if out and not material:
        raise InputError("--out: writes a machine file's block, which needs --material.")
    confidence_level = _parse_confidence(confidence)
    require_separate_files(table, {"--out": out, "--report": report})
    last_intact, life = _life_columns(cycles, last_intact, first_failed)
    columns = LifeColumns(
        stress=stress,
        life=life,
        failed=failed,
        run_out=run_out,
        count=count,
        last_intact=last_intact,
        stopped_at=stopped_at,
        where=parse_conditions(where or ()),
    )
    options = ExportOptions(
        material=material,
        stress_is=stress_is.value if stress_is else None,
        stress_ratio=ratio,
        stress_unit=stress_unit,
        cycles_unit=cycles_unit,
    )
    result = fit_life_table(
        read_table(table, columns.required, notes=notes),
        columns,
        distribution=distribution.value,
        slope=slope,
        confidence=confidence_level,
        each_level=each_level,
        options=options,
    )
    files = {}
    if out and result.toml_block:
        files[out] = result.toml_block.encode()
    if report:
        files[report] = html_page(result, Path(table).name).encode()
    write_new(files)
    if json:
        print_json(result.to_json())
    else:
        print_blocks(terminal_blocks(result))
        if files:
            print()
        print_written(files)
    warn(result.warnings)


def fit_damage(
    machine: MachineFile,
    table: Table,
    confidence: Confidence = "95 %",
    out: BlockFile = None,
    where: Where = None,
    notes: Notes = None,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """Fit the damage law of the rotor's material to creep and cycling tests."""
    from spinward.io.spreadsheet.reader import read_table
    from spinward.reports.fitting.damage import terminal_blocks
    from spinward.studies.fitting.damage.run import fit_damage_table
    from spinward.studies.fitting.damage.specimen_table import REQUIRED_COLUMNS
    from spinward.studies.fitting.row_selection import parse_conditions

    require_separate_files(table, {"--out": out})
    conditions = parse_conditions(where or ())
    confidence_level = _parse_confidence(confidence)
    tests = read_table(table, REQUIRED_COLUMNS, notes=notes)
    result = fit_damage_table(tests, open_design(machine, settings), confidence_level, conditions)
    if out:
        write_new({out: result.toml_block.encode()})
    if json:
        print_json(result.to_json())
    else:
        print_blocks(terminal_blocks(result))
        if out:
            print()
            print_written([out])
    warn(result.warnings)


def damage(
    table: Table,
    column: Annotated[str, _column("What was measured.")],
    against: Annotated[str, _column("The cycles or the time.")],
    method: Annotated[
        DamageMethod, typer.Option(help="What the column holds, and how to read it.")
    ],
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
    from spinward.reports.fitting.damage import history_table
    from spinward.studies.fitting.damage.measured_damage import measure_damage

    history = measure_damage(
        read_table(table, [column, against]),
        column=column,
        age_column=against,
        method=method.value,
        undamaged=reference,
        exponent=exponent,
    )
    if json:
        print_json(history.to_json())
    else:
        print_blocks([history_table(history)])
    warn(history.warnings)


def print_written(paths: Iterable[Path]) -> None:
    """Name each file that a command wrote."""
    for path in paths:
        print(f"Wrote {path}")


def require_separate_files(table: str, outputs: Mapping[str, Path | None]) -> None:
    """Refuse a file that two options name, or that is the table to be read."""
    from spinward.io.spreadsheet.sheet_reference import split_sheet_reference

    uses = {os.path.realpath(split_sheet_reference(table)[0]).casefold(): "the table that is read"}
    for option, path in outputs.items():
        if path is None:
            continue
        file = os.path.realpath(path).casefold()  # Some file systems ignore the letter case.
        if file in uses:
            raise InputError(f"{option}: {path} is also {uses[file]}. Name another file.")
        uses[file] = f"the file of {option}"


def _life_columns(
    cycles: str | None, last_intact: str | None, first_failed: str | None
) -> tuple[str | None, str]:
    """The columns of an interval's start, if any, and of its end. --cycles can be either."""
    given = [name for name in (last_intact, cycles, first_failed) if name]
    if len(given) == 2:
        return given[0], given[1]
    if cycles and len(given) == 1:
        return None, cycles
    raise InputError(
        "--cycles: name the column of lives with it. Or, for lives between two inspections, name "
        "two columns in its place, with --last-intact and --first-failed."
    )


def _parse_confidence(text: str) -> float:
    return parse_share(text, "--confidence", 0.5, 0.999)
