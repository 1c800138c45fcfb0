"""Which keys a shape replaces, and which a part without a shape cannot do without."""

from dataclasses import replace

from spinward.errors import InputError, all_at_once
from spinward.models.geometry.derived import BUCKET_FORMULAS, NEED_DENSITY, ROTOR_FORMULAS, Formulas
from spinward.models.machine import Derived
from spinward.models.machine_file.flatten import MachineDraft

_NEEDED_WITHOUT_SHAPE = {
    "bucket": ("bucket.mass", "bucket.radius", "swing.pivot_radius"),
    "disc": ("disc.outer_radius", "disc.inner_radius", "disc.height"),
}
_HINTS = {
    "bucket.wall_scale": "Set bucket.shape.wall or another dimension instead.",
    "swing.pivot_radius": "Set bucket.shape.pivot_radius instead.",
    "disc.load": "The load is the filling of [disc.cavities]: set its fill_density instead.",
}


def link_shapes(draft: MachineDraft, source: str) -> None:
    """Put the values that follow from a shape in the place of the inputs that it replaces."""
    file = draft.file
    if file.disc and file.disc.cavities and not file.disc.shape:
        raise InputError(f"{source}: disc.shape: is missing, and [disc.cavities] are cut from it.")
    if file.bucket and file.bucket.shape:
        problems = _replace_inputs(draft, "bucket", BUCKET_FORMULAS)
    elif file.disc and file.disc.shape:
        problems = _replace_inputs(draft, "disc", ROTOR_FORMULAS)
        if file.containment and file.containment.at is None:
            _centre_shell_on_rotor(draft)
        if not file.disc.cavities:
            problems += _loads_without_cavities(draft)
    else:
        problems = _missing_keys(draft)
    if problems:
        raise all_at_once([f"{source}: {problem}" for problem in problems])


def _is_given(draft: MachineDraft, path: str) -> bool:
    table_name, key = path.split(".")
    table = getattr(draft.file, table_name)
    return table is not None and key in table.model_fields_set


def _replace_inputs(draft: MachineDraft, carrier: str, formulas: Formulas) -> list[str]:
    """Returns a problem for each replaced key that the file gives."""
    density = f"materials.{draft.choices[f'{carrier}.material']}.density"
    problems = []
    for path, formula in formulas.items():
        fact = "has no effect beside" if formula is None else "follows from"
        why = f"{fact} [{carrier}.shape]"
        if formula is None:
            why += ", which gives the part's mass and its stresses"
        if _is_given(draft, path):
            problems.append(f"{path}: {why}. Leave it out.")
        hint = _HINTS.get(path, "Set a dimension of the shape instead.")
        needs = (density,) if path in NEED_DENSITY else ()
        draft.remove(path)
        draft.derived[path] = Derived(f"{why}. {hint}", formula, needs)
    return problems


def _centre_shell_on_rotor(draft: MachineDraft) -> None:
    """The body's position is that of the rotor's centre of mass, which is not its middle."""
    position = draft.inputs["containment.at"]
    leaders = (*position.follows, "disc.middle_offset")
    draft.inputs["containment.at"] = replace(position, follows=leaders)


def _loads_without_cavities(draft: MachineDraft) -> list[str]:
    return [
        f"{path}.load: a rotor without [disc.cavities] carries no load. Leave it out."
        for path in draft.parts["duty"]
        if draft.inputs[f"{path}.load"].value
    ]


def _missing_keys(draft: MachineDraft) -> list[str]:
    return [
        f"{path}: is missing, and has no default. Give it, or a [{carrier}.shape]."
        for carrier, paths in _NEEDED_WITHOUT_SHAPE.items()
        for path in paths
        if draft.parts[carrier] and path in draft.inputs and draft.inputs[path].value is None
    ]
