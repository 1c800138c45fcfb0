"""What to do first: the input to move, and the scatter to narrow."""

import math

from spinward.reports.study.sensitivity.advice import Action, Advice, is_lever
from spinward.reports.study.sensitivity.names import Names, Nature, capitalized, some_of
from spinward.reports.study.sensitivity.responses import Response
from spinward.reports.study.sensitivity.sentences import input_text, slope_tells
from spinward.reports.study.sensitivity.targets import Target
from spinward.studies.sensitivity.summary import CurvePoint
from spinward.studies.storage.json_values import number


def next_step(advice: Advice, target: Target) -> str:
    """One sentence, for the target that leads the report."""
    names = advice.names
    steps = [_change_step(advice, target)]
    scatter = scatter_to_narrow(advice, target)
    if scatter:
        steps.append(narrowing_step(scatter.path, scatter.given["role"] == "built-in", names))
    if not any(steps):
        return _step_without_a_gain(advice, target)
    return capitalized("; then ".join(filter(None, steps))) + "."


def levers(advice: Advice, target: Target) -> list[Response]:
    """What the designer sets, and matters: the variables by their bars, then others by slope."""
    responses = advice.responses[target.name].values()
    found = [each for each in responses if each.mean_matters and is_lever(each, advice.names)]
    variables = [response for response in found if response.has_range]
    others = [response for response in found if not response.has_range]
    return variables + sorted(others, key=_elasticity, reverse=True)


def scatter_to_narrow(advice: Advice, target: Target) -> Response | None:
    """The input whose scatter counts most, of those that it would surely help to narrow."""
    responses = advice.responses[target.name].values()
    shares = {each.path: each.share_of_scatter.value for each in responses if each.share_of_scatter}
    halved = [each for each in responses if each.halving_matters or each.offset_by_scatter_slope]
    gains = {each.path: _gain_by_halving(each) for each in halved}
    ranking = shares or {path: gain for path, gain in gains.items() if gain > 0}
    if not ranking:
        return None
    return advice.responses[target.name][max(ranking, key=ranking.__getitem__)]


def narrowing_step(path: str, is_score: bool, names: Names) -> str:
    """What narrows an input's scatter, as a clause in the imperative."""
    name = names.the(path)
    nature = names.nature(path)
    if nature is Nature.KNOWLEDGE and is_score:
        return f"narrow {name} with more data"
    return {
        Nature.SETTING: f"tighten the tolerance on {name}",
        Nature.USE: f"limit the scatter of {name}",
        Nature.PARTS: f"test parts to check {name}, and narrow it by material and finish",
        Nature.KNOWLEDGE: f"measure {name} better, by tests",
        Nature.UNKNOWN: f"narrow the scatter of {name}, by tighter control or by measuring it",
    }[nature]


def _elasticity(response: Response) -> float:
    elasticity = response.effects["elasticity"]
    return abs(number(elasticity["value"])) if elasticity else 0.0


def _gain_by_halving(response: Response) -> float:
    """Where no direction is the better one, any change counts."""
    halved = response.effects["halved_scatter"]
    offset = response.offset_by_scatter_slope
    if halved:
        offset = response.target.offset(number(halved["value"]))
    return response.target.aim * offset if response.target.aim else abs(offset)


def _change_step(advice: Advice, target: Target) -> str:
    """The change that helps the target most, with what it costs the other targets."""
    names = advice.names
    candidates = levers(advice, target)
    is_conditional = not candidates
    if is_conditional:
        responses = advice.responses[target.name].values()
        own = [each for each in responses if names.nature(each.path) is Nature.UNKNOWN]
        candidates = [each for each in own if each.mean_matters and target.aim]
    if candidates and not target.aim:
        return f"to move {target.words}, change {names.the(candidates[0].path)}"

    moves = [(response, _best_point(response)) for response in candidates]
    helpful = [(response, point) for response, point in moves if point is not None]
    if not helpful:
        return ""
    # A variable's gain is known over its range. The other inputs keep their order.
    over_range = [move for move in helpful if move[0].has_range]
    over_range.sort(key=lambda move: -_gain(*move))
    response, point = (over_range or helpful)[0]

    step = _move_words(response, point, names)
    if is_conditional:
        step += " if you can set it"
    if not target.merit:
        step = f"to {'raise' if target.aim > 0 else 'lower'} {target.words}, {step}"
    harmed = []
    for other in advice.targets:
        if other is not target and _harms(advice.responses[other.name].get(response.path), point):
            harmed.append(other.words)
    if harmed:
        return f"{step}, though that worsens {some_of(harmed)}"
    return step if is_conditional else f"{step}, if other limits allow"


def _gain(response: Response, point: CurvePoint) -> float:
    """At a point without a value, it is what the slope predicts."""
    offset = response.offset(point)
    slope = response.effects["slope"]
    if math.isnan(offset) and slope:
        distance = float(point["input"]) - (response.given["mean"] or 0.0)
        return response.by_slope(slope["value"], distance)
    return response.target.aim * offset


def _move_words(response: Response, point: CurvePoint, names: Names) -> str:
    name = names.the(response.path)
    if response.is_by_name:
        return f"try {point['input']} for {name}"
    if response.turn or response.given["mean"] is None:
        return f"try {name} at {input_text(response, point, names)}"
    return f"{'raise' if _is_above(response, point) else 'lower'} {name}"


def _best_point(response: Response) -> CurvePoint | None:
    """The computed point at which the target is best, if it is surely better than the design."""
    merit = response.target.aim
    if not response.points:
        return None
    best = max(response.points, key=lambda point: merit * response.offset(point))
    gain = merit * response.offset(best)
    if merit * response.sure_offset(best) > response.target.small:
        return best
    slope = response.effects["slope"]
    if gain > 0 and slope and slope_tells(response):
        agrees = (merit * slope["value"] > 0) == _is_above(response, best)
        return best if agrees else None
    if slope and slope_tells(response):
        # The better side may have no values, as where a failure becomes too rare to count.
        end = response.effects["at_high" if merit * slope["value"] > 0 else "at_low"]
        if end and math.isnan(response.offset(end)):
            return end
    return None


def _is_above(response: Response, point: CurvePoint) -> bool:
    return float(point["input"]) > (response.given["mean"] or 0.0)


def _harms(response: Response | None, move: CurvePoint) -> bool:
    """Whether the move to a point makes another target worse, by the nearest point that it has."""
    if response is None or not response.mean_matters or not response.points:
        return False

    def distance(point: CurvePoint) -> float:
        if isinstance(move["input"], str) or response.given["mean"] is None:
            return 0.0 if point["input"] == move["input"] else math.inf
        is_on_that_side = _is_above(response, point) == _is_above(response, move)
        if not is_on_that_side or point["input"] == response.given["mean"]:
            return math.inf
        return abs(float(point["input"]) - move["input"])

    nearest = min(response.points, key=distance)
    if distance(nearest) == math.inf:
        return False
    is_sure = bool(response.sure_offset(nearest)) or slope_tells(response)
    return is_sure and response.target.merit * response.offset(nearest) < 0


def _step_without_a_gain(advice: Advice, target: Target) -> str:
    responses = advice.responses[target.name].values()
    if levers(advice, target):
        return (
            f"No change of one input was found to improve {target.words}: widen the ranges, or "
            "search them together with [optimize]."
        )
    for response in responses:
        if response.mean_matters:
            return f"Check the value of {advice.names.the(response.path)}, on which it rests most."
    if Action.UNDECIDED in advice.lists:
        return f"See why inputs are listed as “{Action.UNDECIDED.value}”, and run the study again."
    return "Add the inputs that you can set to [variables], and run the study again."
