"""Where the notice on the shell's screening model stands."""

from spinward.models.containment import SCREENING
from spinward.studies.storage.results import Results


def screening_notice(results: Results) -> str:
    """The notice, if the results judge or size a shell in any of their cases. Otherwise empty."""
    if not results.summary.get("sizes_shell", True):
        return ""
    role = results.summary["studied_design"]
    machines = [results.designs, *results.designs.get("cases", {}).values()]
    has_shell = any(SCREENING in designs[role]["assumptions"] for designs in machines)
    return SCREENING if has_shell else ""
