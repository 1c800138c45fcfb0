import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spinward import InputError
from spinward.models.evaluation import find_outputs
from spinward.studies.problem.constraints import is_met, violation
from spinward.studies.problem.expressions import measures_in, parse_condition
from tests.support import example, one

MACHINE = one(example("swing-bucket"))
VALUES = {
    "mounts.sag": np.array([1e-3, 2e-3, 3e-3, np.nan]),
    "life.cycles": np.array([10, 1000, 10, 1000.0]),
    "containment.thickness": np.array([2e-3, 2e-3, 2e-3, 2e-3]),
}


def parse(text):
    return parse_condition(text, lambda name: find_outputs(MACHINE, [name])[name])


@pytest.mark.parametrize(
    ("text", "met"),
    [
        ("mounts.sag <= 2 mm", [1, 1, 0, 0]),
        ("mounts.sag<2mm", [1, 0, 0, 0]),
        ("0.2 cm < mounts.sag", [0, 0, 1, 0]),
        ("mounts.sag >= containment.thickness", [0, 1, 1, 0]),
        ("mounts.sag < 2 mm or life.cycles > 100", [1, 1, 0, 0]),
        ("mounts.sag > 2 mm or mounts.sag > 0 and life.cycles > 100", [0, 1, 1, 0]),
        ("(mounts.sag > 2 mm or mounts.sag > 0) and (life.cycles > 100)", [0, 1, 0, 0]),
    ],
)
def test_conditions(text, met):
    assert list(is_met(parse(text), VALUES)) == met


def test_a_violation_grows_with_the_shortfall_also_across_zero():
    values = {"separation.margin": np.array([0.2, 0.1, -0.1, -0.5, -np.inf])}
    missed = violation(parse("separation.margin >= 15 %"), values, values)
    assert missed[0] == 0
    assert (np.diff(missed) > 0).all()
    assert np.isfinite(missed).all()


def test_a_statistic_has_one_spelling():
    (measure,) = measures_in(parse("quantile( life.cycles,1 % ) > 1e3"))
    assert measure.name == "quantile(life.cycles, 0.01)"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("mounts.sag <= 2", "no unit"),
        ("mounts.sag <= 2 kg", "a length"),
        ("mounts.sag == 2 mm", "expected a comparison"),
        ("mounts.sag => 2 mm", "expected a comparison"),
        ("1 mm < mounts.sag < 2 mm", "Join several"),
        ("mounts.sag < life.cycles", "compares length with number"),
        ("separation.margin > 15", '"15 %"'),
        ("quantile(life.cycles, 5) > 1", "below 1"),
        ("quantile(life.cycles) > 1", "add a probability"),
        ("quantil(life.cycles, 0.1) > 1", 'mean "quantile"'),
        ("mean(std(life.cycles)) > 1", "cannot hold another"),
        ("probability(life.cycles < 5) < 5", "0 to 1"),
        ("mean(life.cycles > 1", "brackets"),
        ("1 < 2", "names no output"),
        ("__import__('os') > 1", "no statistic"),
    ],
)
def test_errors(text, words):
    with pytest.raises(InputError, match=words):
        parse(text)


WORDS = ["(", ")", " and ", " or ", "<", ">=", ",", "0.5", "life.cycles", "mean", "probability"]


@settings(max_examples=400)
@given(st.lists(st.sampled_from([*WORDS, "life.cycles<1"]), max_size=7).map("".join))
def test_any_text_gives_a_condition_or_our_own_error(text):
    try:
        condition = parse(text)
    except InputError:
        return
    assert measures_in(condition)
