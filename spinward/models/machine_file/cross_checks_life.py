"""How a machine file's duty, hot spots and life laws depend on each other."""

from spinward import units as u
from spinward.errors import InputError
from spinward.models.machine import Input
from spinward.models.machine_file.fields import ANY
from spinward.models.machine_file.flatten import MachineDraft
from spinward.models.machine_file.materials import library
from spinward.models.machine_file.schema_rotor import Bucket, Notch

_REFERENCE_STRESS_KEYS = ("stress_empty", "stress_loaded")


def link_life(draft: MachineDraft) -> None:
    """Check the duty and the hot spots, and choose the fatigue law. It needs the materials."""
    file = draft.file
    carrier = "disc" if file.disc else "bucket"
    _link_duty(draft, rotor_load=f"{carrier}.load")
    if file.bucket:
        _check_hot_spots(draft, file.bucket)
    if file.life.notch_stress == "relaxing" and file.life.damage_law != "coupled":
        raise InputError('life.notch_stress: "relaxing" needs the damage_law "coupled".')

    material = draft.choices.get(f"{carrier}.material")
    if _leaves_creep_out(draft, str(material)):
        draft.choices["life.damage_law"] = "none"
    sn_distribution = draft.choices.get(f"materials.{material}.sn_curve.distribution")
    default_law = "s-n" if sn_distribution else "strain-life"
    fatigue_law = draft.choices.setdefault("life.fatigue_law", default_law)
    if fatigue_law == "s-n" and sn_distribution == "random-fatigue-limit":
        part_count = int(file.bucket.count) if file.bucket else 1
        _add_scores_of_each_part(draft, carrier, part_count)


def _leaves_creep_out(draft: MachineDraft, material: str) -> bool:
    """Whether the file asks for no creep law, and the rotor's material has fatigue constants alone.

    No other material may have creep constants, since a study could make the rotor of that one. A
    rotor with neither a shape nor a stress table, whose fatigue constants are the file's own, keeps
    the coupled law: its studies may supply the creep constants.
    """
    life = draft.file.life
    part = draft.file.disc or draft.file.bucket
    if part is None or "damage_law" in life.model_fields_set or life.notch_stress == "relaxing":
        return False
    given = [path for path, declared in draft.inputs.items() if declared.value is not None]
    if any(_is_creep_constant(path) for path in given):
        return False
    if part.shape is None and part.stress_table is None:
        return "strength_coefficient" in library().get(material, {}).get("fatigue", {})
    table = f"materials.{material}"
    fatigue = (f"{table}.fatigue.strength_coefficient", f"{table}.sn_curve.")
    return any(path.startswith(fatigue) for path in given)


def _is_creep_constant(path: str) -> bool:
    """Whether an input is a fitted constant, with no default, of either of the damage laws."""
    is_of_law = ".creep_fatigue." in path or ".summed_damage." in path
    return is_of_law and path.endswith(("_strength", "_exponent"))


def _link_duty(draft: MachineDraft, rotor_load: str) -> None:
    """What a `[[duty]]` leaves out follows `[operation]`, or the input at the path `rotor_load`."""
    leaders = {key: f"operation.{key}" for key in ("speed", "run_up", "hold", "run_down")}
    leaders["load"] = rotor_load
    for path, duty in draft.parts["duty"].items():
        given = duty.model_fields_set
        for key in ("speed", "load"):
            if key in given and f"{key}_share" in given:
                raise InputError(f"{path}: has both {key} and {key}_share. Give one of them.")
        for key, leader in leaders.items():
            if key not in given:
                draft.follow(f"{path}.{key}", leader)
        if rotor_load not in draft.inputs and rotor_load not in draft.derived:
            for key in ("load", "load_share"):
                if key in given:
                    raise InputError(f"{path}.{key}: needs a [bucket] or a [disc] to carry it.")
                draft.remove(f"{path}.{key}")


def _check_hot_spots(draft: MachineDraft, bucket: Bucket) -> None:
    """[bucket] itself describes a hot spot, unless [bucket.reference] has no stresses."""
    if bucket.reference is None:
        if bucket.hot_spot:
            raise InputError(
                "bucket.reference: is missing. It gives the speed and the load at which the "
                "stresses of each [[bucket.hot_spot]] hold."
            )
        return
    missing = [key for key in _REFERENCE_STRESS_KEYS if getattr(bucket.reference, key) is None]
    if not missing:
        return
    if len(missing) == 1 or not bucket.hot_spot:
        raise InputError(f"bucket.reference.{missing[0]}: is missing, and has no default.")

    for key in ("concentration", *Notch.model_fields):
        if key in bucket.model_fields_set:
            raise InputError(
                f"bucket.{key}: has no effect without stresses in [bucket.reference]. Give it in "
                "each [[bucket.hot_spot]]."
            )
        draft.remove(f"bucket.{key}")
    for key in missing:
        draft.remove(f"bucket.reference.{key}")


def _add_scores_of_each_part(draft: MachineDraft, carrier: str, part_count: int) -> None:
    """Give each bucket its own standard normal scores for its life and its fatigue limit.

    With two random numbers to a bucket, no single score can stand for the weakest bucket.
    """
    for key, subject in (("noise_scores", "fatigue life"), ("limit_scores", "fatigue limit")):
        description = f"Scatter of one part's {subject}, in standard deviations"
        score = Input(u.NUMBER, ANY, description, value=0.0)
        for number in range(1, part_count + 1):
            draft.inputs[f"{carrier}.{key}.{number}"] = score
