"""The functions that join the parts: those for `designs`, and those for `studies`.

What only a study needs takes seconds to import, so each function imports that for itself.
"""

from spinward.api.designs import evaluate, report_design
from spinward.api.studies import figures, run_study, to_pymoo

__all__ = ["evaluate", "figures", "report_design", "run_study", "to_pymoo"]
