"""Which way an output is better: by the study's own goals, or else by what the output is."""

import re
from collections.abc import Mapping
from typing import Any

from spinward.studies.sensitivity.summary import OutputEffects

_MERITS = {"higher": 1, "lower": -1, "": 0, "maximize": 1, "minimize": -1}
_LIMIT = re.compile(r"(?P<name>.+) ?(?P<sign>[<>])=? ?[-+.\d][^<>()]*")


def merit_of(summary: Mapping[str, Any], name: str, effects: OutputEffects) -> int:
    """1 if more is better, −1 if less is, and 0 if that is not known or the goals disagree."""
    goals = _goals(summary)
    wanted = goals.get(_squeezed(name), set())
    if not wanted and effects["statistic"] not in ("std", "probability"):
        wanted = goals.get(_squeezed(effects["of"]), set())
    if wanted:
        return sum(wanted)
    asked = summary["sensitivity"].get("asked", {}).get(name, effects)
    return _MERITS[asked["better"]]


def _goals(summary: Mapping[str, Any]) -> dict[str, set[int]]:
    """The directions in which a search, a sweep or a reliability section wants each measure."""
    search = summary.get("optimize", {})
    goals = [(name, _MERITS[sense]) for name, sense in search.get("objectives", {}).items()]
    sweep = summary.get("sweep", {})
    for requirement in (*search.get("requirements", ()), *sweep.get("missed", ())):
        goals += _direction(requirement, 1)
    if "reliability" in summary:
        failure = summary["reliability"]["failure"]
        goals += [(f"probability({failure})", -1), *_direction(failure, -1)]

    directions: dict[str, set[int]] = {}
    for name, merit in goals:
        directions.setdefault(_squeezed(name), set()).add(merit)
    return directions


def _direction(condition: str, merit: int) -> list[tuple[str, int]]:
    """The goal in one measure's comparison with a number, given the `merit` of meeting it."""
    limit = _LIMIT.fullmatch(condition)
    if limit is None:
        return []
    return [(limit["name"], merit if limit["sign"] == ">" else -merit)]


def _squeezed(name: str) -> str:
    return name.replace(" ", "")
