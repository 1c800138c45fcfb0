"""What the tables of the devices need of the rest of a machine file, and of their own keys."""

from spinward.errors import InputError, suggest
from spinward.models.machine_file.flatten import MachineDraft
from spinward.models.machine_file.schema_devices import Drive

_REQUIRED_HYDRAULIC_KEYS = ("displacement", "supply_volume", "supply_compliance")
_HYDRAULIC_KEYS = (*_REQUIRED_HYDRAULIC_KEYS, "return_volume", "return_compliance")
_ELECTRIC_KEYS = ("slip",)


def link_devices(draft: MachineDraft) -> None:
    """Check `[swing]` and `[drive]`, and settle which body the drive turns."""
    file = draft.file
    if file.swing and not file.bucket:
        raise InputError("bucket: is missing, and [swing] describes how buckets swing.")
    if file.drive:
        _check_keys_of_drive_kind(draft, file.drive)
        _link_motor_and_load(draft, file.drive)


def _check_keys_of_drive_kind(draft: MachineDraft, drive: Drive) -> None:
    """A drive has the keys that its kind needs, and none that belong to the other kind."""
    is_hydraulic = drive.kind == "hydraulic"
    keys_of_other_kind = _ELECTRIC_KEYS if is_hydraulic else _HYDRAULIC_KEYS
    for key in keys_of_other_kind:
        if key in drive.model_fields_set:
            raise InputError(f'drive.{key}: has no effect with kind = "{drive.kind}".')
        draft.remove(f"drive.{key}")
    if is_hydraulic:
        for key in _REQUIRED_HYDRAULIC_KEYS:
            if key not in drive.model_fields_set:
                raise InputError(f"drive.{key}: is missing, and a hydraulic drive needs it.")


def _link_motor_and_load(draft: MachineDraft, drive: Drive) -> None:
    """The shaft twists between the motor's body and the load's, unless a stiffness is given."""
    bodies = draft.names_of("body")
    for key, name in (("motor", drive.motor), ("load", drive.load)):
        if name and name not in bodies:
            raise InputError(f'drive.{key}: "{name}" is no [[body]]. {suggest(name, bodies)}')
    if drive.stiffness is not None:
        if drive.load:
            raise InputError("drive.load: has no effect beside drive.stiffness.")
        return
    if not drive.motor:
        raise InputError(
            "drive.stiffness: is missing. Give it, or name the [[body]] that is the motor, and the "
            "shaft's own stiffness counts."
        )
    load = drive.load or _default_load(draft, drive.motor)
    if load is None or load == drive.motor:
        raise InputError("drive.load: must name the [[body]] that the motor drives.")
    draft.choices["drive.load"] = load


def _default_load(draft: MachineDraft, motor: str) -> str | None:
    """The body that carries the samples, or else the only body besides the motor."""
    carrier = draft.file.bucket or draft.file.disc
    if carrier:
        return carrier.on
    other_bodies = [name for name in draft.names_of("body") if name != motor]
    return other_bodies[0] if len(other_bodies) == 1 else None
