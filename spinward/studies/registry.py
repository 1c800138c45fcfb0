"""The kinds of study. Each is a folder beside this file, and one line here."""

from importlib import import_module
from types import ModuleType

KINDS = {
    "calibrate": "calibration",
    "optimize": "optimization",
    "sweep": "sweep",
    "sensitivity": "sensitivity",
    "monte_carlo": "monte_carlo",
    "reliability": "reliability",
    "shell": "shell",
}
"""For each section of a study file, its folder. The sections run in this order.

`studies/<folder>/kind.py` defines `KIND`, a subclass of `StudyKind`, and
`reports/study/<folder>.py` defines `REPORT`, a `KindReport`. The section's name is also its key
in `summary.json`, so it never changes.
"""


def kind_module(section: str) -> ModuleType:
    """The `kind.py` of a section."""
    return import_module(f"spinward.studies.{KINDS[section]}.kind")


def result_files() -> set[str]:
    """The name of every table that some kind of study may write."""
    names: set[str] = set()
    for section in KINDS:
        names.update(kind_module(section).KIND.result_files)
    return names
