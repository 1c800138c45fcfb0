"""What a reader must know before trusting the selected shell and the retirement limit."""

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity, UncheckedConstant
from spinward.models import containment, crash, masses
from spinward.models.evaluation import (
    available_outputs,
    declared_outputs,
    evaluate_batch,
)
from spinward.models.needs import missing_needs
from spinward.models.placeholder_data import constant_caveat
from spinward.studies.problem.study import Design, Study
from spinward.studies.shell.burst_calibration import ASSUMED_COV
from spinward.studies.shell.paths import (
    CAPACITY,
    FRAGMENT_VELOCITY,
    LIFE,
    MARGIN,
    MATERIAL,
    MODEL_FACTOR,
    THICKNESS,
)
from spinward.studies.shell.plan import Candidate, ShellPlan
from spinward.studies.shell.summary import Retirement

MATERIAL_NOT_CALIBRATED = CaveatType(
    "shell-material-not-calibrated",
    Severity.CAUTION,
    "The study has burst tests, but none of the selected shell's material.",
)
TESTS_OF_STARTING_DESIGN = CaveatType(
    "burst-tests-of-starting-design",
    Severity.SERIOUS,
    "Burst tests count as tests of the machine file, but a search changed its rotor or shell.",
)
UNEQUAL_MATERIAL_SCATTER = CaveatType(
    "shell-material-scatter-unequal",
    Severity.CAUTION,
    "Only some of the candidates' materials have uncertain properties, which favours the others.",
)
ONLY_PRESENT_SHELL_HOLDS = CaveatType(
    "only-present-shell-holds",
    Severity.CAUTION,
    "No candidate shell holds, but the design's own does, so it stays.",
)
RESIZE_NOT_USED = CaveatType(
    "shell-resize-not-used",
    Severity.CAUTION,
    "The study gives shell.resize, but has no trade-off of mass and life.",
)
VIBRATION_NOT_CHECKED = CaveatType(
    "shell-vibration-not-checked",
    Severity.CAUTION,
    "The housing carries the shell, so a new shell changes the vibration, which is not checked.",
)
NO_LIFE_MODEL = CaveatType(
    "retirement-needs-life",
    Severity.NOTICE,
    "The machine lacks the inputs of a life, so there is no retirement limit and no risk basis.",
)
LIFE_SCATTER_OFF = CaveatType(
    "retirement-without-life-scatter",
    Severity.SERIOUS,
    "The retirement limit takes every part for a median one, so real rotors fail much sooner.",
)
NO_SAFE_RETIREMENT = CaveatType(
    "retirement-no-safe-limit",
    Severity.SERIOUS,
    "More rotors than allowed fail in their first run.",
)
RETIREMENT_TOO_LATE = CaveatType(
    "retirement-too-late",
    Severity.SERIOUS,
    "More rotors than allowed fail before the stated retirement.",
)

_MOVEMENT = "crash.movement"
# The material library's label for a strength that is a typical value.
_TYPICAL_STRENGTH_ORIGIN = "not a guaranteed minimum"


def selected_shell_caveats(
    plan: ShellPlan, design: Design, shell: Candidate, role: str
) -> list[Caveat]:
    """The warnings about the one shell that the study puts forward.

    Parameters
    ----------
    plan
        It has the calibrations.
    design, shell
        The studied design, and the shell for it.
    role
        What the sentences call that shell: "chosen", or else "present" or "nearest".
    """
    batch = shell.nominal(design)
    result = evaluate_batch(batch, [MARGIN, FRAGMENT_VELOCITY])
    values = {name: float(column[0]) for name, column in result.values.items()}
    model_caveats = containment.shell_caveats(batch, values)
    if _MOVEMENT in available_outputs(batch):
        # A lighter shell makes a lighter machine, which turns farther.
        movement = evaluate_batch(batch, [_MOVEMENT]).values[_MOVEMENT][0]
        model_caveats += crash.movement_caveats(float(movement))
    caveats = [caveat.prefixed(f"Of the {role} shell: ") for caveat in model_caveats]

    material_path = shell.machine.material("containment")
    strength_origin = shell.machine.origins.get(f"{material_path}.ultimate_strength", "")
    if _TYPICAL_STRENGTH_ORIGIN in strength_origin:
        strengths = [
            u.show(batch[f"{material_path}.{key}"][0], u.STRESS)
            for key in ("yield_strength", "ultimate_strength")
        ]
        typical = UncheckedConstant(
            name=f"the strengths of {material_path}",
            value=" and ".join(strengths),
            origin="typical values, where the library's other plates have guaranteed minima",
            subject=f"The {role} shell",
        )
        caveats.append(constant_caveat(typical, [CAPACITY, MARGIN]))
    if plan.calibrations and shell.material not in plan.calibrations:
        text = f"No burst test has calibrated the {role} shell's material."
        caveats.append(MATERIAL_NOT_CALIBRATED(text, [CAPACITY, MARGIN]))
    return caveats


def tested_design_caveats(study: Study, plan: ShellPlan, design: Design) -> list[Caveat]:
    """A warning if a search has changed something that the burst tests take from the machine."""
    if not plan.calibrations:
        return []
    machine = study.machine
    starting = study.nominal()
    changed = []
    for path, value in design.items():
        is_tested = path.startswith((f"{machine.carrier}.", "containment."))
        if is_tested and path not in (MATERIAL, THICKNESS):
            own = machine.choices.get(path) if isinstance(value, str) else starting[path][0]
            if value != own:
                changed.append(path)
    if not changed:
        return []
    text = (
        "The burst tests count as tests of the machine file, but the search changed "
        f"{', '.join(changed)}. If the changed design was tested, the calibrated factor is wrong: "
        "run [shell] again with that design as the machine file."
    )
    return [TESTS_OF_STARTING_DESIGN(text, [CAPACITY, MARGIN])]


def comparison_caveats(study: Study, plan: ShellPlan) -> list[Caveat]:
    """The warnings about how the candidates are compared, whichever of them is selected."""
    caveats = []
    uncertain = study.uncertainty.inputs
    all_calibrated = all(MODEL_FACTOR in candidate.scatter for candidate in plan.candidates)
    if MODEL_FACTOR not in uncertain and not all_calibrated:
        scatter = UncheckedConstant(
            name=f"the scatter of {MODEL_FACTOR}",
            value=f"{100 * ASSUMED_COV:g} %",
            origin="assumed where no burst test has calibrated it",
            subject="The probability of a breach",
        )
        caveats.append(constant_caveat(scatter, [MARGIN]))

    materials = {candidate.machine.material("containment") for candidate in plan.candidates}
    uncertain_materials = set()
    for material in materials:
        if any(path.startswith(f"{material}.") for path in uncertain):
            uncertain_materials.add(material)
    if uncertain_materials and uncertain_materials != materials:
        text = (
            f"The study scatters values of {', '.join(sorted(uncertain_materials))}, but not of "
            "the other candidates' materials, which that favours."
        )
        caveats.append(UNEQUAL_MATERIAL_SCATTER(text, [MARGIN]))

    if masses.shell_is_carried(study.machine):
        text = "The housing carries the shell, so check the vibration again with a new one."
        caveats.append(VIBRATION_NOT_CHECKED(text))
    return caveats


def retirement_caveats(study: Study, design: Design, retirement: Retirement | None) -> list[Caveat]:
    """The one warning, if any, about the retirement limit, which is None without a life."""
    if retirement is None:
        lacking = missing_needs(study.nominal(design), declared_outputs(study.machine)[LIFE])[0]
        text = f"Without {lacking}, there is no retirement limit and no risk basis."
        text += " So failure_probability, retirement and risk of [shell] have no effect."
        return [NO_LIFE_MODEL(text)]
    if not study.uncertainty.life_scatter:
        text = (
            "life_scatter is off, so the retirement limit and the risk basis take every part for a "
            "median one. Real rotors fail much sooner."
        )
        return [LIFE_SCATTER_OFF(text, [LIFE])]

    allowed = u.show(retirement["failure_probability"], u.SHARE)
    if retirement["limit"] < 1:
        text = (
            f"More than {allowed} of rotors fail in their first run: no retirement limit is safe."
        )
        return [NO_SAFE_RETIREMENT(text, [LIFE])]
    if retirement["in_use"] > retirement["quantile"]:
        share = u.show(retirement["probability_in_use"], u.SHARE, 3)
        runs = u.digits(retirement["in_use"], 9)
        text = f"{share} of rotors fail before the stated {runs} runs, where {allowed} is allowed."
        return [RETIREMENT_TOO_LATE(text, [LIFE])]
    return []
