"""A plan for burst tests of a shell that is thinner than the formulas allow.

A fragment strikes a glancing blow, so a thinner shell may hold. Only tests can show that, and
nothing here is a shell to build. Tests that hold at the running speed never justify one: they show
a margin of 1, and say nothing of the next shell's scatter. So the plan has a higher test speed.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from spinward.arrays import Floats
from spinward.models import containment
from spinward.models.batch import Batch
from spinward.models.containment.capacity import thickness_for_energy
from spinward.models.containment.fragments import (
    kinetic_energy,
    normal_energy_share,
    worst_fragment,
)
from spinward.models.evaluation import evaluate_batch
from spinward.studies.shell.burst_calibration import LognormalFactor, estimate_model_factor
from spinward.studies.shell.paths import MARGIN, MASS, MODEL_FACTOR, THICKNESS
from spinward.studies.shell.plan import Candidate, ShellPlan
from spinward.studies.shell.sampling import Population, breach_sample_size
from spinward.studies.shell.summary import BurstTestPlan
from spinward.studies.uncertainty.distributions import ByMoments

MOST_TESTS = 10
"""The plan takes the lowest speed at which no more tests than this are needed."""

# The test speeds that are tried, over the speed of the burst in service.
_SPEED_FACTORS = np.arange(100, 205, 5) / 100
_THICKNESS_STEP = 1e-4  # m
_SPEED_STEP = 10 * math.pi / 30  # 10 rpm
_MARGIN_SAMPLES = 2**14
# The plan leaves this many standard errors of the later study's count of breaches to spare.
_SAMPLING_RESERVE = 4
# No calibration on so few tests has less scatter, so a speed that fails with it needs no fit.
_LEAST_LOG_STD = 0.1


def plan_burst_tests(
    population: Population, plan: ShellPlan, shell: Candidate
) -> BurstTestPlan | None:
    """The thinnest shell worth testing in place of this one, and the tests that it would take.

    Returns
    -------
    None if that is no thinner than the `shell`, or the other layers would do alone.
    """
    design = shell.nominal(population.design)
    fragment = worst_fragment(design)
    share = normal_energy_share(fragment.centre_radius, design["containment.inner_radius"])
    exact = thickness_for_energy(design, share * fragment.energy, fragment.highest_velocity)[0]
    thickness = float(np.ceil(exact / _THICKNESS_STEP) * _THICKNESS_STEP)
    if not 0 < thickness < design[THICKNESS][0]:
        return None

    # Tests replace the factor, so the tested shell has none.
    specimen = replace(
        shell,
        inputs={**shell.inputs, THICKNESS: thickness, MODEL_FACTOR: 1.0},
        scatter={MODEL_FACTOR: ByMoments("lognormal", 1.0, cov=0.0)},
    )
    specimen_design = specimen.nominal(population.design)
    mass = evaluate_batch(specimen_design, [MASS]).values[MASS][0]
    test_plan = BurstTestPlan(
        material=shell.material,
        thickness=thickness,
        normal_share=float(share[0]),
        mass=float(mass),
        mass_saved=float(evaluate_batch(design, [MASS]).values[MASS][0] - mass),
    )
    requirement = _Requirement(_sampled_margins(population, specimen), _breach_target(plan))
    for factor in _SPEED_FACTORS:
        speed, demand = _test_at(specimen_design, factor**2 * fragment.energy[0])
        count = _tests_needed(demand, requirement)
        if count is not None:
            test_plan["speed"] = speed
            test_plan["energy_factor"] = float(factor**2)
            test_plan["tests"] = count
            break
    return test_plan


@dataclass(frozen=True)
class _Requirement:
    """The specimen's sampled `margins` without a model factor, and the breaches that may be."""

    margins: Floats
    allowed_probability: float

    def is_met_with(self, factor: LognormalFactor) -> bool:
        """A sample is breached where its factor is below 1 / margin."""
        with np.errstate(divide="ignore"):
            scores = -np.log(factor.median * self.margins) / factor.log_std
        return bool(ndtr(scores).mean() <= self.allowed_probability)


def _sampled_margins(population: Population, specimen: Candidate) -> Floats:
    """A sample that cannot be evaluated has a margin of 0."""
    scores = next(population.score_chunks(_MARGIN_SAMPLES))
    batch = population.with_shell(specimen, scores, population.draw(scores))
    return np.nan_to_num(evaluate_batch(batch, [MARGIN]).values[MARGIN])


def _breach_target(plan: ShellPlan) -> float:
    expected_breaches = plan.allowed_breach_probability * breach_sample_size(plan)
    return plan.allowed_breach_probability / (1 + _SAMPLING_RESERVE / math.sqrt(expected_breaches))


def _test_at(specimen: Batch, energy: float) -> tuple[float, float]:
    """The speed in rad/s that gives this energy in J at the rated load, and that test's demand."""
    load = specimen[f"{specimen.machine.carrier}.load"]
    as_tested = Batch(specimen.machine, {**specimen.columns, "containment.overspeed": np.ones(1)})
    mass, radius = containment.fragment_mass_and_velocity(as_tested, np.ones(1), load)
    exact_speed = math.sqrt(energy / kinetic_energy(mass, radius)[0])
    speed = math.ceil(exact_speed / _SPEED_STEP) * _SPEED_STEP
    velocity = radius * speed
    demand = kinetic_energy(mass, velocity) / containment.shell_capacity(as_tested, velocity)
    return speed, float(demand[0])


def _tests_needed(demand: float, requirement: _Requirement) -> int | None:
    """The fewest tests at this demand that, if all hold, meet the requirement."""
    if not requirement.is_met_with(LognormalFactor(max(demand, 1), _LEAST_LOG_STD)):
        return None

    def suffice(count: int) -> bool:
        factor = estimate_model_factor(np.array([demand]), np.array([True]), np.array([count]))
        return requirement.is_met_with(factor)

    if not suffice(MOST_TESTS):
        return None
    return bisect_left(range(MOST_TESTS), True, lo=1, key=suffice)
