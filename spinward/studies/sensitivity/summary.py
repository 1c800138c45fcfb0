"""What `[sensitivity]` stores in `summary.json`. No index has a unit, and effects are in SI."""

from collections.abc import Mapping
from typing import Literal, NotRequired, TypedDict, cast

from spinward.studies.storage.json_values import Stored
from spinward.studies.storage.results import Results

MethodTitle = Literal["Sobol'", "Morris", "PAWN"]

Indices = Mapping[str, Mapping[str, Stored]]
"""For each input or group, its indices by the names in `INDEX_NAMES`."""

INDEX_NAMES = {
    "sobol": ("S1", "S1_conf", "ST", "ST_conf"),
    "morris": ("mu_star", "mu_star_conf", "mu", "sigma"),
    "pawn": ("median", "median_conf", "maximum"),
}
"""Each method's indices. One that ends in `_conf` is the half width of a 95 % interval."""


class Interaction(TypedDict):
    """The second-order Sobol' index of a pair of inputs."""

    input: str
    other: str
    S2: Stored
    S2_conf: Stored


class OutputSensitivity(TypedDict):
    """The indices of one output.

    Attributes
    ----------
    of
        Whether they are of its "value" or of its "logarithm".
    by_chance
        The PAWN index of an input that does nothing.
    """

    of: str
    indices: Indices
    converged: bool
    interactions: NotRequired[list[Interaction]]
    by_chance: NotRequired[float]


class Effect(TypedDict):
    """An estimate and its 95 % interval.

    Attributes
    ----------
    converged
        False if the interval is too wide to act on. A report must not assert such an effect.
    """

    value: float
    low: float
    high: float
    converged: bool


class EffectInput(TypedDict):
    """An input whose effects were sought, at the design that is studied.

    Attributes
    ----------
    role
        "variable" is a design variable, "uncertain" is in `[uncertain]`, and "both" is both.
        "built-in" is a model's own standard normal score, such as the material's life scatter.
    mean
        The mean, which for a design variable is the design's own value. None for a choice.
    std
        The standard deviation. It is 0 for an input without scatter.
    is_choice
        It takes only names, whole numbers or a catalogue's rows, so it has a curve but no slope.
    """

    role: Literal["variable", "uncertain", "both", "built-in"]
    mean: float | None
    std: float
    is_choice: bool


class CurvePoint(TypedDict):
    """The output with one input's mean moved to `input`, and all scatter as it was.

    Attributes
    ----------
    input
        A number, or the name of a choice.
    output
        Missing if samples failed there, or a probability was too small to find. It may be infinite.
    interval
        The output's 95 % interval. The point of the design itself has that of `value` instead.
    """

    input: float | str
    output: Stored
    interval: NotRequired[list[Stored]]


class InputEffects(TypedDict):
    """What one input does to one output. What does not apply, or was not found, is None.

    Attributes
    ----------
    slope, scatter_slope
        The output's derivative by the input's mean at a fixed standard deviation, and by its
        standard deviation at a fixed mean.
    elasticity, scatter_elasticity
        The same in logarithms: per cent of the output for 1 % of the mean, or of the standard
        deviation. None where the mean or the output is 0 or changes sign, and the slope stands.
    halved_scatter
        The output itself, computed again with half of this input's standard deviation.
    at_low, at_high
        The bar of a tornado chart: the ends of a design variable's range if the study is `over`
        it, or else the input's 10 % and 90 % points. For a choice by name, the options with the
        least and the most output.
    curve
        In rising order of the input, through the design itself. Only the inputs with the longest
        bars have one. For a choice, it has each option.
    note
        A sentence on why something is None, or empty.
    doubt
        The part of the note that says why an effect is unknown or unsure, or empty.
    """

    slope: Effect | None
    elasticity: Effect | None
    scatter_slope: Effect | None
    scatter_elasticity: Effect | None
    halved_scatter: Effect | None
    at_low: CurvePoint | None
    at_high: CurvePoint | None
    curve: list[CurvePoint]
    note: str
    doubt: NotRequired[str]


class OutputEffects(TypedDict):
    """One output or statistic, and what each input does to it.

    Attributes
    ----------
    statistic
        What the effects are of. A plain output stands for its "mean", for its "median" if it spans
        decades or some samples have no finite value, or without scatter for its "nominal" value.
    of
        The output that the statistic describes, or the condition whose probability it is.
    level
        A quantile's probability, and None for any other statistic.
    better
        Which way is better, or empty where that is not known.
    inputs
        By the names in `EffectsSummary.inputs`, with the longest bar of the tornado chart first.
    opposite
        For a probability near 1, the same for the opposite event, which rounding would lose.
    """

    statistic: Literal["nominal", "mean", "median", "std", "quantile", "probability"]
    of: str
    level: float | None
    better: Literal["higher", "lower", ""]
    value: Effect
    inputs: dict[str, InputEffects]
    opposite: NotRequired["OutputEffects"]


class EffectsSummary(TypedDict):
    """Which way each input moves each output, and by how much.

    Attributes
    ----------
    evaluations
        Those of the model for the effects, beside those for the indices.
    inputs
        By path, or for a catalogue by its variable's name.
    outputs
        By name as the study file spells it, which has its unit in the summary's `quantities`. An
        output whose effects could not be found is left out, and a problem or a warning says why.
    """

    evaluations: int
    inputs: dict[str, EffectInput]
    outputs: dict[str, OutputEffects]


class AskedOutput(TypedDict):
    """One entry of `outputs`, whether or not it got indices or effects.

    Attributes
    ----------
    rests_on
        The plain outputs from which it is computed.
    blind_to
        Inputs that would move it in a real machine, but that its model does not see.
    better
        Which way is better by what it is, such as a mass or a probability of failure, or empty.
    """

    rests_on: list[str]
    blind_to: list[str]
    better: Literal["higher", "lower", ""]


class SensitivitySummary(TypedDict):
    """The indices of each output that has any, and how they were found.

    Attributes
    ----------
    over
        What was varied: "scatter", "variables" or "both", or "stored" samples.
    groups
        The members of each group of inputs that share an index.
    outputs
        Only plain outputs have indices. With statistics alone it is empty, and `evaluations` is 0.
    effects, asked
        Absent for stored samples, with `effects = false`, and in the results of earlier releases.
    """

    method: MethodTitle
    over: str
    samples: int
    evaluations: int
    confidence: float
    failed_samples: int
    groups: dict[str, list[str]]
    outputs: dict[str, OutputSensitivity]
    effects: NotRequired[EffectsSummary]
    asked: NotRequired[dict[str, AskedOutput]]


def sensitivity_summary(results: Results) -> SensitivitySummary:
    """The stored summary of results that have this section."""
    return cast(SensitivitySummary, results.summary["sensitivity"])
