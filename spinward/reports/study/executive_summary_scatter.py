"""What the answer says of scatter: which of its figures allow for it, and which do not."""

from collections.abc import Sequence

from spinward.reports.formatting import listed
from spinward.reports.study.stress import has_sampled_surface_error
from spinward.studies.optimization.summary import OptimizationSummary, optimization_summary
from spinward.studies.shell.paths import MODEL_FACTOR
from spinward.studies.storage.results import Results

NO_SCATTER_IN_SEARCH = (
    "No objective or requirement allows for scatter, so a real machine may miss these values."
)


def scatter_sentences(results: Results, sampled_figures: Sequence[str]) -> list[str]:
    """Which figures allow for the assumed scatter.

    Parameters
    ----------
    sampled_figures
        What the answer gives from the samples of other sections, such as "the lives".
    """
    search = optimization_summary(results)
    sentences = [_search_sentence(search)] if search else []
    if sampled_figures:
        sentences.append(f"The assumed scatter is allowed for in {listed(sampled_figures)}.")
    is_sampled = sampled_figures or (search and search["samples"])
    errors = "other errors" if has_sampled_surface_error(results) else "errors"
    if is_sampled and MODEL_FACTOR in results.summary["uncertain"]:
        sentences.append(f"{errors.capitalize()} of the models count only through {MODEL_FACTOR}.")
    else:
        sentences.append(f"No figure allows for {errors} of the models.")
    return sentences


def _search_sentence(search: OptimizationSummary) -> str:
    """An objective or a requirement allows for scatter only through a statistic."""
    statistics = search["samples"]
    if not statistics:
        return f"{NO_SCATTER_IN_SEARCH} A statistic such as quantile(…) would."
    measures = list(search["objectives"])
    for of_requirement in search["requirements"].values():
        measures += of_requirement
    nominal = [name for name in dict.fromkeys(measures) if name not in statistics]
    if not nominal:
        return "Every objective and requirement allows for the assumed scatter."
    return (
        f"The search allows for the assumed scatter in {listed(list(statistics))}, but not in "
        f"{listed(nominal)}."
    )
