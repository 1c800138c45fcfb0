"""The shell decision in sentences, for its own section and for the executive summary.

A function that returns a list returns an empty one where the study has nothing to say of it.
"""

import math
from collections.abc import Mapping, Sequence

from spinward import units as u
from spinward.models.cases import about_cases
from spinward.models.life.outputs.rotor_validity import LIFE_ENDS_AT_CRACK
from spinward.reports.design.life import UNTESTED_RUNS
from spinward.reports.design.shell_evidence import contact_diameter_sentence
from spinward.reports.study.shell.formatting import (
    breach_probability_text,
    mass_text,
    probability_text,
    shell_name,
)
from spinward.studies.design.fitness import counted_runs
from spinward.studies.shell.burst_test_plan import MOST_TESTS
from spinward.studies.shell.paths import MASS
from spinward.studies.shell.summary import (
    HALF_SCATTER,
    STATED_SCATTER,
    UNLIMITED_TESTS,
    CandidateRow,
    MassLifeTradeoff,
    ShellSummary,
)
from spinward.studies.storage.json_values import Stored, number

RISK_BASIS_DISCLAIMER = (
    "The risk basis is for comparison only. It trusts the life model, allows a shell that may not "
    "hold, and does not replace the burst test."
)

# Masses that differ by less than this share are the same.
_MASS_TOLERANCE = 1e-9
# A limit above this many runs is never reached.
_ENDLESS_RUNS = 1e15
# For the cases of scatter that tests could bring about, what those tests would have done.
_TEST_OUTCOMES = {
    HALF_SCATTER: "halved the scatter of life",
    UNLIMITED_TESTS: "left no doubt in the fit",
}


def choice_sentences(summary: ShellSummary) -> list[str]:
    """Which candidate is the lightest that holds."""
    if "chosen" not in summary:
        return []
    name = shell_name(summary["chosen"])
    requirement = _requirement(summary)
    choice = f"By the screening model, the lightest candidate that {requirement} is {name}."
    return [choice, *_other_layers(summary)]


def retirement_sentences(summary: ShellSummary, is_unfit: bool = False) -> list[str]:
    """When to retire the rotor, and what that limit means. An unfit rotor gets no advice."""
    if "cases" in summary:
        return _retirement_by_case(summary["cases"], is_unfit)
    if "retirement" not in summary:
        return []
    limit = summary["retirement"]["limit"]
    allowed = u.show(summary["retirement"]["failure_probability"], u.SHARE)
    if limit < 1:
        sentences = [f"No retirement limit keeps failures under {allowed}."]
    elif limit > _ENDLESS_RUNS:
        sentences = [f"By the life model, fewer than {allowed} of rotors ever fail."]
    else:
        advice = "Its retirement limit would be" if is_unfit else "Retire the rotor after"
        sentences = [
            f"{advice} {counted_runs(limit)}: by the life model, at most {allowed} fail sooner."
        ]
    if summary["retirement"]["is_stated"]:
        stated = summary["retirement"]["in_use"]
        relation = "beyond" if stated > limit else "within"
        sentences.append(f"The study's retirement = {u.digits(stated, 9)} is {relation} the limit.")
    if limit >= UNTESTED_RUNS:
        sentences.append(
            "So long a life is beyond any test behind that model: retire the rotor by its age and "
            "by inspection long before."
        )
    return [*sentences, LIFE_ENDS_AT_CRACK]


def _retirement_by_case(cases: Mapping[str, ShellSummary], is_unfit: bool) -> list[str]:
    sentences = []
    for case, own in cases.items():
        found = retirement_sentences(own, is_unfit)[:-1]
        if found:
            sentences += [about_cases([case]) + found[0], *found[1:]]
    if not sentences:
        return []
    return [
        *sentences,
        "Each limit is for a rotor that runs in that case alone.",
        LIFE_ENDS_AT_CRACK,
    ]


def burst_test_sentences(summary: ShellSummary) -> list[str]:
    """Which thinner shell is worth testing, and what tests would justify it."""
    if "burst_test_plan" not in summary:
        return []
    plan = summary["burst_test_plan"]
    specimen = f"{u.show(plan['thickness'], u.LENGTH)} of {plan['material']}"
    share = u.show(plan["normal_share"], u.SHARE, 2)
    sentences = [
        f"The {summary['fragment']} strikes a glancing blow, with {share} of its energy square to "
        f"the ring. So the thinnest shell worth a burst test is {specimen}, which would save "
        f"{mass_text(plan['mass_saved'], 3)}. Do not build it: by the formulas it does not hold."
    ]
    if "tests" not in plan:
        return [
            *sentences,
            f"Even {MOST_TESTS} tests that held at twice the speed would not justify it.",
        ]
    tests = "1 test that holds" if plan["tests"] == 1 else f"{plan['tests']} tests that all hold"
    speed = u.show(plan["speed"], u.SPEED, 6)
    text = f"To justify it through fit-shell takes {tests} at {speed} with the rated load."
    if plan["energy_factor"] > 1:
        text += (
            f" That is {u.digits(plan['energy_factor'], 3)} times the energy in service: at the "
            f"running speed, even {MOST_TESTS} would not do. The estimate leaves no room for that "
            "extra energy, so expect to end at a thicker shell."
        )
    sentences.append(text)
    if plan.get("needs_recommended_file"):
        sentences.append(
            "These are tests of the rotor and the shell's other sizes in recommended.toml, so "
            "evaluate them with that as the machine file."
        )
    return sentences


def risk_basis_sentences(summary: ShellSummary) -> list[str]:
    """What the risk basis allows, and that it is for comparison only."""
    if "retirement" not in summary:
        return []
    retirement = summary["retirement"]
    risk = u.show(summary["risk"], u.SHARE)
    if "cases" in summary:
        return [
            f"On the risk basis, at most {risk} of each case's rotors may both fail before their "
            "own retirement and get through.",
            RISK_BASIS_DISCLAIMER,
        ]
    runs = counted_runs(retirement["in_use"])
    failing = probability_text(
        retirement["probability_in_use"], retirement["probability_in_use_upper"]
    )
    return [
        f"On the risk basis, at most {risk} of rotors may both fail within {runs} and get "
        f"through. Of all, {failing} fail by then.",
        RISK_BASIS_DISCLAIMER,
    ]


def value_of_information_sentences(summary: ShellSummary) -> list[str]:
    """How much of the chosen shell's mass better fatigue tests would save."""
    if "chosen" not in summary or "worth" not in summary:
        return []
    sentences = []
    for case in _TEST_OUTCOMES:
        sentences += _saving_by_tests(summary["worth"], case)
    return sentences


def _saving_by_tests(tradeoff: MassLifeTradeoff, case: str) -> list[str]:
    """What one case of scatter saves, at the lowest and the highest limit that is within reach."""
    savings = []
    reaches_end_of_range = False
    for designs in tradeoff["at_limits"]:
        as_stated = designs["cases"][STATED_SCATTER]
        after_tests = designs["cases"].get(case)
        if as_stated is None or after_tests is None:
            continue
        saved = max(as_stated["mass"] - after_tests["mass"], 0)
        savings.append(f"{mass_text(saved, 2)} at {counted_runs(designs['limit'])}")
        if any(math.isclose(after_tests["size"], end) for end in tradeoff["range"]):
            reaches_end_of_range = True
    if not savings:
        return []

    first_and_last = " and ".join(dict.fromkeys([savings[0], savings[-1]]))
    means = tradeoff["resized"]
    if reaches_end_of_range:
        means += ", as far as its range goes"
    return [f"Tests that {_TEST_OUTCOMES[case]} would save {first_and_last}, through {means}."]


# The rest is for the executive summary, and needs a study that has a shell to build.


def shell_to_build_sentence(summary: ShellSummary) -> str:
    """Which shell to build: the chosen one, or the one that the design has."""
    if summary["to_build"] == "chosen":
        return " ".join(choice_sentences(summary))
    name = shell_name(summary["present"])
    sentence = f"Keep the shell of {name}: by the screening model, it {_requirement(summary)}."
    if "chosen" not in summary:
        sentence += " None of the candidates does."
    return " ".join([sentence, *_other_layers(summary)])


def _other_layers(summary: ShellSummary) -> list[str]:
    """A candidate is only the first layer, so say what must stand around it."""
    layers = summary["evidence"]["layers"][1:] if "evidence" in summary else []
    if not layers:
        return []
    plates = [f"{u.show(layer['thickness'], u.LENGTH)} of {layer['material']}" for layer in layers]
    return [f"That is the first layer, and counts on the others around it: {', '.join(plates)}."]


def mass_sentence(summary: ShellSummary, starting_mass: Stored) -> str:
    """What the shell to build weighs, against the `starting_mass` in kg of the machine file's."""
    mass = number(_shell_to_build(summary)[MASS])
    saved = number(starting_mass) - mass
    if math.isnan(saved):
        comparison = ""
    elif abs(saved) > _MASS_TOLERANCE * mass:
        direction = "less" if saved > 0 else "more"
        comparison = f", {mass_text(abs(saved), 3)} {direction} than in the machine file"
    else:
        comparison = ", as before"
    return f"The shell weighs {mass_text(mass)}{comparison}."


def replaced_shell_sentences(summary: ShellSummary) -> list[str]:
    """What is wrong with the design's own shell, if anything is."""
    sentences = []
    present = summary["present"]
    if present["reason"]:
        sentences.append(f"The shell that it replaces cannot be used. {present['reason']}")
    elif not present["holds"]:
        breached = breach_probability_text(present)
        name = shell_name(present)
        sentences.append(
            f"The shell that it replaces, {name}, is breached in {breached} of bursts."
        )
    return sentences


def breach_probability_sentences(summary: ShellSummary) -> list[str]:
    """How often the shell to build is breached, and whether the formula was tested for its like."""
    shell = _shell_to_build(summary)
    breached = breach_probability_text(shell)
    sentences = [f"The shell is breached in {breached} of cases."]
    if "case" in shell:
        sentences = [f'At worst, in the case "{shell["case"]}", {breached} of bursts breach it.']
    if "evidence" in summary:
        sentences.append(contact_diameter_sentence(summary["evidence"]))
    if shell["within_fit"]:
        return sentences
    outside = "The shell lies outside the tests behind the perforation law"
    if "within_fit" in summary:
        name = shell_name(summary["within_fit"])
        mass = mass_text(summary["within_fit"][MASS])
        sentences.append(f"{outside}. Within them, the lightest that holds is {name}, at {mass}.")
    elif "chosen" in summary:
        sentences.append(f"{outside}, as does every candidate that holds.")
    else:
        sentences.append(f"{outside}.")
    return sentences


def lighter_candidate_sentences(
    summary: ShellSummary, candidates: Sequence[CandidateRow]
) -> list[str]:
    """Why none of the `candidates` that is lighter than the shell to build will do."""
    mass_to_beat = (1 - _MASS_TOLERANCE) * number(_shell_to_build(summary)[MASS])
    lighter = [
        shell for shell in candidates if number(shell[MASS]) < mass_to_beat and not shell["reason"]
    ]
    if not lighter:
        return ["No candidate that fits is lighter."]
    best = min(lighter, key=lambda shell: shell["breach_probability"])
    if best["holds"]:
        return [f"{shell_name(summary['chosen'])} is lighter and holds, but misses a requirement."]
    breached = breach_probability_text(best)
    return [f"The best of the lighter candidates, {shell_name(best)}, is breached in {breached}."]


def _shell_to_build(summary: ShellSummary) -> CandidateRow:
    return summary["chosen"] if summary["to_build"] == "chosen" else summary["present"]


def _requirement(summary: ShellSummary) -> str:
    """What a shell that holds does, as a clause."""
    confidence = u.show(summary["confidence"], u.SHARE, 6)
    if "cases" in summary:
        return f"contains at least {confidence} of bursts in every case"
    return f"stops a lost {summary['fragment']} in at least {confidence} of cases"
