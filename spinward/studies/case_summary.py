"""What the results hold of a study's cases, under "cases" in `summary.json` and `designs.json`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NotRequired, TypedDict, cast

from spinward.models.case_names import in_case
from spinward.studies.storage.json_values import Stored
from spinward.studies.storage.results import Results
from spinward.studies.stress.summary import StressSummary


class CaseRecord(TypedDict):
    """One case.

    Attributes
    ----------
    machine, set
        The name of its machine file, and what it sets there, as written.
    file, recommended_file
        In the results folder: its machine with that set, and the same with the design to build.
    stress
        Where its stresses come from, if it has a shape or a stress table.
    """

    machine: str
    set: dict[str, str]
    file: NotRequired[str]
    recommended_file: NotRequired[str]
    stress: NotRequired[StressSummary]


class Governing(TypedDict):
    """One requirement, case by case.

    Attributes
    ----------
    case
        The one that comes nearest to the limit, or misses it most. None if all are alike, and
        also if it is due to several together, for which there are no `values`.
    measure
        What `values` are, by its name among the summary's `quantities`.
    values, meets
        For each case that the requirement covers, its value in SI, and whether it meets it.
    intervals
        The 95 % interval of each value, if the measure is a statistic of a search or a sweep.
    """

    case: str | None
    measure: str
    values: dict[str, Stored]
    meets: dict[str, bool]
    intervals: NotRequired[dict[str, list[Stored]]]


class CasesSummary(TypedDict):
    """The entry "cases" of `summary.json`.

    Attributes
    ----------
    each
        By name, in the order of the study file.
    design
        At which the requirements were compared: "to build", or else "recommended" or "starting".
    governing
        By the text of each requirement of the search, the sweep and `[shell]`.
    """

    each: dict[str, CaseRecord]
    design: str
    governing: dict[str, Governing]


def cases_summary(results: Results) -> CasesSummary | None:
    """The stored summary of the cases, or None for a study without them."""
    return cast(CasesSummary | None, results.summary.get("cases"))


def results_of_case(results: Results, case: str) -> Results:
    """The results as a study of that case alone would name them, for what judges one machine."""
    summary = {key: entry for key, entry in results.summary.items() if key != "cases"}
    prefix = in_case(case, "")
    stress = results.summary["cases"]["each"][case].get("stress")
    if stress:
        summary["stress"] = stress
    if "shell" in summary:
        summary["shell"] = summary["shell"]["cases"][case]
    if "monte_carlo" in summary:
        outputs = _without_prefix(summary["monte_carlo"]["outputs"], prefix)
        summary["monte_carlo"] = {**summary["monte_carlo"], "outputs": outputs}
    if "recommended" in summary.get("optimize", {}):
        summary["optimize"] = dict(summary["optimize"])
        for role in ("starting", "recommended"):
            design = dict(summary["optimize"][role])
            for key in ("values", "intervals"):
                design[key] = _without_prefix(design[key], prefix)
            summary["optimize"][role] = design
    return replace(results, summary=summary, designs=results.designs["cases"][case])


def _without_prefix(by_name: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    return {name.replace(prefix, ""): entry for name, entry in by_name.items()}
