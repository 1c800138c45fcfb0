"""Where a study's stresses come from, how good their surface is, and the direct solve's finding."""

from spinward import units as u
from spinward.reports.components import PageSection, PlainSection, Table
from spinward.reports.formatting import Quantities
from spinward.studies.storage.results import Results
from spinward.studies.stress.summary import UNVERIFIED, DirectCheck, StressSummary, stress_summary

_NOTE = (
    "Each error is the root mean square by which the surface misses a row when that row is left "
    "out of the fit. It does not include the error of the mesh. A design that the rows do not "
    "surround fails, and is never extrapolated to."
)


def stress_sentences(results: Results) -> list[str]:
    """The surface's error, and whether the recommended design was solved directly."""
    summary = stress_summary(results)
    if summary is None:
        return []
    sentences = _source_sentences(summary, has_sampled_surface_error(results))
    if "direct_check" in summary:
        sentences.append(summary["direct_check"]["text"])
    return sentences


def has_sampled_surface_error(results: Results) -> bool:
    """Whether some section has drawn the surface's error with its scatter."""
    return any(path.endswith(".surface_score") for path in results.summary["uncertain"])


def is_unverified(results: Results) -> bool:
    """Whether the direct solve of the recommended design has failed, or disagrees."""
    summary = stress_summary(results)
    check = summary.get("direct_check") if summary else None
    return check is not None and check["status"] in UNVERIFIED


def stress_sections(results: Results) -> list[PageSection]:
    """The page's section on the stress table, if the study has one."""
    summary = stress_summary(results)
    if summary is None or summary["source"] != "table":
        return []
    tables = []
    note = ""
    if "hot_spots" in summary:
        tables += [_surfaces_table(summary), _ranges_table(summary, Quantities(results.summary))]
        note = _NOTE
    check = summary.get("direct_check")
    if check and check["comparisons"]:
        tables.append(_comparisons_table(check))
    if check and check["allowance"]:
        note += (
            f" The last search added {u.show(check['allowance'], u.SHARE, 2)} to every stress, to "
            "keep clear of its requirements. No value on this page includes that."
        )
    lead = " ".join(stress_sentences(results))
    return [PlainSection("stresses", "Stresses", lead, tables=tables, note=note.strip()).on_page()]


def _source_sentences(summary: StressSummary, is_sampled: bool) -> list[str]:
    if summary["source"] == "direct solve":
        return ["Stresses are from a finite-element solve of the shape."]
    if summary["source"] == "none":
        return []
    if "hot_spots" not in summary:
        return [f"Stresses are those in {summary['file']}."]
    surfaces = summary["hot_spots"]
    name = summary.get("hot_spot") or max(surfaces, key=lambda name: surfaces[name]["error"])
    return [
        f"Stresses are from a surface through the {summary['solves']:,} solves in "
        f'{summary["file"]}. Its cross-validated error at "{name}" is '
        f"{_percent(surfaces[name]['error'])}, which "
        f"{'joins the scatter' if is_sampled else 'no figure allows for'}."
    ]


def _surfaces_table(summary: StressSummary) -> Table:
    rows = [["Hot spot", "Surface", "Cross-validated error"]]
    highest = None
    for name, record in summary["hot_spots"].items():
        if name == summary.get("hot_spot"):
            highest = len(rows)
        rows.append([name, record["surface"], _percent(record["error"])])
    return Table(rows, text_columns=2, highlighted_row=highest)


def _ranges_table(summary: StressSummary, quantities: Quantities) -> Table:
    rows = [["Parameter of the table", "From", "To"]]
    for path, ends in summary["ranges"].items():
        rows.append([path, *(quantities.text(path, end) for end in ends)])
    return Table(rows)


def _comparisons_table(check: DirectCheck) -> Table:
    rows = [["Search", "Finding", "Hot spot", "By the surface", "Solved directly", "Difference"]]
    for number, comparison in enumerate(check["comparisons"], start=1):
        finding = "agrees" if comparison["agrees"] else "disagrees"
        if comparison["misses"]:
            finding = f"misses {' and '.join(comparison['misses'])}"
        stresses = [comparison["by_surface"], comparison["direct"]]
        difference = f"{100 * (stresses[1] / stresses[0] - 1):+.1f} %"
        shown = [u.show(stress, u.STRESS) for stress in stresses]
        rows.append([str(number), finding, comparison["hot_spot"], *shown, difference])
    return Table(rows, text_columns=3)


def _percent(share: float) -> str:
    return "under 0.01 %" if share < 1e-4 else u.show(share, u.SHARE, 2)
