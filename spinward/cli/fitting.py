"""The commands that fit life and damage laws to tests of specimens.

Each imports its work when it is called, so that the other commands start quickly.
"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from spinward.cli.arguments import Json, MachineFile, Notes, Settings, Table, parse_settings
from spinward.cli.printing import print_blocks, print_json, print_result, warn, written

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
    from spinward.analyses import life_tests
    from spinward.analyses.from_python import for_command

    result = for_command(life_tests.fit_life)(
        table,
        distribution=distribution,
        cycles=cycles,
        stress=stress,
        failed=failed,
        run_out=run_out,
        stopped_at=stopped_at,
        last_intact=last_intact,
        first_failed=first_failed,
        where=where,
        notes=notes,
        count=count,
        slope=slope,
        each_level=each_level,
        confidence=confidence,
        material=material,
        stress_is=stress_is,
        ratio=ratio,
        stress_unit=stress_unit,
        cycles_unit=cycles_unit,
        out=out,
        report=report,
    )
    print_result(result, json, then=["", *written(out, report)] if out or report else [])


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
    from spinward.analyses import damage_tests
    from spinward.analyses.from_python import for_command

    result = for_command(damage_tests.fit_damage)(
        machine,
        table,
        confidence=confidence,
        where=where,
        notes=notes,
        set=parse_settings(settings),
        out=out,
    )
    print_result(result, json, then=["", *written(out)] if out else [])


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
    from spinward.analyses.damage_tests import find_damage
    from spinward.reports.fitting.damage import history_table

    history = find_damage(table, column, against, method, reference, exponent)
    if json:
        print_json(history.to_json())
    else:
        print_blocks([history_table(history)])
    warn(history.warnings)
