"""Where the notice on the shell's screening model stands."""

from spinward.models.containment import SCREENING
from spinward.studies.storage.results import Results

SCREENING_WITHOUT_LIFE = SCREENING.replace(", whatever the predicted life", "")
"""The notice in a study that predicts no life."""

_WORDS_OF_A_LIFE = ("life", "cycles", "rating_time")


def screening_notice(results: Results) -> str:
    """The notice, if the results judge or size a shell in any of their cases. Otherwise empty."""
    if not results.summary.get("sizes_shell", True):
        return ""
    role = results.summary["studied_design"]
    machines = [results.designs, *results.designs.get("cases", {}).values()]
    has_shell = any(SCREENING in designs[role]["assumptions"] for designs in machines)
    if not has_shell:
        return ""
    return SCREENING if _may_show_a_life(results) else SCREENING_WITHOUT_LIFE


def _may_show_a_life(results: Results) -> bool:
    """A search and a choice of shell state the life, whether or not it is asked for."""
    asked = results.summary.get("asked_outputs")
    if asked is None or "optimize" in results.summary or "shell" in results.summary:
        return True
    return any(word in name for name in asked for word in _WORDS_OF_A_LIFE)
