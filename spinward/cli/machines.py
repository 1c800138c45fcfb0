"""The commands that list one machine's inputs and outputs."""

import math
import sys
from collections import Counter
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from spinward import units as u
from spinward.cli.arguments import (
    Json,
    MachineFile,
    Settings,
    open_design,
    parse_settings,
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


def analyze(
    machine: MachineFile,
    settings: Settings = None,
    json: Json = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder for a report with every plot.")
    ] = None,
) -> None:
    """Compute every output of one design."""
    from spinward.models import evaluation
    from spinward.models.containment import SCREENING

    design = open_design(machine, settings)
    if out is None:
        found = evaluation.analyze(design)
    else:
        from spinward.api import report_design

        found = report_design(design, machine, parse_settings(settings), out)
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
    if out is not None:
        print(f"\nReport: {out / 'report.html'}", file=sys.stderr if json else sys.stdout)
    if found.reason:
        raise SolveError(f"{design.machine.source}: {found.reason}")


def _left_out(design: "Batch") -> list[str]:
    """The outputs that lack a value. Those that lack a whole table are no surprise."""
    from spinward.models.evaluation import declared_outputs, missing

    by_need: dict[str, list[str]] = {}
    for name, output in declared_outputs(design.machine).items():
        lacking = [] if output.optional else missing(design, output)
        if lacking and not lacking[0].startswith("["):
            by_need.setdefault(lacking[0], []).append(name)
    return [
        f"Without {need}, there is no {', '.join(names if len(names) <= 6 else _families(names))}."
        for need, names in by_need.items()
    ]


def _families(names: list[str]) -> list[str]:
    """Names, with those that start alike as one, such as `vibration.*`."""
    heads = Counter(name.partition(".")[0] for name in names)
    pairs = ((name.partition(".")[0], name) for name in names)
    short = (f"{head}.*" if heads[head] > 4 else name for head, name in pairs)
    return list(dict.fromkeys(short))


class FileKind(StrEnum):
    MACHINE = "machine"
    STUDY = "study"


def schema(kind: FileKind) -> None:
    """Print the JSON Schema of a machine file or a study file, for editors."""
    from spinward.io.json_schema import json_schema
    from spinward.models.machine_file.schema import MachineFile
    from spinward.studies.study_file.schema import study_file_schema

    print_json(
        json_schema(
            MachineFile if kind is FileKind.MACHINE else study_file_schema(), f"Spinward {kind}"
        )
    )
