"""Warnings for a recommended shape that gains by something that its search does not check."""

from collections.abc import Set

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.case_outputs import merge_caveats
from spinward.models.cases import settings_of
from spinward.models.evaluation import available_outputs, declared_outputs, evaluate_batch
from spinward.models.geometry import shape_paths
from spinward.models.geometry.shapes import BucketShape
from spinward.models.stress.source import stress_need
from spinward.studies.optimization.plan import OptimizationPlan
from spinward.studies.problem.cases import case_studies, names_in_case
from spinward.studies.problem.expressions import measures_in
from spinward.studies.problem.study import Design, Study

STRENGTH_NOT_REQUIRED = CaveatType(
    "shape-strength-not-required",
    Severity.SERIOUS,
    "A search changes the rotor's shape, and asks nothing of its peak stress or its life.",
)
ROTOR_DOES_LESS = CaveatType(
    "recommended-rotor-does-less",
    Severity.CAUTION,
    "The recommended rotor holds less than the starting one, or has its load farther in.",
)
LOAD_LEFT_BEHIND = CaveatType(
    "load-radius-left-behind",
    Severity.SERIOUS,
    "The recommended bucket's floor has moved away from its load, whose force may be too low.",
)
SIZE_UNCHECKED = CaveatType(
    "shape-size-unchecked",
    Severity.CAUTION,
    "A search has reduced a pin, a wall or the gap to the shell in a way that no model checks.",
)

# A size counts as reduced once it is below this share of the starting design's.
_REDUCED = 0.99
# Spinward's own rules, and no standard's: a wall in m, and a gap as a share of the swept radius.
_THIN_WALL = 1e-3
_NARROW_GAP = 0.02

# For each measure of what a rotor does, the outputs by which a search may have taken charge of it.
_DUTIES = {
    "bucket.shape.bore": {"bucket.shape.bore", "bucket.volume", "bucket.floor_area"},
    "bucket.shape.depth": {"bucket.shape.depth", "bucket.volume"},
    "bucket.load_radius": {"bucket.load_radius", "load.rcf"},
    "disc.volume": {"disc.volume", "disc.fill_volume", "disc.load"},
    "disc.fill_volume": {"disc.volume", "disc.fill_volume", "disc.load"},
    "disc.load_radius": {"disc.load_radius", "load.rcf"},
}


def shortcut_caveats(study: Study, design: Design | None) -> list[Caveat]:
    """Compare the `design` that a search recommends with the starting one, in every case."""
    search = study.plan_of_type(OptimizationPlan)
    if search is None or design is None:
        return []
    measures = list(search.measurement.measures)
    for limit in search.selection_limits:
        measures += measures_in(limit)
    outputs = [name for measure in measures for name in measure.outputs]

    by_case = {}
    for case, own in case_studies(study).items():
        judged = names_in_case(study, outputs, case)
        by_case[case] = _rotor_caveats(own, settings_of(own.machine, design), judged)
    return merge_caveats(by_case) if study.cases else by_case[""]


def _rotor_caveats(study: Study, design: Design, judged: Set[str]) -> list[Caveat]:
    """Those of one machine, if its rotor has a shape."""
    if not shape_paths(study.machine):
        return []
    starting = study.nominal()
    recommended = study.nominal(design)
    caveats = _strength_caveats(study, design, judged)
    caveats += _duty_caveats(starting, recommended, judged)
    if study.machine.has("bucket"):
        caveats += _load_caveats(starting, recommended)
        caveats += _bucket_size_caveats(starting, recommended)
    if study.machine.has("containment"):
        caveats += _gap_caveats(starting, recommended)
    return caveats


def _strength_caveats(study: Study, design: Design, judged: Set[str]) -> list[Caveat]:
    """A user's own solver may judge the strength under any name."""
    machine = study.machine
    if machine.solver or not design.keys() & set(shape_paths(machine)):
        return []
    declared = declared_outputs(machine)
    if any(stress_need(machine) in declared[name].needs for name in judged & declared.keys()):
        return []
    text = (
        "The search changes the rotor's shape, but no objective or requirement depends on its "
        "peak stress, so the search may weaken it at will. Require a life.cycles, or limit "
        f"{machine.carrier}.peak_stress."
    )
    return [STRENGTH_NOT_REQUIRED(text)]


def _duty_caveats(starting: Batch, recommended: Batch, judged: Set[str]) -> list[Caveat]:
    known = {*available_outputs(starting), *starting.machine.inputs}
    names = [
        name for name, stand_ins in _DUTIES.items() if name in known and not judged & stand_ins
    ]
    before = evaluate_batch(starting, names).values
    after = evaluate_batch(recommended, names).values
    losses = []
    for name in names:
        if after[name][0] < _REDUCED * before[name][0]:
            loss = 1 - after[name][0] / before[name][0]
            losses.append(f"{name} is {u.show(loss, u.SHARE, 2)} less")
    if not losses:
        return []
    text = (
        f"The recommended rotor does less than the starting one: {', and '.join(losses)}. Any "
        "saving includes that. To compare like with like, require the starting design's value."
    )
    return [ROTOR_DOES_LESS(text)]


def _load_caveats(starting: Batch, recommended: Batch) -> list[Caveat]:
    """The load's radius is an input of its own, while a real load lies on the floor."""
    before = _load_above_floor(starting)
    after = _load_above_floor(recommended)
    if after - before <= (1 - _REDUCED) * recommended["bucket.load_radius"][0]:
        return []
    text = (
        f"The recommended bucket has its load {_length(after)} above its floor, where the starting "
        f"one has {_length(before)}. A real load moves out with the floor, and bucket.load_radius "
        "does not, so the stresses and the fragment's energy may be too low. Set it to suit that "
        "bucket, and check the design again."
    )
    return [LOAD_LEFT_BEHIND(text)]


def _load_above_floor(design: Batch) -> float:
    return float(BucketShape.of(design).floor_top[0] - design["bucket.load_radius"][0])


def _bucket_size_caveats(starting: Batch, recommended: Batch) -> list[Caveat]:
    texts = []
    pin = "bucket.shape.pin_diameter"
    if recommended[pin][0] < _REDUCED * starting[pin][0]:
        texts.append(
            f"The search reduces {pin} from {_length(starting[pin][0])} to "
            f"{_length(recommended[pin][0])}. Only its hole in the bucket is modelled: check the "
            "pin itself for shear and bending."
        )
    for path in ("bucket.shape.wall", "bucket.shape.floor"):
        if recommended[path][0] < min(_THIN_WALL, _REDUCED * starting[path][0]):
            texts.append(
                f"The search reduces {path} to {_length(recommended[path][0])}. Nothing checks "
                "that so thin a part can be made, or that it bears handling and corrosion."
            )
    return [SIZE_UNCHECKED(text) for text in texts]


def _gap_caveats(starting: Batch, recommended: Batch) -> list[Caveat]:
    (swept,) = starting.machine.swept_radii
    before, after = (
        float(design["containment.inner_radius"][0] - design[swept][0])
        for design in (starting, recommended)
    )
    if not 0 < after < min(_NARROW_GAP * recommended[swept][0], _REDUCED * before):
        return []
    text = (
        f"The search leaves {_length(after)} between {swept} and containment.inner_radius. Nothing "
        "checks that this is room enough for the rotor's orbit, for tolerances or for a bowl."
    )
    return [SIZE_UNCHECKED(text)]


def _length(length: float) -> str:
    return u.show(round(length, 6), u.LENGTH, 3)
