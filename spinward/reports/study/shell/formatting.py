"""The shell study's numbers as text, rounded so that people may rely on them."""

from spinward import units as u
from spinward.studies.design.fitness import rounded_down
from spinward.studies.shell.paths import THICKNESS
from spinward.studies.shell.summary import CandidateRow
from spinward.studies.storage.json_values import Stored, number

# A sampled probability whose upper bound is over this multiple of it rests on too few events.
_WIDEST_BOUND = 1.5


def shell_name(shell: CandidateRow) -> str:
    """Such as "12 mm of S355", or with a name from a catalogue, "A-12 (12 mm of S355)"."""
    plate = f"{u.show(shell[THICKNESS], u.LENGTH)} of {shell['material']}"
    if shell["name"] in ("", "present"):
        return plate
    return f"{shell['name']} ({plate})"


def mass_text(mass: Stored, digits: int = 4) -> str:
    """A mass in kg, with its unit."""
    return u.show(number(mass), u.MASS, digits)


def runs_text(limit: float) -> str:
    """A retirement limit to three digits. It is rounded down, since people will run up to it."""
    return u.digits(rounded_down(limit))


def probability_text(estimate: float, upper_bound: float) -> str:
    """A sampled probability. One that was seen seldom or never is given by its upper bound."""
    if upper_bound > _WIDEST_BOUND * estimate:
        return f"under {u.show(upper_bound, u.SHARE, 2)}"
    digits = 3 if estimate > 0.1 else 2
    return u.show(estimate, u.SHARE, digits)


def breach_probability_text(shell: CandidateRow) -> str:
    """A shell's breach probability, such as "0.42 %" or "under 0.0015 %"."""
    return probability_text(shell["breach_probability"], shell["breach_probability_upper"])
