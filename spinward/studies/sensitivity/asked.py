"""What is known of each entry of `outputs` before any sample: a report needs it to advise."""

import re
from collections.abc import Mapping
from typing import Literal

from spinward.studies.problem.expressions import Comparison, Measure, comparisons
from spinward.studies.problem.study import Study
from spinward.studies.sensitivity.summary import AskedOutput

# The built-in outputs of which less is surely better. `Output.higher_is_better` is also false for
# those that have no better direction, such as a frequency.
_LESS_IS_BETTER = re.compile(
    r".*(\.mass|[._](stress|force|displacement)|\.sag|\.required_thickness|\.settling_time"
    r"|containment\.energy|crash\.(rotation|movement))\)?"
)
_BETTER: dict[int, Literal["higher", "lower", ""]] = {1: "higher", -1: "lower", 0: ""}


def asked_outputs(study: Study, measures: Mapping[str, Measure]) -> dict[str, AskedOutput]:
    """The record of each measure, by its name in the study file."""
    records = {}
    for name, measure in measures.items():
        blind_to = [path for output in measure.outputs for path in study.lookup(output).blind_to]
        records[name] = AskedOutput(
            rests_on=list(measure.outputs),
            blind_to=list(dict.fromkeys(blind_to)),
            better=_BETTER[_merit(study, measure)],
        )
    return records


def _merit(study: Study, measure: Measure) -> int:
    """1 if more is better, −1 if less is, and 0 if that is not known."""
    if measure.statistic == "std":
        return -1
    if not isinstance(measure.of, str):
        merits = {_merit_of_event(study, each) for each in comparisons(measure.of)}
        return merits.pop() if len(merits) == 1 else 0
    output = study.lookup(measure.of)
    if output.higher_is_better:
        return 1
    is_users_own = output.is_derived or output.description.startswith(measure.of)
    return -1 if not is_users_own and _LESS_IS_BETTER.fullmatch(measure.of) else 0


def _merit_of_event(study: Study, comparison: Comparison) -> int:
    """A failure has what should be large as the lesser, or what should be small as the greater."""
    merits = set()
    if isinstance(comparison.lesser, Measure):
        merits.add(-_merit(study, comparison.lesser))
    if isinstance(comparison.greater, Measure):
        merits.add(_merit(study, comparison.greater))
    return sum(merits)
