"""What a `[shell]` study stores under "shell" in `summary.json`, and in `shell.csv`.

All numbers are SI, and lives are in runs. Probabilities lie between 0 and 1. A key that ends in
`_upper` is the one-sided 95 % upper bound of the sampled probability beside it.
"""

from collections.abc import Mapping
from typing import Literal, NotRequired, TypeAlias, TypedDict, cast

from spinward.models.containment.evidence import ShellEvidence
from spinward.studies.monte_carlo.summary import OutputDistribution
from spinward.studies.optimization.summary import DesignSummary
from spinward.studies.shell.paths import COMPARISON_MARGINS
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results

Stored: TypeAlias = float | str | None
"""A number that may not be finite. Read it with `storage.results.number`."""

Role: TypeAlias = Literal["chosen", "nearest", "within_fit", "cheapest", "risk_basis", "present"]
"""Why the summary names a shell. `ShellSummary` describes each."""

# The cases of life scatter in the mass-life trade-off. These names are stored keys, and labels.
MORE_SCATTER = "1.5 × scatter"
STATED_SCATTER = "As stated"
UNLIMITED_TESTS = "Unlimited tests"
HALF_SCATTER = "Half the scatter"
NO_SCATTER = "No scatter"

CandidateRow = TypedDict(
    "CandidateRow",
    {
        # The name in the catalogue. It is empty for a stock plate, and "present" for that shell.
        "name": str,
        "material": str,
        # Sizes, in m.
        "containment.thickness": float,
        "containment.inner_radius": float,
        "containment.height": float,
        "containment.contact_diameter": float,
        # The mean of the model uncertainty factor.
        "containment.model_factor": float,
        # In the summary's `currency`, if the catalogue has costs. The present shell's is NaN.
        "cost": NotRequired[Stored],
        # Without scatter: the mass in kg, and capacity over fragment energy by each formula.
        "containment.mass": Stored,
        "containment.margin": Stored,
        "containment.brl_margin": Stored,
        "containment.shear_plug_margin": Stored,
        # Whether it lies within the tests behind the perforation formula.
        "within_fit": bool,
        # Why it cannot be used, such as that it stands in the rotor's path. Otherwise empty.
        "reason": str,
        # The accident basis.
        "breach_probability": float,
        "breach_probability_upper": float,
        "holds": bool,
        # The risk basis, if the rotor has a life.
        "risk": NotRequired[float],
        "risk_upper": NotRequired[float],
        "within_risk": NotRequired[bool],
        # In a study with cases, the one that governs. The verdicts are those of all cases.
        "case": NotRequired[str],
        # In shell.csv only.
        "chosen": NotRequired[bool],
    },
)
"""One shell: a row of `shell.csv`, or the entry of a `Role` in the summary."""


class MaterialCalibration(TypedDict):
    """The model uncertainty factor of one material, from its burst tests.

    Attributes
    ----------
    held, breached
        The number of tests with each result.
    demands
        For each row of the table, the fragment's energy over the predicted capacity.
    mean, cov, median, low
        Of the lognormal factor: `cov` is its coefficient of variation, and `low` its 1 % quantile.
    """

    held: int
    breached: int
    demands: list[float]
    mean: float
    cov: float
    median: float
    low: float


class Retirement(TypedDict):
    """When to retire the rotor.

    Attributes
    ----------
    failure_probability
        The share of rotors that may fail before they are retired.
    quantile
        The sampled quantile of life at that probability, in runs.
    limit
        The retirement limit in whole runs: the lower 95 % bound of that quantile.
    in_use
        The runs after which the rotor is in fact retired: as stated, or else `limit` or 1.
    is_stated
        Whether the study file gives `in_use`.
    probability_in_use, probability_in_use_upper
        The share of rotors that fail before `in_use`.
    samples
        The number of sampled lives.
    life
        Their moments and quantiles, as a `[monte_carlo]` section stores them for an output.
    required_life
        The least `limit` that will do, if the study gives one.
    limit_if_relaxing
        The limit with `life.notch_stress = "relaxing"`, where the constant stress makes it short.
    """

    failure_probability: float
    quantile: float
    limit: float
    in_use: float
    is_stated: bool
    probability_in_use: float
    probability_in_use_upper: float
    samples: int
    life: OutputDistribution
    required_life: NotRequired[float]
    limit_if_relaxing: NotRequired[float]


class BurstTestPlan(TypedDict):
    """The thinnest shell that is worth a burst test. It is never one to build.

    Attributes
    ----------
    thickness
        Of the first layer, in m: that which stops the `normal_share` of the fragment's energy.
    mass, mass_saved
        Of the whole shell in kg, and how much less that is than the shell to build.
    tests, speed, energy_factor
        So many tests must hold at this speed in rad/s, with the rated load, which gives this
        multiple of the energy in service. They are absent if up to twice the speed will not do.
    needs_recommended_file
        Whether the rotor or the shell's other sizes may differ from the machine file's.
    """

    material: str
    thickness: float
    normal_share: float
    mass: float
    mass_saved: float
    tests: NotRequired[int]
    speed: NotRequired[float]
    energy_factor: NotRequired[float]
    needs_recommended_file: NotRequired[bool]


class MassCurve(TypedDict):
    """The shell's `mass` in kg against the retirement `limit` in runs, by rising limit."""

    limit: list[float]
    mass: list[float]


class ResizedMassCurve(MassCurve):
    """A curve along which the rotor is resized. `size` is the resized input's value, in SI."""

    size: list[float]


class LightestDesign(TypedDict):
    """The least shell `mass` in kg for some retirement limit, and the rotor's `size` for it."""

    mass: float
    size: float


class DesignsAtLimit(TypedDict):
    """For one retirement `limit`, the design in each case of scatter. None if none lasts it."""

    limit: float
    cases: dict[str, LightestDesign | None]


class MassLifeTradeoff(TypedDict):
    """The shell's mass against the retirement limit, for each case of life scatter.

    Attributes
    ----------
    resized
        The path of the input through which the rotor gets stronger.
    range
        Its lowest and its highest value, in SI.
    accident, risk
        The curves on each basis, by the name of the case.
    at_limits
        The accident basis at the limit in use, and at up to three powers of ten above it.
    material
        Of the shell, whose thickness is free.
    """

    resized: str
    range: list[float]
    accident: dict[str, ResizedMassCurve]
    risk: dict[str, MassCurve]
    at_limits: list[DesignsAtLimit]
    material: str


class ShellSummary(TypedDict):
    """The entry "shell" of `summary.json`.

    Attributes
    ----------
    confidence
        The share of fragments that the shell must stop.
    samples
        The number of samples behind each breach probability.
    calibrations
        By material, for those that have burst tests.
    currency
        The unit of the catalogue's costs. It may be empty.
    fragment
        What the shell must stop: "bucket" or "sector".
    risk
        The allowed share of rotors that both fail before retirement and breach the shell.
    retirement
        This and `risk` exist only if the rotor has a life.
    chosen
        The lightest candidate that holds.
    nearest
        If none holds, the candidate with the least breach probability.
    within_fit
        The lightest that holds and lies within the tests behind the perforation formula.
    cheapest
        The cheapest that holds.
    risk_basis
        The lightest that is within the allowed risk.
    present
        The studied design's own shell. It always exists.
    mass_saved
        The mass of the present shell less that of the chosen one, in kg.
    worth
        The mass-life trade-off.
    to_build
        The role of the shell to build, or None if there is none. `studies.recommendation` adds
        this key, always, and the next two.
    changes
        If the chosen shell is to be built, its material and its sizes that differ, by path.
    evidence, burst_test_plan
        For the shell to build, or else the chosen or the nearest. `studies.recommendation` adds
        these too. There is no plan if no shell holds, or its factor is calibrated or above 1.
    with_chosen
        The search's objectives and constraints, verified again with the chosen shell.
    cases
        In a study with cases, the same for each of them: its own `retirement`, and how the shell
        of each role fares in it. `retirement` above is then the shortest, and `evidence` that of
        the governing case.
    """

    confidence: float
    samples: int
    calibrations: dict[str, MaterialCalibration]
    currency: str
    fragment: str
    risk: NotRequired[float]
    retirement: NotRequired[Retirement]
    chosen: NotRequired[CandidateRow]
    nearest: NotRequired[CandidateRow]
    within_fit: NotRequired[CandidateRow]
    cheapest: NotRequired[CandidateRow]
    risk_basis: NotRequired[CandidateRow]
    present: NotRequired[CandidateRow]
    mass_saved: NotRequired[Stored]
    worth: NotRequired[MassLifeTradeoff]
    to_build: NotRequired[Literal["chosen", "present"] | None]
    changes: NotRequired[dict[str, float | str]]
    evidence: NotRequired[ShellEvidence]
    burst_test_plan: NotRequired[BurstTestPlan]
    with_chosen: NotRequired[DesignSummary]
    cases: NotRequired[dict[str, "ShellSummary"]]


def shell_summary(results: Results) -> ShellSummary:
    """The summary of a study that has a `[shell]` section."""
    return cast(ShellSummary, results.summary["shell"])


def shell_role(summary: ShellSummary) -> Role:
    """The role of the shell to build, or else of the best candidate, or else "present"."""
    to_build = summary["to_build"]
    if to_build:
        return to_build
    if "chosen" in summary:
        return "chosen"
    return "nearest" if "nearest" in summary else "present"


def candidate_rows(results: Results) -> list[CandidateRow]:
    """The rows of `shell.csv`, lightest first."""
    return cast(list[CandidateRow], results.shell.to_dict("records"))


def comparison_margins(shell: CandidateRow) -> list[float]:
    """A shell's margin by each formula of `containment.COMPARISONS`. NaN unless it is a steel."""
    by_path = cast(Mapping[str, Stored], shell)
    return [number(by_path[path]) for path in COMPARISON_MARGINS]
