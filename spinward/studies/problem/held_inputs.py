"""Say which of a study's variables and uncertain inputs a section does not vary."""

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.studies.problem.study import Study

INPUTS_NOT_VARIED = CaveatType(
    "inputs-not-varied",
    Severity.CAUTION,
    "A section does not vary some of the variables or uncertain inputs that the study gives.",
)


def held_variables(study: Study, section: str, cure: str) -> list[Caveat]:
    """The warning for a section that studies one design, unless a search chooses that design."""
    if not study.variables or "optimize" in study.plans:
        return []
    text = (
        f"[{section}] does not vary the [variables] over their ranges: "
        f"{', '.join(study.variables)}. It studies the starting design. {cure}"
    )
    return [INPUTS_NOT_VARIED(text)]


def held_variables_in_sampling(study: Study, section: str) -> list[Caveat]:
    """The same, for a section that can sample only the uncertain inputs."""
    cure = "Give an input a distribution in [uncertain] to sample it, or choose it by [optimize]."
    return held_variables(study, section, cure)
