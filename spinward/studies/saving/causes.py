"""Split the change of the shell's mass by its causes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spinward.errors import InputError
from spinward.models.cases import each_case
from spinward.models.evaluation import available_outputs, evaluate_batch
from spinward.models.geometry import shape_paths
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.study import Design, Study
from spinward.studies.saving.requirements import Requirement, shell_requirements
from spinward.studies.saving.resizing import describe_shell, resize_shell
from spinward.studies.saving.summary import Cause, SavingSummary
from spinward.studies.shell.paths import MARGIN, MASS, MATERIAL, THICKNESS

# The inputs that stand for the dimensions of a rotor without a shape. The load's radius goes with
# them, since a deeper bucket carries its load farther out.
_DIMENSIONS = (
    "bucket.wall_scale",
    "bucket.mass",
    "bucket.radius",
    "bucket.width",
    "bucket.concentration",
    "bucket.load_radius",
    "disc.outer_radius",
    "disc.inner_radius",
    "disc.height",
    "disc.net_section",
    "disc.concentration",
    "disc.load_radius",
)
# The dimensions of a part that the user's own stress table describes.
_OWN_PARAMETERS = ("bucket.parameters.", "disc.parameters.")
_TRIAL_THICKNESS = 1e-3
# The order in which the starting design becomes the recommended one.
_STEPS: tuple[Cause, ...] = ("shape", "material", "other")


def measure_saving(study: Study, recommended: Design, workers: Workers) -> SavingSummary | None:
    """Compare the recommended shell with the starting design's, resized to the same requirements.

    Each cause is measured with those before it in place. So that of the shape is what the shape
    alone would save, with the starting design's materials, speed and load.

    Returns
    -------
    None unless the study has chosen the shell, and the built-in models size it.
    """
    if not _recommends_shell(study, recommended):
        return None
    requirements = shell_requirements(study, recommended)
    built = describe_shell(study, recommended)
    summary = SavingSummary(
        requirements=list(dict.fromkeys(each.condition.text for each in requirements)),
        starting=describe_shell(study, {}),
        recommended=built,
    )

    changed = _changes_by_cause(study, recommended, requirements)
    steps = [cause for cause in _STEPS if changed[cause]]
    designs: list[Design] = [{}]
    for cause in steps:
        designs.append({**designs[-1], **{path: recommended[path] for path in changed[cause]}})
    # The plans stay behind, since no worker needs them.
    bare_study = replace(study, plans={}, sources={})
    tasks = [(bare_study, design, requirements, built["thickness"]) for design in designs]
    resizings = list(workers.map(resize_shell, tasks))
    resized = resizings[0].shell
    if resized is None:
        summary["reason"] = f"The starting design's shell cannot be resized. {resizings[0].reason}"
        return summary

    causes: dict[Cause, float] = dict.fromkeys(_STEPS, 0.0)
    mass = resized["mass"]
    for cause, resizing in zip(steps, resizings[1:], strict=True):
        if resizing.shell is not None:
            causes[cause] = mass - resizing.shell["mass"]
            mass = resizing.shell["mass"]
        elif cause == steps[-1]:
            summary["reason"] = f"The recommended shell cannot be resized. {resizing.reason}"
            return summary
        else:
            # It cannot be built without the next step, as a longer bucket without a wider shell.
            changed[steps[steps.index(cause) + 1]] += changed[cause]
            changed[cause] = []
    causes["spare_margin"] = mass - built["mass"]

    summary["resized"] = resized
    summary["starting_spare_margin"] = summary["starting"]["mass"] - resized["mass"]
    summary["mass_saved"] = resized["mass"] - built["mass"]
    summary["share_saved"] = summary["mass_saved"] / resized["mass"]
    summary["causes"] = causes
    summary["changed"] = changed
    return summary


def _recommends_shell(study: Study, recommended: Design) -> bool:
    if "shell" not in study.plans and not any(map(_is_of_shell, recommended)):
        return False
    solver = study.machine.solver
    if solver and any(map(_is_of_shell, [*solver.declared, *solver.sets])):
        return False
    for design in ({}, recommended):
        needed = {*study.each_case(MASS), *study.each_case(MARGIN)}
        if not needed <= available_outputs(study.nominal(design)).keys():
            return False
    return _has_one_shell(study)


def _has_one_shell(study: Study) -> bool:
    """Whether all cases start from the same shell, but for its thickness, which is resized."""
    if not study.cases:
        return True
    if len({machine.choices[MATERIAL] for machine in study.machine.cases.values()}) > 1:
        return False
    result = evaluate_batch(study.nominal({THICKNESS: _TRIAL_THICKNESS}), study.each_case(MASS))
    masses = np.concatenate(list(result.values.values()))
    return bool(np.allclose(masses, masses[0], equal_nan=True))


def _is_of_shell(path: str) -> bool:
    return path.startswith("containment.")


def _changes_by_cause(
    study: Study, recommended: Design, requirements: Sequence[Requirement]
) -> dict[Cause, list[str]]:
    """The paths in which the designs differ, without those that do not bear on the shell."""
    machine = study.machine
    starts = each_case(study.nominal()).values()
    dimensions = set(_DIMENSIONS)
    for start in starts:
        dimensions.update(shape_paths(start.machine))
        dimensions.update(path for path in start.machine.inputs if path.startswith(_OWN_PARAMETERS))
    outputs = [*study.each_case(MASS), *study.each_case(MARGIN)]
    for requirement in requirements:
        for measure in requirement.measures:
            outputs += measure.outputs

    changed: dict[Cause, list[str]] = {cause: [] for cause in _STEPS}
    for path, value in recommended.items():
        if path == THICKNESS or not (path in machine.inputs or path in machine.choices):
            continue
        before = {
            start[path][0] if path in start else start.machine.choices.get(path) for start in starts
        }
        if before - {None} == {value}:
            continue
        if path in dimensions:
            changed["shape"].append(path)
        elif not _bears_on(study, recommended, path, list(dict.fromkeys(outputs))):
            continue
        elif path.endswith(".material") or path.startswith("materials."):
            changed["material"].append(path)
        else:
            changed["other"].append(path)
    return changed


def _bears_on(study: Study, design: Design, path: str, outputs: Sequence[str]) -> bool:
    """Whether any of the outputs moves when one input of a design goes back to the file's."""
    if _is_of_shell(path):
        return True
    without = {key: value for key, value in design.items() if key != path}
    try:
        results = [evaluate_batch(study.nominal(each), outputs) for each in (design, without)]
    except InputError:
        return True
    values = [np.concatenate(list(result.values.values())) for result in results]
    return not np.array_equal(values[0], values[1])
