"""The first screen of one design: whether it is fit to run, and what to look at next."""

import math
from collections.abc import Sequence

from spinward import units as u
from spinward.caveats import Caveat, Severity
from spinward.models.containment.validity import SHELL_BREACHED
from spinward.models.dynamics.outputs.bearable_damping import STABILITY_NOT_PROVEN
from spinward.models.dynamics.outputs.steady_caveats import API_MARGIN_MISSED, CRITICAL_IN_RANGE
from spinward.reports.components import Alerts, FirstScreen, KeyFigure, Label, Panel
from spinward.reports.design.figures.drawing import machine_drawings
from spinward.reports.design.figures.forced_response import steady_response_figure
from spinward.reports.design.figures.free_vibration import campbell_figure
from spinward.reports.design.life import UNTESTED_RUNS
from spinward.reports.design.sections.main_results import MAIN_OUTPUTS
from spinward.reports.formatting import Quantities
from spinward.reports.opening import MOST_KEY_FIGURES, leading_warnings, serious_warnings
from spinward.studies.design.fitness import counted_runs
from spinward.studies.design.record import DesignRecord, stored_machine
from spinward.studies.design.service_life import MACHINE_LIFE, ROTOR_LIFE
from spinward.studies.storage.results import Results

# The outputs that lead the key figures, with their small print.
_LEADING_OUTPUTS = {
    "containment.margin": "Without scatter. Under 1 is a breach",
    "separation.margin": "From the running range to the nearest of them",
    "balancer.settling_time": "",
    "drive.run_up_time": "",
    "vibration.peak_displacement": "",
    "vibration.transmitted_force": "",
}
_RESONANCE_CURE = (
    "Move the resonance away from the running range: change the stiffness of the mounts, the "
    "bearings or the shaft, or the range itself"
)
_CURES = {
    SHELL_BREACHED.code: "Strengthen the shell, or lower the speed or the load",
    CRITICAL_IN_RANGE.code: _RESONANCE_CURE,
    API_MARGIN_MISSED.code: _RESONANCE_CURE,
}


def design_screen(
    results: Results, design: DesignRecord, quantities: Quantities, alerts: Alerts, is_unfit: bool
) -> FirstScreen:
    """The screen of the one `design` in the `results` of an analysis."""
    top_speed = design["inputs"].get("operation.speed")
    at_speed = "" if top_speed is None else f" at {u.show(top_speed, u.SPEED)}"
    doubts = serious_warnings(alerts, results.caveats)
    serious = [
        caveat
        for caveat in results.caveats
        if caveat.text in doubts and caveat.severity == Severity.SERIOUS
    ]
    if is_unfit:
        finding = f"This design does not last long enough{at_speed}."
        step = (
            "Do not build it. Lower its speed or its load, or strengthen it, and analyze it again."
        )
    elif alerts.problems:
        finding = "This design could not be analysed in full."
        step = "Remove the cause in red above, and analyze it again."
    elif serious:
        count = "a serious warning" if len(serious) == 1 else f"{len(serious)} serious warnings"
        finding = f"This design has {count}{at_speed}."
        step = f"{_cure(serious)}. Then analyze it again."
    elif top_speed is None:
        finding = "This design cannot be judged without its speed."
        step = "Give operation.speed in the machine file, and analyze it again."
    elif doubts:
        finding = f"This design has warnings{at_speed}, whose severity its folder does not store."
        step = "Read the warnings, or analyze it again to rank them."
    else:
        finding = f"No check finds a serious fault in this design{at_speed}."
        section = "[shell]" if "containment.margin" in design["outputs"] else "[monte_carlo]"
        step = (
            "Compare the drawing below with your machine. Then allow for scatter, in a study with "
            f"[uncertain] and {section}."
        )
    note = ""
    leading = leading_warnings(alerts, doubts)
    unseen = {caveat.code for caveat in results.caveats if caveat.text not in leading}
    if top_speed is None:
        note = "The machine file has no top speed, so there are no margins and no response."
    elif STABILITY_NOT_PROVEN.code in unseen:
        note = (
            "Its stability is not proven: it runs above a forward critical speed, and the machine "
            "file gives no rotating damping."
        )
    if not alerts.problems:
        note = f"{note} {_unchecked_sentence(design)}".strip()
    figures = design_figures(design, quantities)
    return FirstScreen(finding, step, figures, design_panel(results, design), note)


def design_figures(design: DesignRecord, quantities: Quantities) -> list[KeyFigure]:
    """The shorter B1 life, the margins, and then the other main outputs that the design has."""
    figures = _life_figures(design)
    for name in dict.fromkeys([*_LEADING_OUTPUTS, *MAIN_OUTPUTS]):
        if not math.isnan(design["outputs"].get(name, math.nan)):
            value = quantities.text(name, design["outputs"][name])
            figures.append(KeyFigure(name, value, _LEADING_OUTPUTS.get(name, "")))
    return figures[:MOST_KEY_FIGURES]


def design_panel(results: Results, design: DesignRecord) -> Panel | None:
    """The response to unbalance, or else the Campbell diagram, or else the drawing."""
    if "response" in design and (design["response"]["displacement"] > 0).any():
        figure = steady_response_figure(design, "displacement")
        note = ""
        if "balancer.displacement" in design["outputs"]:
            note = "The curve leaves out the unbalance that the balancer's weights cancel or add."
        return Panel("response", "Response to unbalance", figure, note)
    if "campbell" in design:
        return Panel("campbell", "Campbell diagram", campbell_figure(design))
    machine = stored_machine(results)
    if not machine["parts"]:
        return None
    drawings = machine_drawings(machine, {"starting": design})
    return Panel("drawing.starting", "The machine", drawings["starting"])


def _unchecked_sentence(design: DesignRecord) -> str:
    """Which hazards the analysis is silent on, so that silence is not read as safety."""
    subjects = {ROTOR_LIFE: "the rotor's life", "containment.margin": "the containment of a burst"}
    missing = [words for name, words in subjects.items() if name not in design["outputs"]]
    return f"This analysis does not cover {' or '.join(missing)}." if missing else ""


def _cure(serious: Sequence[Caveat]) -> str:
    cures = {_CURES.get(caveat.code) for caveat in serious}
    cure = cures.pop()
    if cure and not cures:
        return cure
    return f"Do not build it before you have settled the warning{'s' if serious[1:] else ''} below"


def _life_figures(design: DesignRecord) -> list[KeyFigure]:
    lives = {name: life["B1"]["cycles"] for name, life in design.get("lives", {}).items()}
    lives = {name: runs for name, runs in lives.items() if not math.isnan(runs)}
    if not lives:
        return []
    name = min(lives, key=lives.__getitem__)
    # Where the rotor ends the machine's life, the two differ only by their sampling.
    if ROTOR_LIFE in lives and math.isclose(lives[ROTOR_LIFE], lives[name], rel_tol=0.02):
        name = ROTOR_LIFE
    subject = {ROTOR_LIFE: "rotors", MACHINE_LIFE: "machines"}[name]
    label = Label(f"Life of 99 % of {subject}", name)
    if lives[name] >= UNTESTED_RUNS:
        value = f"over {counted_runs(UNTESTED_RUNS)}"
        return [KeyFigure(label, value, "That is beyond any test behind the life model")]
    return [KeyFigure(label, counted_runs(lives[name]), "By the life model")]
