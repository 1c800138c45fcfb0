"""The results folder of `spinward analyze --out`: one design, with every diagram."""

from collections.abc import Mapping
from typing import TypedDict, cast

from spinward.models.batch import Batch
from spinward.models.evaluation import Analysis
from spinward.studies.design.recording import record_design
from spinward.studies.storage.input_copies import Sources
from spinward.studies.storage.json_values import to_json_value
from spinward.studies.storage.results import Results, Tables
from spinward.studies.storage.stored_caveats import StoredWarnings
from spinward.studies.storage.summary import machine_record, provenance, quantity_records


class AnalysisEntry(TypedDict):
    """`settings` are the changes that `--set` made to the machine file, as typed, by path."""

    settings: Mapping[str, str]


class AnalysisSummary(StoredWarnings):
    """The keys of an analysis's `summary.json`, beside its provenance and its `quantities`.

    Attributes
    ----------
    studied_design
        Always "starting".
    problems
        Why some outputs failed, if any did.
    analysis
        The key that tells an analysis from a study.
    tables, uncertain
        Always empty. A study's summary has these keys, so readers expect them.
    """

    studied_design: str
    problems: list[str]
    analysis: AnalysisEntry
    tables: dict[str, object]
    uncertain: dict[str, str]


def analysis_results(
    design: Batch, analysis: Analysis, sources: Sources, settings: Mapping[str, str]
) -> Results:
    """Compute every diagram of one design, and gather all that its results folder stores.

    Parameters
    ----------
    design
        A batch of one.
    analysis
        What `analyze` made of it.
    sources
        The machine file, under "machine".
    settings
        The changes that were made to that file, by path.

    Returns
    -------
    Results without tables, whose one design is "starting".
    """
    machine = design.machine
    record = record_design(design, analysis, all_diagrams=True)
    findings = AnalysisSummary(
        studied_design="starting",
        problems=[analysis.reason] if analysis.reason else [],
        warnings=record["warnings"],
        warning_details=record["warning_details"],
        analysis=AnalysisEntry(settings=settings),
        tables={},
        uncertain={},
    )
    summary = {
        **provenance(machine.name, machine, None, sources),
        **findings,
        "quantities": quantity_records([design], []),
    }
    designs = {**machine_record(machine), "starting": record}
    return Results(to_json_value(summary), to_json_value(designs), Tables({}))


def analysis_summary(results: Results) -> AnalysisSummary:
    """The summary of results that `analysis_results` made."""
    return cast(AnalysisSummary, results.summary)
