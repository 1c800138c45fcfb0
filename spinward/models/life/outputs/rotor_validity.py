"""What a reader must know about the rotor's life: its assumptions, and where its laws end."""

from collections.abc import Mapping, Sequence

import numpy as np

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models import duty
from spinward.models.batch import Batch
from spinward.models.checks import check_designs
from spinward.models.life import creep_fatigue, fatigue, rotor
from spinward.models.life.hot_spots import (
    HotSpot,
    further_hot_spot_paths,
    hot_spot_name,
    hot_spot_paths,
    loaded_hot_spot,
)
from spinward.models.life.material_constants import constant_paths, heat_factor, law_tables
from spinward.models.life.outputs.law_validity import sn_curve_remarks, stress_range_caveats
from spinward.models.life.outputs.lives import MACHINE_LIVES, ROTOR_LIVES
from spinward.models.life.strain_life import StrainLife
from spinward.models.machine import Machine
from spinward.models.model import Remark
from spinward.models.output_families import ROTOR_STRENGTH
from spinward.models.placeholder_data import placeholder_caveats
from spinward.models.stress.peaks import table_in_use
from spinward.models.stress.source import uses_finite_elements
from spinward.models.stress.validity import LOAD_ABOVE_SOLVE, load_caveats

SHORT_LIFE = 1000
"""A life under this many runs is too short for most uses."""

LIFE_ENDS_AT_CRACK = "A rotor's life here ends where a crack starts, and not where it breaks."

_NOTCH_STRESS = "life.notch_stress"

CONSTANT_STRESS_SETS_LIFE = CaveatType(
    "constant-stress-sets-life",
    Severity.NOTICE,
    "A short life is set by holding the notch's stress constant. A relaxing notch gives more.",
)
FAILS_ON_FIRST_RUN = CaveatType(
    "rotor-fails-on-first-run",
    Severity.SERIOUS,
    "The whole section of a hot spot yields, or the disc bursts, so the rotor's life is 0.",
)
CREEP_LEFT_OUT = CaveatType(
    "creep-left-out",
    Severity.CAUTION,
    "The rotor's life leaves out creep, by choice or for lack of the material's constants.",
)
RELAXATION_UNCONFIRMED = CaveatType(
    "notch-relaxation-unconfirmed",
    Severity.CAUTION,
    "The notch stress is taken to relax, which lengthens the life and which no test confirms.",
)
SUMMED_DAMAGE_LAW = CaveatType(
    "summed-damage-law",
    Severity.CAUTION,
    "Creep-fatigue follows the summed laws, which disagree with the tested, coupled law.",
)
SN_CURVE_FOR_ANOTHER_HEAT = CaveatType(
    "sn-curve-for-another-heat",
    Severity.CAUTION,
    "The S-N curve is read at the material's calibration_yield, which is not its yield_strength.",
)
STRAIN_LIFE_BEYOND_TESTS = CaveatType(
    "strain-life-beyond-tests",
    Severity.CAUTION,
    "The strain-life law is used beyond the ten million cycles at which tests end.",
)

_LONGEST_FATIGUE_TEST = 1e7  # Cycles.
# Yield strengths that differ by no more than this share are those of the same heat.
_SAME_HEAT = 0.01

_CONSTANT_NOTCH_STRESS = (
    "Creep-fatigue life holds the notch stress constant, while a real notch relaxes. That "
    "is conservative: it gives the published bucket about 170 runs, where makers rate "
    "theirs for some 40,000. Ordinary fatigue runs beside it, and the shorter life counts."
)
_RELAXING_NOTCH_STRESS = (
    "The notch stress relaxes by creep from run to run, which may end creep-fatigue damage "
    "altogether. No test of a notched part has confirmed that here; a constant stress is the "
    "conservative choice."
)
_SUMMED_LAWS = (
    "Creep-fatigue follows the source's simpler laws, summed. They disagree with its "
    "coupled law, which is the one that it compared with its tests."
)


def rotor_remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    """The assumptions and the warnings for a batch of one, under the machine's own duty."""
    runs = batch.once(duty.build_runs)
    remarks = [
        _with_stresses(remark) if isinstance(remark, Caveat) else remark
        for remark in _remarks_in_runs(batch, runs, values)
    ]
    if remarks:
        remarks.append(Remark(LIFE_ENDS_AT_CRACK))
    return remarks + _short_life_caveats(batch, runs, values)


def _with_stresses(caveat: Caveat) -> Caveat:
    """A warning about the load on the rotor bears on its stresses too."""
    if caveat.code not in (FAILS_ON_FIRST_RUN.code, LOAD_ABOVE_SOLVE.code):
        return caveat
    return caveat.bearing_on([*caveat.outputs, *ROTOR_STRENGTH])


def _short_life_caveats(batch: Batch, runs: duty.Runs, lives: Mapping[str, float]) -> list[Caveat]:
    """Where the notch's constant stress sets a short life, the life with a relaxing notch."""
    choices = batch.machine.choices
    life = lives.get("life.cycles", np.inf)
    is_set_by_creep = life == lives.get(rotor.CREEP) and choices["life.damage_law"] == "coupled"
    if not (is_set_by_creep and 0 < life < SHORT_LIFE and choices[_NOTCH_STRESS] == "constant"):
        return []
    relaxing = Batch(batch.machine.choosing({_NOTCH_STRESS: "relaxing"}), batch.columns)
    check_designs(relaxing)
    relaxed_life = np.nan if relaxing.failed[0] else rotor.runs_to_failure(relaxing, runs)[0]
    if not relaxed_life > life:
        return []
    text = (
        f"A median part's life of {u.digits(life, 3)} runs is set by holding the notch's stress "
        f'constant. With {_NOTCH_STRESS} = "relaxing" it is {u.digits(relaxed_life, 3)} runs, but '
        "no test confirms that setting."
    )
    return [CONSTANT_STRESS_SETS_LIFE(text, _dependent_lives(batch.machine, rotor.CREEP))]


def rotor_caveats(batch: Batch, runs: duty.Runs, lives: Mapping[str, float]) -> list[Caveat]:
    """The warnings on the rotor's life under any mix of runs.

    Parameters
    ----------
    batch
        A batch of one.
    runs
        The mix.
    lives
        The runs to failure under that mix, by mechanism.
    """
    remarks = _remarks_in_runs(batch, runs, lives)
    return [remark for remark in remarks if isinstance(remark, Caveat)]


def _remarks_in_runs(
    batch: Batch, runs: duty.Runs, lives: Mapping[str, float]
) -> list[Remark | Caveat]:
    machine = batch.machine
    table = table_in_use(batch) if uses_finite_elements(machine) else None
    if uses_finite_elements(machine) and table is None:
        return []  # The design has failed, with the reason.
    takes_place = runs.weight[:, 0] > 0
    spots = []
    for part in hot_spot_paths(machine):
        spot = loaded_hot_spot(batch, part, runs.speed[takes_place], runs.load[takes_place])
        if spot.fails_at_once.any():
            return [_first_run_failure(machine, part, spot)]
        spots.append(spot)

    rule = str(machine.choices["life.notch_rule"]).capitalize()
    state = machine.choices["life.stress_state"]
    remarks: list[Remark | Caveat] = [
        Remark(f"Notch stress follows {rule}'s rule, for a {state} state.")
    ]
    if table is not None:
        mechanisms = [name for name in rotor.mechanisms(machine) if name in lives]
        name = hot_spot_name(rotor.governing_hot_spot(batch, runs, mechanisms))
        remarks.append(Remark(f'The hot spot "{name}" sets the life.', prominent=True))
        remarks += load_caveats(batch, table, runs.largest(runs.load)[0])
    if machine.has("duty"):
        remarks.append(Remark("The damages of the duty's runs add up, whatever their order."))

    tables = law_tables(machine)
    if rotor.CREEP in lives:
        remarks += _creep_fatigue_remarks(batch, spots, lives)
    elif not tables.creep:
        remarks.append(_creep_left_out(batch, tables.material))
    if rotor.FATIGUE in lives and tables.uses_sn_curve:
        remarks += _rotor_sn_curve_remarks(batch, spots)
    elif rotor.FATIGUE in lives:
        remarks += _strain_life_caveats(batch, lives[rotor.FATIGUE])
    return remarks


def _dependent_lives(machine: Machine, *mechanisms: str) -> tuple[str, ...]:
    """The lives by these mechanisms, and all the lives that follow from any mechanism."""
    hot_spot_lives = [f"{part}.cycles" for part in further_hot_spot_paths(machine)]
    return (*mechanisms, *ROTOR_LIVES, *hot_spot_lives, *MACHINE_LIVES)


def _creep_left_out(batch: Batch, material: str) -> Caveat:
    machine = batch.machine
    exponents = [f"{material}.{law}.creep_exponent" for law in ("creep_fatigue", "summed_damage")]
    if any(path in batch for path in exponents):
        text = "The rotor's life leaves out creep, as the machine file asks."
    else:
        text = (
            f"Creep was not assessed, since {material} has no creep-fatigue constants. The rotor's "
            "life is that of fatigue alone, and creep during the holds may make it shorter."
        )
    return CREEP_LEFT_OUT(text, _dependent_lives(machine))


def _first_run_failure(machine: Machine, part: str, spot: HotSpot) -> Caveat:
    stress = u.show(spot.nominal_stress[spot.fails_at_once].max(), u.STRESS)
    failure = "yields or bursts" if machine.has("disc") else "yields"
    text = f"At {stress} the whole section of {part} {failure}: it fails on its first run."
    return FAILS_ON_FIRST_RUN(text, _dependent_lives(machine, *rotor.mechanisms(machine)))


def _creep_fatigue_remarks(
    batch: Batch, spots: Sequence[HotSpot], lives: Mapping[str, float]
) -> list[Remark | Caveat]:
    tables = law_tables(batch.machine)
    outputs = _dependent_lives(batch.machine, rotor.CREEP)
    relaxes = batch.machine.choices["life.notch_stress"] == "relaxing"
    remarks: list[Remark | Caveat] = []
    if tables.uses_summed_law:
        remarks.append(SUMMED_DAMAGE_LAW(_SUMMED_LAWS, outputs))
    elif relaxes:
        remarks.append(RELAXATION_UNCONFIRMED(_RELAXING_NOTCH_STRESS, outputs))
    else:
        remarks.append(Remark(_CONSTANT_NOTCH_STRESS))

    stress = max(creep_fatigue.damage_law_stresses(batch, spot)[0].max() for spot in spots)
    opening = "The creep-fatigue law is used at"
    closing = ""
    if lives.get(rotor.FATIGUE, np.inf) < lives[rotor.CREEP] and not relaxes:
        closing = " Fatigue gives the shorter median life, but this law can set early failures."
    remarks += stress_range_caveats(batch, tables.creep, stress, opening, outputs, closing)
    assumed = [f"{tables.creep}.scatter"]
    remarks += placeholder_caveats(batch, "Creep-fatigue life", assumed, outputs)
    return remarks


def _rotor_sn_curve_remarks(batch: Batch, spots: Sequence[HotSpot]) -> list[Remark | Caveat]:
    tables = law_tables(batch.machine)
    outputs = _dependent_lives(batch.machine, rotor.FATIGUE)
    stress = max(fatigue.reversed_stress(batch, spot).max() for spot in spots)
    remarks = sn_curve_remarks(batch, tables.fatigue, stress, "the rotor", outputs)
    if abs(heat_factor(batch)[0] - 1) > _SAME_HEAT:
        text = (
            "The S-N curve is read for a heat that yields at the calibration_yield of "
            f"{tables.material}, not at its yield_strength. Set it to that of the tested heat."
        )
        remarks.append(SN_CURVE_FOR_ANOTHER_HEAT(text, outputs))
    return remarks


def _strain_life_caveats(batch: Batch, life: float) -> list[Caveat]:
    machine = batch.machine
    outputs = _dependent_lives(machine, rotor.FATIGUE)
    constants = constant_paths(machine, StrainLife).values()
    scatter = f"{law_tables(machine).fatigue}.scatter"
    caveats = placeholder_caveats(batch, "Fatigue life", [*constants, scatter], outputs)
    if life > _LONGEST_FATIGUE_TEST:
        text = "The strain-life law is used beyond the ten million cycles at which tests end."
        caveats.append(STRAIN_LIFE_BEYOND_TESTS(text, outputs))
    return caveats
