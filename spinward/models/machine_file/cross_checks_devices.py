"""What the tables of the devices need of the rest of a machine file, and of their own keys."""

from spinward.errors import InputError, suggest
from spinward.models.machine import Choice
from spinward.models.machine_file.cross_checks import Inputs, Parts, remove
from spinward.models.machine_file.schema import MachineFile
from spinward.models.machine_file.schema_devices import Drive

_NEEDED = ("displacement", "supply_volume", "supply_compliance")
_OWN = {"hydraulic": (*_NEEDED, "return_volume", "return_compliance"), "electric": ("slip",)}


def connect(file: MachineFile, parts: Parts, inputs: Inputs, choices: dict[str, Choice]) -> None:
    if file.swing and not file.bucket:
        raise InputError("bucket: is missing, and [swing] describes how buckets swing.")
    if file.drive:
        _kind(file.drive, inputs)
        _ends(file, file.drive, [path.removeprefix("body.") for path in parts["body"]], choices)


def _kind(drive: Drive, inputs: Inputs) -> None:
    for key in (key for kind, keys in _OWN.items() if kind != drive.kind for key in keys):
        if key in drive.model_fields_set:
            raise InputError(f'drive.{key}: has no effect with kind = "{drive.kind}".')
        remove(inputs, f"drive.{key}")
    for key in _NEEDED if drive.kind == "hydraulic" else ():
        if key not in drive.model_fields_set:
            raise InputError(f"drive.{key}: is missing, and a hydraulic drive needs it.")


def _ends(file: MachineFile, drive: Drive, bodies: list[str], choices: dict[str, Choice]) -> None:
    """The shaft twists between the motor's body and the load's, unless a stiffness is given."""
    for key, name in (("motor", drive.motor), ("load", drive.load)):
        if name and name not in bodies:
            raise InputError(f'drive.{key}: "{name}" is no [[body]]. {suggest(name, bodies)}')
    if drive.stiffness is not None:
        if drive.load:
            raise InputError("drive.load: has no effect beside drive.stiffness.")
    elif not drive.motor:
        raise InputError(
            "drive.stiffness: is missing. Give it, or name the [[body]] that is the motor, and the "
            "shaft's own stiffness counts."
        )
    else:
        carrier, others = file.bucket or file.disc, [b for b in bodies if b != drive.motor]
        load = drive.load or (carrier.on if carrier else others[0] if len(others) == 1 else "")
        if load in ("", drive.motor):
            raise InputError("drive.load: must name the [[body]] that the motor drives.")
        choices["drive.load"] = load
