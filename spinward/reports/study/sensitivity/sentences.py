"""One input's effect on one output, in a designer's words."""

import math

from spinward import units as u
from spinward.reports.study.sensitivity.names import Names, Nature, capitalized, is_b_life
from spinward.reports.study.sensitivity.responses import Response
from spinward.reports.study.sensitivity.targets import Target, has_sign
from spinward.studies.sensitivity.summary import CurvePoint
from spinward.studies.storage.json_values import number

# A slope holds only nearby. Its step is cut by tens until the output moves by no more than this
# share of itself, and the input by no more than so many standard deviations.
_LARGEST_LINEAR_CHANGE = 0.15
_MOST_STANDARD_DEVIATIONS = 5
_USUAL_STEP = 0.01
# A slope that explains less of the bar than this is true, and would mislead.
_LEAST_SHARE_OF_THE_BAR = 0.1
# From this factor on, a finite change is no longer given in per cent.
_LARGE_FACTOR = 2
# Two digits of an estimate tell of a change that is at least this share of it.
_LEAST_ROUGH_CHANGE = 0.25
# A per cent of a per cent could be read two ways, and so could one of a temperature.
_WITHOUT_SHARES = ("%", "K")


def mean_sentence(response: Response, names: Names) -> str:
    """What the input's value does to the target. Empty unless it surely matters."""
    if not response.mean_matters:
        return ""
    if response.is_by_name:
        return _choice_sentence(response, names)
    if response.turn:
        return _turn_sentence(response, names)
    if slope_tells(response):
        return _slope_sentence(response, names)
    return _farthest_point_sentence(response, names)


def slope_tells(response: Response) -> bool:
    """Whether the slope at the design has a sure sign, and is a fair account of the whole bar."""
    slope = response.effects["slope"]
    if slope is None or not has_sign(slope) or response.turn:
        return False
    if not response.has_clear_bar or math.isinf(response.reach):
        return True
    along_the_bar = response.by_slope(slope["value"], _span(response))
    return along_the_bar >= _LEAST_SHARE_OF_THE_BAR * response.reach


def halving_sentence(response: Response, names: Names) -> str:
    """What half the input's scatter does to the target. Empty unless it surely matters."""
    halved = response.effects["halved_scatter"]
    if response.offset_by_scatter_slope:
        return _scatter_slope_sentence(response, names)
    if halved is None or not response.halving_matters:
        return ""
    target = response.target
    subject = f"Halving {scatter_words(response.path, response.given['role'], names)}"
    after = number(halved["value"])
    ratio = after / target.value if target.value > 0 else math.nan
    if _has_percentages(target, names) and 1 / _LARGE_FACTOR < ratio < _LARGE_FACTOR:
        return f"{subject} {_moves(target, ratio > 1, _percent(ratio - 1))}."
    return f"{subject} {_takes(target, after, names)}."


def scatter_words(path: str, role: str, names: Names) -> str:
    """Such as "the scatter of the load", or of what is only not known, "the uncertainty of …"."""
    nature = names.nature(path)
    if role == "built-in" and not names.is_users_own(path):
        return names.the(path)
    noun = "uncertainty" if nature is Nature.KNOWLEDGE else "scatter"
    return f"the {noun} of {names.the(path)}"


def input_text(response: Response, point: CurvePoint, names: Names) -> str:
    """The input's value at a point, with its unit."""
    value = point["input"]
    if isinstance(value, str):
        return value
    if response.given["role"] == "built-in":
        return f"{value:+.2g} σ".replace("-", "−")
    # The ends of a narrow scatter differ only in a late digit.
    span = _span(response)
    digits = 3
    if span and value:
        digits = max(digits, 2 + math.floor(math.log10(abs(value) / span)))
    return names.quantities.text(response.path, value, digits)


def output_text(target: Target, value: float, names: Names, digits: int = 0) -> str:
    """A value of the target, with its unit, and by default its usual number of digits."""
    text = names.quantities.text(target.name, value, digits)
    return f"{text} runs" if is_b_life(target.effects) and math.isfinite(value) else text


def _slope_sentence(response: Response, names: Names) -> str:
    """Such as "1 % more speed costs about 11 % of B1 life", or with units where shares fail."""
    target = response.target
    slope = response.effects["slope"]
    assert slope is not None
    mean = response.given["mean"] or 0.0
    has_shares = response.effects["elasticity"] is not None
    largest_step = _largest_step(response, slope["value"], has_shares)

    if has_shares and mean > 0 and names.quantities.unit(response.path) not in _WITHOUT_SHARES:
        share = min(_USUAL_STEP, _power_of_ten_below(largest_step / mean))
        step = share * mean
        words = names.words(response.path)
        subject = f"{_percent(share)} more {words}"
        if "factor" in words.split():
            subject = f"A {_percent(share)} larger {words}"
    else:
        unit_size = 1 / float(names.quantities.in_units(response.path, [1.0])[0])
        step = unit_size * _power_of_ten_below(min(largest_step, _span(response) / 2) / unit_size)
        subject = f"Adding {_amount(response.path, step, names)} to {names.the(response.path)}"

    change = slope["value"] * step
    if (has_shares or target.logarithmic) and _has_percentages(target, names):
        amount = _percent(change / target.value)
    else:
        amount = _amount(target.name, change, names)
    return f"{subject} {_moves(target, change > 0, f'about {amount}')}."


def _scatter_slope_sentence(response: Response, names: Names) -> str:
    """Such as "Cutting the scatter of the load by 1 % lowers the probability … by about 9 %"."""
    effect = response.effects["scatter_elasticity"]
    assert effect is not None
    elasticity = number(effect["value"])
    share = min(_USUAL_STEP, _power_of_ten_below(_LARGEST_LINEAR_CHANGE / abs(elasticity)))
    scatter = scatter_words(response.path, response.given["role"], names)
    result = _moves(response.target, elasticity < 0, f"about {_percent(elasticity * share)}")
    return f"Cutting {scatter} by {_percent(share)} {result}."


def _largest_step(response: Response, slope: float, has_shares: bool) -> float:
    """The largest step of the input, in SI, over which its slope may be quoted."""
    target = response.target
    steps = [_span(response) or math.inf]
    if not response.has_range:
        steps = [_MOST_STANDARD_DEVIATIONS * response.given["std"] or math.inf]
    is_probability = target.effects["statistic"] == "probability"
    room = min(target.value, 1 - target.value) if is_probability else abs(target.value)
    if room > 0 and (has_shares or target.logarithmic):
        steps.append(_LARGEST_LINEAR_CHANGE * room / abs(slope))
    return min(steps)


def _span(response: Response) -> float:
    """The length of the input's bar, in the input's own SI unit."""
    ends = (response.effects["at_low"], response.effects["at_high"])
    values = [end["input"] for end in ends if end and not isinstance(end["input"], str)]
    if len(values) < len(ends):
        return 2 * response.given["std"] or abs(response.given["mean"] or 0.0)
    return abs(float(values[1]) - float(values[0]))


def _power_of_ten_below(limit: float) -> float:
    if not 0 < limit < math.inf:
        return 1.0
    return float(10.0 ** math.floor(math.log10(limit) + 1e-9))


def _turn_sentence(response: Response, names: Names) -> str:
    assert response.turn is not None
    target = response.target
    before, middle, after = (
        f"{output_text(target, number(point['output']), names)} at "
        f"{input_text(response, point, names)}"
        for point in response.turn
    )
    subject = capitalized(names.the(response.path))
    return f"{subject} acts both ways: {target.words} is {before}, {middle} and {after}."


def _choice_sentence(response: Response, names: Names) -> str:
    target = response.target
    least, most = (
        f"{output_text(target, number(point['output']), names)} with {point['input']}"
        for point in (
            min(response.points, key=response.offset),
            max(response.points, key=response.offset),
        )
    )
    subject = capitalized(names.the(response.path))
    return f"{subject} takes {target.words} from {least} to {most}."


def _farthest_point_sentence(response: Response, names: Names) -> str:
    point = max(response.points, key=lambda point: abs(response.sure_offset(point)))
    subject = f"Moving {names.the(response.path)} to {input_text(response, point, names)}"
    return f"{subject} {_takes(response.target, number(point['output']), names)}."


def _has_percentages(target: Target, names: Names) -> bool:
    """A share of what is negative, or is itself in per cent, could be read two ways."""
    return target.value > 0 and names.quantities.unit(target.name) != "%"


def _moves(target: Target, rises: bool, amount: str) -> str:
    """Only what is good to have is gained or lost. A probability or a mass rises and falls."""
    if target.merit > 0:
        return f"{'gains' if rises else 'costs'} {amount} of {target.words}"
    return f"{'raises' if rises else 'lowers'} {target.words} by {amount}"


def _takes(target: Target, after: float, names: Names) -> str:
    verb = "raises" if after > target.value else "lowers"
    before_text = output_text(target, target.value, names)
    after_text = output_text(target, after, names)
    if target.effects["statistic"] != "nominal" and math.isfinite(after):
        after_text = f"about {_rough_text(target, after, names)}"
    return f"{verb} {target.words} from {before_text} to {after_text}"


def _rough_text(target: Target, value: float, names: Names) -> str:
    """A changed value to two digits, unless that would blur the change or round it to certainty."""
    if abs(value - target.value) < _LEAST_ROUGH_CHANGE * abs(value):
        return output_text(target, value, names)
    if target.effects["statistic"] == "probability" and value < 0.5:
        return output_text(target, float(f"{value:.2g}"), names)
    return output_text(target, value, names, digits=2)


def _percent(share: float) -> str:
    return f"{u.digits(abs(100 * share), 2)} %"


def _amount(name: str, change: float, names: Names) -> str:
    """The size of a change, in the unit of the quantity."""
    size = u.digits(abs(float(names.quantities.in_units(name, [change])[0])), 2)
    unit = names.quantities.unit(name)
    if unit == "%":
        unit = "percentage point" if size == "1" else "percentage points"
    return f"{size} {unit}".strip()
