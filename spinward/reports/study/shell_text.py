"""TRANSITIONAL: the old names of `spinward.reports.study.shell.sentences`."""

from spinward.reports.study.shell import sentences

to_build = sentences.shell_to_build_sentence  # TRANSITIONAL
savings = sentences.mass_saving_sentences  # TRANSITIONAL
certainty = sentences.breach_probability_sentences  # TRANSITIONAL
retirement = sentences.retirement_sentences  # TRANSITIONAL: the caller's [:1] can go


def limits(summary, candidates) -> list[str]:  # type: ignore[no-untyped-def]  # TRANSITIONAL
    return sentences.lighter_candidate_sentences(summary, candidates)
