"""The shell's mass against the retirement limit, for more or less scatter of life.

A surer life allows a lighter rotor, whose fragment needs less shell. So the gap between the curves
of two cases of scatter is the value of information of the fatigue tests that would tell them apart.

On the `accident_basis`, the rotor is resized until it lasts, and the shell then holds its fragment.
On the `risk_basis`, the rotor stays as it is. On both, the thickness is free, not a stock size.
`samples` has the cases of scatter, and what both bases evaluate.
"""

from spinward.models.evaluation import one_design
from spinward.optimize.design_space import Range
from spinward.studies.execution.parallel import Workers
from spinward.studies.shell.mass_life_tradeoff.accident_basis import accident_basis_curves
from spinward.studies.shell.mass_life_tradeoff.risk_basis import risk_basis_curves
from spinward.studies.shell.mass_life_tradeoff.samples import TradeoffProblem, scatter_cases
from spinward.studies.shell.plan import Candidate, ShellPlan
from spinward.studies.shell.sampling import Population
from spinward.studies.shell.summary import MassLifeTradeoff

# Unless the study gives a range, the resized input runs between these multiples of its value.
_SMALLEST_SIZE_FACTOR = 0.5
_LARGEST_SIZE_FACTOR = 4


def mass_life_tradeoff(
    population: Population,
    plan: ShellPlan,
    shell: Candidate,
    limit_in_use: float,
    workers: Workers,
) -> MassLifeTradeoff:
    """Compute a curve for each basis and case of scatter, and the masses at some limits.

    Parameters
    ----------
    population
        The machines of the studied design, whose rotor must have a life.
    plan
        It has the allowed probabilities, and the input to resize.
    shell
        It gives the material, and all sizes but the thickness.
    limit_in_use
        The retirement limit in runs: the first at which the masses are compared.
    workers
        They evaluate the rotor's sizes.
    """
    problem = TradeoffProblem(population, plan, shell, scatter_cases(population))
    nominal = one_design(population.machine, population.design)
    present_size = float(nominal[plan.resized_input][0])
    size_range = plan.resized_range
    if size_range is None:
        smallest = _SMALLEST_SIZE_FACTOR * present_size
        largest = _LARGEST_SIZE_FACTOR * present_size
        size_range = Range(smallest, largest, logarithmic=True)

    accident_curves, designs_at_limits = accident_basis_curves(
        problem, size_range, present_size, limit_in_use, workers
    )
    return MassLifeTradeoff(
        resized=plan.resized_input,
        range=[size_range.low, size_range.high],
        accident=accident_curves,
        risk=risk_basis_curves(problem),
        at_limits=designs_at_limits,
        material=shell.material,
    )
