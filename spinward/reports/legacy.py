"""TRANSITIONAL: the untyped values that templates still read. Goes when each has its own view."""

from typing import Any

from spinward.models.containment import SCREENING
from spinward.reports.formatting import Quantities
from spinward.reports.style import ROLES
from spinward.studies.storage.results import Results


def values(results: Results) -> dict[str, Any]:
    summary = results.summary
    designs = {role: results.designs[role] for role in ROLES if role in results.designs}
    studied = designs[summary["studied_design"]]
    return {
        "results": results,
        "summary": summary,
        "names": Quantities(summary),
        "designs": designs,
        "studied": studied,
        "search": summary.get("optimize", {}),
        "screening": SCREENING if SCREENING in studied["assumptions"] else "",
    }
