"""The commands that list one machine's inputs and outputs, and the schemas of the files."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from spinward.cli.arguments import (
    AllWarnings,
    Json,
    MachineFile,
    Settings,
    open_design,
    parse_settings,
)
from spinward.cli.printing import (
    print_blocks,
    print_json,
    print_result,
    raise_any_failure,
)


def outputs(machine: MachineFile) -> None:
    """List a machine's input paths and outputs, with their units."""
    from spinward.reports.design.terminal.outputs import inputs_and_outputs_blocks

    print_blocks(inputs_and_outputs_blocks(open_design(machine)))


def analyze(
    machine: MachineFile,
    settings: Settings = None,
    json: Json = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder for a report with every plot.")
    ] = None,
    all_warnings: AllWarnings = False,
) -> None:
    """Compute every output of one design."""
    from spinward.analyses import design
    from spinward.analyses.from_python import for_command

    result = for_command(design.analyze)(machine, set=parse_settings(settings), out=out)
    print_result(result, json, all_warnings=all_warnings)
    if out is not None:
        print(f"\nReport: {out / 'report.html'}", file=sys.stderr if json else sys.stdout)
    raise_any_failure(result)


class FileKind(StrEnum):
    """The files that have a schema."""

    MACHINE = "machine"
    STUDY = "study"


def schema(kind: FileKind) -> None:
    """Print the JSON Schema of a machine file or a study file, for editors."""
    from spinward.io.drafts import explain_write_errors
    from spinward.io.json_schema import json_schema
    from spinward.models.machine_file.schema import MachineFile
    from spinward.studies.study_file.schema import study_file_schema

    file_model = MachineFile if kind is FileKind.MACHINE else study_file_schema()
    document = json_schema(file_model, f"Spinward {kind}")
    with explain_write_errors("The output"):  # It is usually sent to a file.
        print_json(document)
        sys.stdout.flush()
