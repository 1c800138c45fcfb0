"""How a machine file's duty, hot spots and life laws hang together."""

from spinward import units as u
from spinward.errors import InputError
from spinward.models.machine import Choice, Input
from spinward.models.machine_file.cross_checks import Inputs, Parts, follow, remove
from spinward.models.machine_file.fields import ANY
from spinward.models.machine_file.schema import MachineFile
from spinward.models.machine_file.schema_rotor import Bucket, Notch


def connect(file: MachineFile, parts: Parts, inputs: Inputs, choices: dict[str, Choice]) -> None:
    """Check those links, and settle which laws apply. The materials must be in `inputs`."""
    carrier = "disc" if file.disc else "bucket"
    _duty(parts, inputs, f"{carrier}.load")
    if file.bucket:
        _hot_spots(file.bucket, inputs)
    if file.life.notch_stress == "relaxing" and file.life.damage_law != "coupled":
        raise InputError('life.notch_stress: "relaxing" needs the damage_law "coupled".')
    material = f"materials.{choices.get(f'{carrier}.material')}"
    fitted = choices.get(f"{material}.sn_curve.distribution")
    law = choices.setdefault("life.fatigue_law", "s-n" if fitted else "strain-life")
    if law == "s-n" and fitted == "random-fatigue-limit":
        _own_scores(inputs, carrier, int(file.bucket.count) if file.bucket else 1)


def _duty(parts: Parts, inputs: Inputs, load: str) -> None:
    leaders = {key: f"operation.{key}" for key in ("speed", "run_up", "hold", "run_down")}
    for path, run in parts["duty"].items():
        given = run.model_fields_set
        for key in ("speed", "load"):
            if {key, f"{key}_share"} <= given:
                raise InputError(f"{path}: has both {key} and {key}_share. Give one of them.")
        for key, leader in (leaders | {"load": load}).items():
            if key not in given:
                follow(inputs, f"{path}.{key}", leader)
        for key in ("load", "load_share") if load not in inputs else ():
            if key in given:
                raise InputError(f"{path}.{key}: needs a [bucket] or a [disc] to carry it.")
            remove(inputs, f"{path}.{key}")


def _hot_spots(bucket: Bucket, inputs: Inputs) -> None:
    """[bucket] itself describes a hot spot, unless [bucket.reference] has no stresses."""
    if bucket.reference is None:
        if bucket.hot_spot:
            raise InputError(
                "bucket.reference: is missing. It gives the speed and the load at which the "
                "stresses of each [[bucket.hot_spot]] hold."
            )
        return
    stresses = ("stress_empty", "stress_loaded")
    lacking = [key for key in stresses if getattr(bucket.reference, key) is None]
    if len(lacking) == 1 or (lacking and not bucket.hot_spot):
        raise InputError(f"bucket.reference.{lacking[0]}: is missing, and has no default.")
    for key in ("concentration", *Notch.model_fields) if lacking else ():
        if key in bucket.model_fields_set:
            raise InputError(
                f"bucket.{key}: has no effect without stresses in [bucket.reference]. Give it in "
                "each [[bucket.hot_spot]]."
            )
        remove(inputs, f"bucket.{key}")
    for key in lacking:
        remove(inputs, f"bucket.reference.{key}")


def _own_scores(inputs: Inputs, carrier: str, count: int) -> None:
    """With two random numbers to a bucket, no single score can stand for the weakest bucket."""
    for name, of in (("noise", "fatigue life"), ("limit", "fatigue limit")):
        score = Input(u.NUMBER, ANY, f"Scatter of one part's {of}, in standard deviations", 0.0)
        inputs |= {f"{carrier}.{name}_scores.{n + 1}": score for n in range(count)}
