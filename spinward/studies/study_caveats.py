"""Warnings about how a study is set up, whichever sections it has."""

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.case_outputs import merge_caveats
from spinward.models.containment import unchecked_size_caveats
from spinward.models.evaluation import available_outputs
from spinward.studies.problem.cases import case_studies
from spinward.studies.problem.study import Study

INPUT_NOT_MODELLED = CaveatType(
    "input-not-modelled",
    Severity.CAUTION,
    "The study varies an input that would move some outputs in a real machine, but that their "
    "model does not see. A search exploits it, and a sensitivity study calls it harmless.",
)
UNEQUAL_MATERIAL_SCATTER = CaveatType(
    "unequal-material-scatter",
    Severity.CAUTION,
    "Only some of the materials that a variable chooses among have uncertain constants, which "
    "favours the others.",
)


def setup_caveats(study: Study) -> list[Caveat]:
    """The warnings about each input that is a design variable or uncertain."""
    if study.cases:
        return merge_caveats(
            {name: setup_caveats(own) for name, own in case_studies(study).items()}
        )
    varied_paths: list[str] = []
    for variable in study.variables.values():
        varied_paths += variable.reach
    caveats = unchecked_size_caveats(study.nominal(), varied_paths)
    varied_paths += study.uncertainty.inputs

    outputs = available_outputs(study.nominal())
    for path in dict.fromkeys(varied_paths):
        blind_outputs = [name for name, output in outputs.items() if path in output.blind_to]
        if blind_outputs:
            text = (
                f"The study varies {path}, but the model of {', '.join(blind_outputs)} does not "
                "see it. In a real machine they would change with it."
            )
            caveats.append(INPUT_NOT_MODELLED(text, blind_outputs))
        if path.endswith(".material"):
            caveats += _unequal_scatter(study, path)
    return caveats


def _unequal_scatter(study: Study, path: str) -> list[Caveat]:
    materials = study.options(path)
    scattered = []
    for material in materials:
        prefix = f"materials.{material}."
        if any(uncertain.startswith(prefix) for uncertain in study.uncertainty.inputs):
            scattered.append(material)
    if len(scattered) in (0, len(materials)):
        return []
    text = (
        f"The study scatters values of {', '.join(scattered)}, but not of the other "
        f"choices for {path}, which that favours."
    )
    return [UNEQUAL_MATERIAL_SCATTER(text)]
