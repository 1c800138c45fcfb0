"""One design in full, as a results folder holds it."""

from collections.abc import Mapping

from spinward.models.batch import Batch
from spinward.models.evaluation import Analysis
from spinward.studies.design.report_data import portrait
from spinward.studies.storage.folder import Sources
from spinward.studies.storage.results import Results, Tables, plain
from spinward.studies.storage.summary import described, heading, quantities


def analysis(
    design: Batch, found: Analysis, sources: Sources, settings: Mapping[str, str]
) -> Results:
    """`settings` are the changes that were made to the machine file."""
    picture, machine = portrait(design, found, in_full=True), design.machine
    summary = {
        **heading(machine.name, machine, None, sources),
        "studied_design": "starting",
        "problems": [found.reason] if found.reason else [],
        "warnings": picture["warnings"],
        "analysis": {"settings": settings},
        "tables": {},
        "uncertain": {},
        "quantities": quantities([design], []),
    }
    return Results(plain(summary), plain(described(machine) | {"starting": picture}), Tables({}))
