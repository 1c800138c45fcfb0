"""How the shaft, the bodies and the supports refer to each other, and which keys exclude others.

An input that the file's other keys leave without effect is removed, so that no study can vary it.
"""

from spinward.errors import InputError, suggest
from spinward.limits import MOST_ELEMENTS
from spinward.models.machine_file.flatten import MachineDraft
from spinward.models.machine_file.schema import Body, MachineFile, Seat, Unbalance
from spinward.models.machine_file.schema_excitation import Excitation, check_excitation
from spinward.models.machine_file.schema_supports import Bearing, Mounts, Pedestal, Spring

# The keys that a support's lists of coefficients can be tabulated against.
_AXIS_KEYS = ("speeds", "frequencies")
_BOLT_CIRCLE_KEYS = ("count", "bolt_circle_diameter", "each")
# The keys of a section that mean nothing for a coupling. Its diameters serve to draw it.
_BEAM_KEYS = (
    *("material", "elements", "layer", "notch_factor", "shear_factor"),
    *("shear_deformation", "rotary_inertia", "gyroscopic"),
)


def link_structure(draft: MachineDraft) -> None:
    """Check the links between parts, and set the defaults that come from another part."""
    _check_element_count(draft.file)
    _check_beams_and_couplings(draft)
    _check_housing_and_mounts(draft.file)
    _check_sample_carrier(draft)
    _place_containment(draft)
    _place_pedestals(draft)
    _seat_layers(draft)
    for entries in draft.parts.values():
        for path, table in entries.items():
            if isinstance(table, Mounts):
                _choose_mount_inputs(draft, table)
            if isinstance(table, Spring):
                _check_coefficient_lists(path, table)
                _check_directions(draft, path, table)
            if isinstance(table, Body) and table.seat:
                _check_seat(f"{path}.seat", table.seat)
            if isinstance(table, Excitation):
                check_excitation(path, table)
                if table.direction != "line":
                    draft.remove(f"{path}.angle")
            if isinstance(table, Unbalance) and not table.model_fields_set & {"amount", "grade"}:
                raise InputError(f"{path}.amount: is missing. Give an amount or a grade.")


def _check_element_count(file: MachineFile) -> None:
    count = sum(section.elements or 1 for section in file.shaft)
    if count > MOST_ELEMENTS:
        raise InputError(
            f"shaft: its sections have {count:,} elements in all; allowed: at most "
            f"{MOST_ELEMENTS:,}. Lower `elements`, or leave it out."
        )


def _check_seat(path: str, seat: Seat) -> None:
    """Its damping is in proportion to its stiffness, so without one it would do nothing."""
    if seat.model_fields_set.isdisjoint(("stiffness", "tilt_stiffness")):
        raise InputError(
            f"{path}.tilt_stiffness: is missing. A seat needs tilt_stiffness, stiffness or both, "
            "since its damping acts only where it gives way."
        )


def _check_beams_and_couplings(draft: MachineDraft) -> None:
    """A section is a beam of some material, or else a coupling, which has none."""
    for path, section in zip(draft.parts["shaft"], draft.file.shaft, strict=True):
        if section.coupling is None:
            if section.material is None:
                raise InputError(f"{path}.material: is missing.")
            continue
        for key in _BEAM_KEYS:
            if key in section.model_fields_set:
                raise InputError(
                    f"{path}.{key}: has no effect on a coupling, which is no beam. Leave it out, "
                    "and give each hub as a [[body]]."
                )
            draft.remove(f"{path}.{key}")
            draft.origins.pop(f"{path}.{key}", None)
        if section.mass_damping:
            raise InputError(f"{path}.mass_damping: has no effect: a coupling has no mass.")
    if all(section.coupling for section in draft.file.shaft):
        raise InputError("shaft: has only couplings. At least one section must be a beam.")


def _check_housing_and_mounts(file: MachineFile) -> None:
    """A machine has both, or neither."""
    if file.housing and not file.mounts:
        raise InputError(
            "mounts: is missing, and [housing] needs [mounts] to stand on. "
            "For bearings on the ground, leave out both."
        )
    if file.mounts and not file.housing:
        raise InputError("housing: is missing, and [mounts] need a [housing] to carry.")


def _check_sample_carrier(draft: MachineDraft) -> None:
    """There are buckets or a disc, but not both, and they are on a body."""
    file = draft.file
    if file.bucket and file.disc:
        raise InputError("disc: a rotor has either buckets or a disc. Leave out one of the two.")
    carrier = file.bucket or file.disc
    bodies = draft.names_of("body")
    if carrier and carrier.on not in bodies:
        path = "bucket.on" if file.bucket else "disc.on"
        raise InputError(f'{path}: "{carrier.on}" is no [[body]]. {suggest(carrier.on, bodies)}')


def _place_containment(draft: MachineDraft) -> None:
    """By default the shell is level with the body that carries the samples, or else the housing."""
    file = draft.file
    if file.containment is None:
        return
    if file.containment.carried_by == "housing" and not file.housing:
        raise InputError('containment.carried_by: found "housing", but there is no [housing].')
    if file.containment.at is not None:
        return
    carrier = file.bucket or file.disc
    if carrier:
        draft.follow("containment.at", leader=f"body.{carrier.on}.at")
    elif file.housing:
        draft.follow("containment.at", leader="housing.at")


def _place_pedestals(draft: MachineDraft) -> None:
    """Each carries a bearing, perhaps through other pedestals, and by default stands at it."""
    pedestal_under = _pedestal_under_each_support(draft)
    bearing_above: dict[str, str] = {}
    for bearing in draft.parts["bearing"]:
        stack = [bearing]
        while stack[-1] in pedestal_under:
            pedestal = pedestal_under[stack[-1]]
            if pedestal in stack:
                raise InputError(f"{stack[-1]}.on: makes {pedestal} stand on itself.")
            stack.append(pedestal)
            bearing_above.setdefault(pedestal, bearing)

    for pedestal in draft.parts["pedestal"]:
        if pedestal not in bearing_above:
            name = pedestal.removeprefix("pedestal.")
            raise InputError(f'{pedestal}: carries no bearing. Give a [[bearing]] `on = "{name}"`.')
        if draft.inputs[f"{pedestal}.at"].value is None:
            draft.follow(f"{pedestal}.at", leader=f"{bearing_above[pedestal]}.at")


def _pedestal_under_each_support(draft: MachineDraft) -> dict[str, str]:
    """For the path of each bearing or pedestal with an `on`, the path of what it stands on."""
    names = draft.names_of("pedestal")
    pedestal_under = {}
    for path, table in {**draft.parts["bearing"], **draft.parts["pedestal"]}.items():
        if isinstance(table, Bearing | Pedestal) and table.on:
            if table.on not in names:
                hint = suggest(table.on, names)
                raise InputError(f'{path}.on: "{table.on}" is no [[pedestal]]. {hint}')
            pedestal_under[path] = f"pedestal.{table.on}"
    return pedestal_under


def _seat_layers(draft: MachineDraft) -> None:
    """A layer without a bore fits on the tube inside it, and by default shares its damping."""
    for section_path, section in zip(draft.parts["shaft"], draft.file.shaft, strict=True):
        inner_path = section_path
        for number, layer in enumerate(section.layer, start=1):
            layer_path = f"{section_path}.layer.{number}"
            if "bore" not in layer.model_fields_set:
                draft.follow(f"{layer_path}.bore", leader=f"{inner_path}.diameter")
                if layer.end_bore is None:
                    draft.follow(f"{layer_path}.end_bore", leader=f"{inner_path}.end_diameter")
            inner_path = layer_path
            for key in ("mass_damping", "stiffness_damping"):
                if getattr(layer, key) is None:
                    draft.remove(f"{layer_path}.{key}")
                elif section.elements is None:
                    raise InputError(
                        f"{layer_path}.{key}: needs {section_path}.elements. On an automatic mesh, "
                        "a section and its layers are one beam, with the section's damping."
                    )


def _choose_mount_inputs(draft: MachineDraft, mounts: Mounts) -> None:
    """Mounts have either overall coefficients, or a bolt circle and those of one mount."""
    given = mounts.model_fields_set
    if given.isdisjoint(_BOLT_CIRCLE_KEYS):
        for key in _BOLT_CIRCLE_KEYS:
            draft.remove(f"mounts.{key}")
        return
    for key in _BOLT_CIRCLE_KEYS:
        if key not in given:
            raise InputError(
                f"mounts.{key}: is missing. Mounts on a bolt circle need count, "
                "bolt_circle_diameter and [mounts.each]."
            )
    for key in Mounts.model_fields:
        is_coefficient = ("stiffness" in key or "damping" in key) and not key.endswith("_scale")
        if not is_coefficient:
            continue
        if key in given:
            raise InputError(
                f"mounts.{key}: follows from [mounts.each] and the bolt circle. Leave it out."
            )
        draft.remove(f"mounts.{key}")


def _check_coefficient_lists(path: str, spring: Spring) -> None:
    """A list of coefficients has one value for each of its support's speeds or frequencies."""
    axes = [key for key in _AXIS_KEYS if getattr(spring, key)]
    if len(axes) > 1:
        raise InputError(f"{path}: has both speeds and frequencies. Its lists can follow only one.")
    lists = _coefficient_lists(spring)
    if not axes:
        if lists:
            first_key = next(iter(lists))
            raise InputError(
                f"{path}.{first_key}: is a list, so {path} needs speeds or frequencies."
            )
        return

    axis = axes[0]
    if not lists:
        raise InputError(f"{path}.{axis}: has no list of values to go with it.")
    point_count = len(getattr(spring, axis))
    for key, values in lists.items():
        if len(values) != point_count:
            raise InputError(
                f"{path}.{key}: found {len(values)} values; expected {point_count}, one for each "
                f"of {path}.{axis}."
            )


def _coefficient_lists(spring: Spring) -> dict[str, tuple[float, ...]]:
    """The coefficients that are given as lists, with those of `[mounts.each]`."""
    values = dict(spring)
    if isinstance(spring, Mounts) and spring.each:
        values |= {f"each.{key}": value for key, value in spring.each}
    return {
        key: value
        for key, value in values.items()
        if isinstance(value, tuple) and key not in _AXIS_KEYS
    }


def _check_directions(draft: MachineDraft, path: str, spring: Spring) -> None:
    """Each of x and y takes its coefficient from its own key, or else from the isotropic one."""
    given = spring.model_fields_set
    for key in ("stiffness", "damping"):
        missing = [name for name in (f"{key}_xx", f"{key}_yy") if name not in given]
        if not missing:
            if key in given:
                raise InputError(f"{path}.{key}: has no effect beside {key}_xx and {key}_yy.")
            draft.remove(f"{path}.{key}")
        elif len(missing) == 1 and key not in given:
            raise InputError(
                f"{path}.{missing[0]}: is missing. Give both directions, or `{key}` for the one "
                "that is left out."
            )
