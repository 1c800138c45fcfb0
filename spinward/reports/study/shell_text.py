"""The shell decision in sentences, and its numbers as people may rely on them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from spinward import units as u
from spinward.studies.storage.results import number

Shell = Mapping[Any, Any]

RISK_CAVEAT = (
    "The risk basis is for comparison only. It trusts the life model, allows a shell that may not "
    "hold, and does not replace the burst test."
)
MASS, THICKNESS, MARGIN = (f"containment.{key}" for key in ("mass", "thickness", "margin"))


def name_of(shell: Shell) -> str:
    plate = f"{u.show(shell[THICKNESS], u.LENGTH)} of {shell['material']}"
    return f"{shell['name']} ({plate})" if shell["name"] not in ("", "present") else plate


def kg(mass: Any, digits: int = 4) -> str:
    return u.show(number(mass), u.MASS, digits)


def runs(limit: float) -> str:
    """Rounded down, since people will run up to it."""
    step = 10 ** max(math.floor(math.log10(max(limit, 1))) - 2, 0)
    return u.digits(limit // step * step)


def chance(shell: Shell, key: str) -> str:
    """A sampled probability. One that was seen seldom or never is given by its upper bound."""
    if shell[f"{key}_upper"] > 1.5 * shell[key]:
        return f"under {u.show(shell[f'{key}_upper'], u.SHARE, 2)}"
    return u.show(shell[key], u.SHARE, 3 if shell[key] > 0.1 else 2)


def choice(found: Shell) -> str:
    name = name_of(found["chosen"])
    return f"By the screening model, the lightest candidate that {_task(found)} is {name}."


def _task(found: Shell) -> str:
    share = u.show(found["confidence"], u.SHARE, 6)
    return f"stops a lost {found['fragment']} in at least {share} of cases"


def to_build(found: Shell) -> str:
    if found["to_build"] == "chosen":
        return choice(found)
    own = name_of(found["present"])
    return f"Keep the shell of {own}: by the screening model, it {_task(found)}."


def savings(found: Shell, before: Any) -> list[str]:
    """Of the shell to build, against the mass of the one in the machine file."""
    mass, present = found[found["to_build"]][MASS], found["present"]
    saved, text = number(before) - mass, f"The shell weighs {kg(mass)}"
    if abs(saved) > 1e-9 * mass:
        text += f", {kg(abs(saved), 3)} {'less' if saved > 0 else 'more'} than in the machine file"
    elif not math.isnan(saved):
        text += ", as before"
    if present["holds"]:
        return [f"{text}."]
    breached = chance(present, "breach_probability")
    return [f"{text}.", f"The one that it replaces, {name_of(present)}, is breached in {breached}."]


def certainty(found: Shell) -> list[str]:
    built, other = found[found["to_build"]], found.get("within_fit")
    sentences = [f"The shell is breached in {chance(built, 'breach_probability')} of cases."]
    if not built["within_fit"]:
        sentences.append(
            "It lies outside the tests behind the formula. Within them, the lightest is "
            f"{name_of(other)}, at {kg(other[MASS])}."
            if other
            else "It lies outside the tests behind the formula, as does every candidate that holds."
        )
    return sentences


def limits(found: Shell, listed: Sequence[Shell]) -> list[str]:
    mass = found[found["to_build"]][MASS]
    lighter = [each for each in listed if each[MASS] < (1 - 1e-9) * mass and not each["reason"]]
    if not lighter:
        return ["No candidate that fits is lighter."]
    best = min(lighter, key=lambda each: each["breach_probability"])
    if best["holds"]:
        return [f"{name_of(found['chosen'])} is lighter and holds, but misses a requirement."]
    breached = chance(best, "breach_probability")
    return [f"The best of the lighter candidates, {name_of(best)}, is breached in {breached}."]


def retirement(found: Shell) -> list[str]:
    if "retirement" not in found:
        return []
    retired = found["retirement"]
    allowed, limit = u.show(retired["failure_probability"], u.SHARE), retired["limit"]
    why = f"by the life model, at most {allowed} fail sooner"
    first = f"Retire the rotor after {runs(limit)} runs: {why}."
    if limit < 1:
        first = f"No retirement limit keeps failures under {allowed}."
    elif limit > 1e15:
        first = f"By the life model, fewer than {allowed} of rotors ever fail."
    basis = (
        f"On the risk basis, at most {u.show(found['risk'], u.SHARE)} of rotors may both fail "
        f"within {runs(retired['in_use'])} runs and get through. Of all, "
        f"{chance(retired, 'probability_in_use')} fail by then."
    )
    return [first, basis, RISK_CAVEAT]
