"""What the answer says of a search's requirements, and of how far to trust the search."""

from spinward.reports.formatting import listed
from spinward.reports.study.cases import has_unverified_case
from spinward.reports.study.stress import is_unverified
from spinward.studies.optimization.robustness import CONSTRAINT_MISSED_WITH_SCATTER
from spinward.studies.optimization.selection import SELECTION_LIMITS_MISSED
from spinward.studies.optimization.summary import OptimizationSummary, optimization_summary
from spinward.studies.storage.results import Results


def requirement_sentence(results: Results, is_brief: bool = False, design: str = "design") -> str:
    """That the design to build meets the search's requirements. Empty if there are none."""
    search = optimization_summary(results)
    if not (search and search["requirements"]):
        return ""
    has_new_shell = bool(results.summary.get("shell", {}).get("changes"))
    subject = f"With that shell, the {design}" if has_new_shell else f"The {design}"
    if is_unverified(results) or has_unverified_case(results):
        subject = f"On stresses that are not verified, {subject.lower()}"
    sentence = f"{subject} meets every requirement"
    has_scatter = any(search["samples"].keys() & names for names in search["requirements"].values())
    if has_scatter and not is_brief:
        sentence += ", those with scatter on fresh random numbers"
    codes = {caveat.code for caveat in results.caveats}
    if CONSTRAINT_MISSED_WITH_SCATTER.code in codes and not has_new_shell:
        if is_brief:
            return f"{sentence}, though not always with scatter."
        sentence += ", but with scatter over 1 % of machines miss one: see the warnings"
    return f"{sentence}."


def search_reservations(results: Results) -> list[str]:
    """That the search's design misses its limits, and that the search did not converge."""
    search = optimization_summary(results)
    sentences = []
    if any(caveat.code == SELECTION_LIMITS_MISSED.code for caveat in results.caveats):
        sentences.append("The search's design misses optimize.limits.")
    if search and search["stopped"] == "generations":
        sentences.append("The search ended before it converged, so better designs may exist.")
    return sentences


def starting_design_sentences(search: OptimizationSummary, most: int | None = None) -> list[str]:
    """The requirements that the starting design misses, and those for which it has no value.

    More than the `most` are only counted.
    """
    starting = search["starting"]
    missed = []
    unknown = []
    for text, names in search["requirements"].items():
        if starting["meets"][text]:
            continue
        if any(starting["values"][name] is None for name in names):
            unknown.append(text)
        else:
            missed.append(text)
    sentences = []
    for verb, texts in (("misses", missed), ("has no value for", unknown)):
        if most is not None and len(texts) > most:
            sentences.append(f"The starting design {verb} {len(texts)} requirements.")
        elif texts:
            noun = "requirement" if len(texts) == 1 else "requirements"
            sentences.append(f"The starting design {verb} the {noun} {listed(texts)}.")
    return sentences
