"""What a sensitivity report says of near certain and near impossible events, and in which units."""

import re

import pytest
from scipy.stats import norm

from spinward import figures, load_results, run_study
from spinward.reports.page import render
from spinward.reports.study.sensitivity.advice import Action
from spinward.reports.study.sensitivity.names import opposite_words
from tests.reports.study.test_sensitivity import (
    lists_of,
    normal,
    run,
    screen_of,
    terminal_of,
)
from tests.support import example

FEW = {"effect_samples": 256}


def margin(designs):
    return {"g": designs["R"] - designs["S"]}


def uniform(low, high):
    return {"distribution": "uniform", "min": low, "max": high}


@pytest.mark.parametrize("resistance", [160, 234, 300])
def test_a_reliability_is_told_as_a_probability_of_failure(resistance, tmp_path):
    """At 300 it is 1 − 2e-19, which rounds to 1."""
    uncertain = {"R": normal(resistance, 20), "S": normal(100, 10), "idle": normal(5, 1)}
    run(margin, ["probability(g > 0)"], uncertain=uncertain, settings=FEW).save(tmp_path / "out")
    results = load_results(tmp_path / "out")
    index = (resistance - 100) / 500**0.5
    stated = re.search(r"Probability that g ≤ 0: (\S+)", terminal_of(results))
    assert float(stated[1]) == pytest.approx(norm.sf(index), rel=0.1, abs=0)
    lists = lists_of(results)
    assert list(lists[Action.IGNORE]) == ["idle"]
    assert "more “S” raises the probability that g ≤ 0" in lists[Action.NARROW]["S"]
    assert screen_of(results).next_step.startswith("To lower the probability that g ≤ 0, raise “R”")
    assert results.effects.set_index("input").loc["R", "elasticity"] > 0


@pytest.mark.parametrize(
    ("condition", "opposite"),
    [("g >= 1", "g < 1"), ("a < b", "a ≥ b"), ("g > 0 or h > 0", "(g > 0 or h > 0) does not hold")],
)
def test_the_words_for_an_opposite_event(condition, opposite):
    assert opposite_words(f"the probability that {condition}") == f"the probability that {opposite}"


@pytest.mark.parametrize(("condition", "end"), [("g < 0", 0), ("g > 0", 1), ("g > 9", 0)])
def test_an_event_that_is_never_or_always_seen_says_which(condition, end):
    uncertain = {"R": uniform(4, 5), "S": uniform(1, 2)}
    results = run(margin, [f"probability({condition})"], uncertain=uncertain, settings=FEW)
    assert f"so it is {end} as far as can be told" in screen_of(results).finding


def test_a_scatter_whose_half_ends_all_failures_is_one_to_narrow():
    """P = d² / (2 a b) for widths a = 20 and b = 10 and an overlap d = 1.

    So the elasticities by the widths are a / d − 1 = 19 and b / d − 1 = 9.
    """
    uncertain = {"R": uniform(109, 129), "S": uniform(100, 110)}
    results = run(margin, ["probability(g < 0)"], uncertain=uncertain, settings=FEW)
    for name, step, change in [("R", "0.1", 1.9), ("S", "1", 9)]:
        pattern = rf"Cutting the scatter of “{name}” by {step} % lowers .*? by about (\S+) %"
        stated = re.search(pattern, lists_of(results)[Action.NARROW][name])
        assert float(stated[1]) == pytest.approx(change, rel=0.1)
    assert "then narrow the scatter of “R”" in screen_of(results).next_step


@pytest.mark.parametrize(("sign", "verb"), [(1, "raise"), (-1, "lower")])
def test_a_move_that_ends_all_failures_is_advised(sign, verb):
    results = run(
        lambda d: {"g": 109 + sign * d["x"] - d["S"]},
        ["probability(g < 0)"],
        uncertain={"S": uniform(100, 110)},
        variables={"x": {"min": -8, "max": 8}},
        settings=FEW,
    )
    assert f"{verb} “x”" in screen_of(results).next_step


def test_a_temperature_and_an_offset_move_by_units_and_a_probability_by_shares():
    """With β = 10 / √18, one kelvin changes P by φ(β) / (√18 Φ(−β)) = 63 % of itself."""
    uncertain = {"air": normal("300 K", "3 K"), "error": normal("0 K", "3 K")}
    results = run(
        lambda d: {"T [K]": d["air"] + d["error"]},
        ["probability(T > 310 K)"],
        uncertain=uncertain,
        settings=FEW,
    )
    for name, text in lists_of(results)[Action.NARROW].items():
        stated = re.search(rf"Adding 0\.1 K to “{name}” raises .*? by about (\S+) %", text)
        assert float(stated[1]) == pytest.approx(6.3, rel=0.1)
    assert len(lists_of(results)[Action.NARROW]) == 2


def test_the_terminal_keeps_the_first_output_and_says_nothing_twice():
    outputs = ["mean(y)", "y", "quantile(y, 0.01)", "std(y)"]
    results = run(lambda d: {"y": d["x"] ** 2}, outputs, uncertain={"x": normal(5, 1)})
    lines = terminal_of(results).splitlines()
    assert len(lines) == len(set(lines))
    assert any("1 % more “x” raises the mean “y” by about 1.9 %" in line for line in lines)


def test_an_unresolved_effect_is_not_blamed_on_a_mean_of_zero():
    uncertain = {"R": normal(0, 1), "S": normal(-5, 1)}
    results = run(margin, ["mean(g)"], uncertain=uncertain, settings=FEW)
    effects = results.summary["sensitivity"]["effects"]["outputs"]["mean(g)"]["inputs"]["R"]
    effects["slope"]["low"] = -1.0
    for point in (effects["at_low"], effects["at_high"], *effects["curve"]):
        point["interval"] = [0.0, 10.0]
    assert lists_of(results)[Action.UNDECIDED]["R"].endswith("More samples may settle it.")
    assert "Its mean is 0" in render(results)


def test_a_b_life_has_its_unit_on_every_axis():
    name = "quantile(life.cycles, 0.01)"
    document = {
        "machine": example("swing-bucket"),
        "uncertain": {"bucket.load": {"distribution": "normal", "cov": 0.02}},
        "sensitivity": {"outputs": [name], **FEW},
    }
    drawn = figures(run_study(document, jobs=1))
    assert drawn[f"tornado.{name}"].layout.xaxis.title.text == "B1 life [runs]"
    assert drawn[f"curve.{name}.bucket.load"].layout.yaxis.title.text == "B1 life [runs]"
