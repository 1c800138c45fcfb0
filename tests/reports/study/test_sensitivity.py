"""What a sensitivity report says, against models whose effects have closed forms."""

import re
from copy import deepcopy
from dataclasses import replace
from html import unescape

import numpy as np
import pytest

import spinward
from spinward import examples, load_results, load_study, run_study
from spinward.reports.formatting import Quantities
from spinward.reports.kind_report import ReportContext
from spinward.reports.page import render
from spinward.reports.plain_text import text_lines
from spinward.reports.study.sensitivity import REPORT
from spinward.reports.study.sensitivity.advice import Action, advice_of
from spinward.reports.study.sensitivity.names import Names, Nature
from spinward.reports.study.sensitivity.preferences import merit_of
from tests.support import DATA, example, study, write_csv


def normal(mean, std):
    return {"distribution": "normal", "mean": mean, "std": std}


def scatter(cov, distribution="normal"):
    return {"distribution": distribution, "cov": cov}


def run(model, outputs, *, settings=None, **tables):
    sensitivity = {"outputs": outputs, "samples": 1024, **(settings or {})}
    document = {**tables, "sensitivity": sensitivity}
    return run_study(load_study(document, model=lambda d: d.assign(**model(d))), jobs=1)


def context_of(results):
    return ReportContext(results, Quantities(results.summary))


def lists_of(results):
    """The sentences about each input's path, under each action."""
    lists = advice_of(context_of(results)).lists
    return {
        action: {entry.label.path: " ".join(entry.sentences) for entry in lists.get(action, ())}
        for action in Action
    }


def screen_of(results):
    return REPORT.first_screen(context_of(results))


def terminal_of(results):
    return "\n".join(text_lines(REPORT.terminal(context_of(results))))


@pytest.fixture(scope="module")
def shipped():
    return run_study(load_study(examples.path("life-and-margin")), jobs=1)


@pytest.fixture(scope="module")
def resistance_and_load():
    uncertain = {"R": normal(200, 20), "S": normal(100, 10), "idle": normal(5, 1)}
    return run(lambda d: {"g": d["R"] - d["S"]}, ["probability(g < 0)"], uncertain=uncertain)


def test_the_example_sorts_its_inputs(shipped):
    lists = lists_of(shipped)
    variables = {"operation.speed", "bucket.wall_scale", "containment.thickness"}
    assert lists[Action.CHANGE].keys() == variables
    assert {"bucket.load", "bucket.fatigue_score"} <= lists[Action.CONTROL].keys()
    assert lists[Action.MEASURE].keys() == {"bucket.concentration", "containment.model_factor"}
    assert "mounts.stiffness" in lists[Action.IGNORE]
    # The shell does nothing for the first output, and much for the second.
    assert "B1" not in lists[Action.CHANGE]["containment.thickness"]
    assert "lowers the probability" in lists[Action.CHANGE]["containment.thickness"]


def test_the_example_opens_with_what_to_do(shipped):
    screen = screen_of(shipped)
    assert re.match(r"1 % more top running speed costs about \d+ % of B1 life\.", screen.finding)
    assert screen.next_step.startswith("Lower the top running speed")
    assert screen.panel.name == "tornado.quantile(life.cycles, 0.01)"
    assert screen.finding.partition(". ")[0] in terminal_of(shipped)
    page = render(shipped)
    assert page.index('id="sensitivity"') < page.index('id="machine"')


def test_the_example_explains_its_figures(shipped):
    screen = screen_of(shipped)
    assert re.search(r"to about \d\d,000 runs\.$", screen.finding)
    assert screen.key_figures[0].note.startswith("The life by which 1 % have failed.")
    assert "To change: top running speed and 2 more." in screen.key_figures[-1].note
    assert "named above" not in screen.panel.note


def test_a_parts_score_is_a_weak_or_strong_part_and_leads_by_its_bar(tmp_path):
    tables = {
        "uncertain": {"operation.speed": scatter(0.005)},
        "sensitivity": {"outputs": ["life.cycles"], "samples": 256},
    }
    results = run_study(study(tmp_path, example("long-life-bucket"), **tables), jobs=1)
    screen = screen_of(results)
    assert screen.finding.startswith("The scatter of the bucket's fatigue life causes")
    assert "1 % more top running speed" in screen.finding
    assert screen.panel.note.endswith("because you can set it. Its bar spans only its scatter.")
    words = "eak or strong part: the bucket's fatigue life"
    assert f"Moved most by a w{words}." in screen.key_figures[0].note

    figure = screen.panel.figure
    tick = figure.layout.yaxis.ticktext[0]
    assert unescape(tick.replace("<br>", " ")) == f"W{words}"
    assert figure.layout.meta["paths"][tick] == "bucket.fatigue_score"
    low, high = figure.data
    assert (low.text[0], high.text[0]) == ("weaker", "stronger")
    assert low.x[0] < 0 < high.x[0]


def test_a_large_elasticity_gets_a_small_step(resistance_and_load):
    """R's is −41.8, and yet Φ(−102 / √500) is only 34 % below Φ(−100 / √500)."""
    lists = lists_of(resistance_and_load)
    text = lists[Action.NARROW]["R"]
    change = re.search(r"0\.1 % more “R” lowers the probability that g < 0 by about (\S+) %", text)
    assert float(change[1]) == pytest.approx(4.1, abs=0.25)
    assert "cost" not in text
    assert list(lists[Action.IGNORE]) == ["idle"]
    assert "raise “R” if you can set it" in screen_of(resistance_and_load).next_step


def test_an_interval_across_zero_gives_no_direction_and_no_pardon(resistance_and_load):
    summary = deepcopy(resistance_and_load.summary)
    effects = summary["sensitivity"]["effects"]["outputs"]["probability(g < 0)"]["inputs"]["S"]
    effects["slope"]["low"] = -effects["slope"]["high"]
    effects["halved_scatter"]["high"] = 1e-3
    for point in (effects["at_low"], effects["at_high"], *effects["curve"]):
        point["interval"] = [1e-9, 1e-3]
    lists = lists_of(replace(resistance_and_load, summary=summary))
    assert "S" not in lists[Action.NARROW]
    assert "is not resolved" in lists[Action.UNDECIDED]["S"]


def test_halving_a_scatter():
    """The 1 % quantile of N(100, 10) is 76.74, and that of N(100, 5) is 15 % more."""
    results = run(lambda d: {"y": d["x"]}, ["quantile(y, 0.01)"], uncertain={"x": normal(100, 10)})
    sentence = "Halving the scatter of “x” raises the 1 % quantile of “y” by 15 %."
    assert screen_of(results).finding.endswith(sentence)


@pytest.mark.parametrize(
    ("model", "bounds", "sentence"),
    [
        (lambda x: x**-3, (1, 3), "1 % more “x” lowers “y” by about 3 %."),
        (lambda x: x**200, (0.99, 1.01), "0.01 % more “x” raises “y” by about 2 %."),
        (lambda x: 5 + 3 * x, (-1, 1), "Adding 1 to “x” raises “y” by about 3 mm."),
        (lambda x: 4 - 2 * x, (1.5, 2.5), "Adding 0.1 to “x” lowers “y” by about 0.2 mm."),
        (lambda x: -10 - x, (4, 6), "1 % more “x” lowers “y” by about 0.05 mm."),
        (lambda x: 1 + np.maximum(x - 3, 0), (0, 4), "Moving “x” to 4 raises “y” from 1 mm"),
        (lambda x: 1 + (x - 1.2) ** 2, (0, 2), "“x” acts both ways: “y” is 2.44 mm at 0,"),
    ],
)
def test_the_sentence_fits_the_shape_of_the_effect(model, bounds, sentence):
    variables = {"x": dict(zip(("min", "max"), bounds, strict=True))}
    results = run(lambda d: {"y [mm]": model(d["x"])}, ["y"], variables=variables)
    assert lists_of(results)[Action.CHANGE]["x"].startswith(sentence)


def test_noise_in_a_bar_is_not_stated_and_interactions_count():
    """In Ishigami's function, no shift of b or c moves the mean, and c acts only through a."""

    def ishigami(d):
        return {"y": np.sin(d["a"]) * (1 + 0.1 * d["c"] ** 4) + 7 * np.sin(d["b"]) ** 2}

    uniform = {"distribution": "uniform", "min": -np.pi, "max": np.pi}
    lists = lists_of(run(ishigami, ["y"], uncertain=dict.fromkeys("abcd", uniform)))
    assert list(lists[Action.IGNORE]) == ["d"]
    assert "has a part in" in lists[Action.NARROW]["c"]
    assert "mean" not in lists[Action.NARROW]["b"] + lists[Action.NARROW]["c"]


@pytest.mark.parametrize("method", ["sobol", "morris"])
def test_variables_that_act_only_together_are_not_ignored(method):
    variables = {name: {"min": -1, "max": 1} for name in "abcd"}
    results = run(
        lambda d: {"y": 5 + d["c"] + 3 * d["a"] * d["b"]},
        ["y"],
        variables=variables,
        settings={"method": method},
    )
    lists = lists_of(results)
    assert lists[Action.UNDECIDED].keys() == {"a", "b"}
    assert list(lists[Action.IGNORE]) == ["d"]


def test_a_statistic_alone_clears_no_variable():
    results = run(
        lambda d: {"y": d["x"] + d["a"] * d["b"]},
        ["quantile(y, 0.1)"],
        variables={name: {"min": -1, "max": 1} for name in "ab"},
        uncertain={"x": normal(5, 1)},
    )
    assert lists_of(results)[Action.UNDECIDED].keys() == {"a", "b"}


def test_a_narrow_scatter_does_not_hide_a_strong_input():
    uncertain = {"wide": normal(10, 2), "narrow": normal(10, 1e-4)}
    results = run(lambda d: {"y": d["wide"] * d["narrow"] ** 2}, ["y"], uncertain=uncertain)
    assert "raises the mean “y” by about 0.002 %" in lists_of(results)[Action.NARROW]["narrow"]


def test_an_input_that_the_model_does_not_see_is_not_ignored(tmp_path):
    uncertain = {"bucket.radius": scatter(0.02), "bucket.load": scatter(0.02)}
    plan = {"outputs": ["quantile(life.cycles, 0.1)"], "effect_samples": 256}
    results = run_study(study(tmp_path, uncertain=uncertain, sensitivity=plan), jobs=1)
    lists = lists_of(results)
    assert "does not see it" in lists[Action.UNDECIDED]["bucket.radius"]
    assert "bucket.radius" not in lists[Action.IGNORE]


def test_a_choice_and_a_trade_off(tmp_path):
    variables = {
        "containment.thickness": {"min": "5 mm", "max": "20 mm"},
        "containment.material": {"choices": ["S235", "S355"]},
    }
    plan = {"outputs": ["containment.margin", "containment.mass"], "samples": 64}
    results = run_study(study(tmp_path, variables=variables, sensitivity=plan), jobs=1)
    step = "Raise the thickness of the shell, though that worsens the shell mass."
    assert screen_of(results).next_step == step
    material = lists_of(results)[Action.CHANGE]["containment.material"]
    assert re.search(r"from \S+ with S235 to \S+ with S355", material)

    figures = spinward.figures(results)
    low, high = figures["tornado.containment.mass"].data
    ring = 7850 * np.pi * 0.15 * (2 * 0.22 * np.array([0.005, 0.02]) + np.array([0.005, 0.02]) ** 2)
    assert [low.base + low.x[0], high.base + high.x[0]] == pytest.approx(ring, rel=0.01)
    curve = figures["curve.containment.mass.containment.thickness"]
    assert curve.layout.xaxis.title.text.endswith("[mm]")
    assert [curve.data[0].x[0], curve.data[0].x[-1]] == pytest.approx([5, 20])
    assert "sensitivity.containment.margin" in figures


@pytest.mark.parametrize(
    ("path", "nature"),
    [
        ("containment.thickness", Nature.SETTING),
        ("bucket.load_mismatch", Nature.USE),
        ("body.hub.eccentricity", Nature.USE),
        ("bucket.fatigue_score", Nature.PARTS),
        ("materials.7075-T73.yield_strength", Nature.KNOWLEDGE),
        ("mounts.loss_factor", Nature.KNOWLEDGE),
        ("a column of mine", Nature.UNKNOWN),
    ],
)
def test_the_nature_of_an_input(shipped, path, nature):
    assert Names(context_of(shipped)).nature(path) is nature


@pytest.mark.parametrize(
    ("sections", "merit"),
    [
        ({}, 0),
        ({"optimize": {"objectives": {"y": "maximize"}}}, 1),
        ({"optimize": {"requirements": {"y <= 2 mm": ["y"]}}}, -1),
        ({"optimize": {"requirements": {"y <= 2 mm": ["y"], "y >= 1 mm": ["y"]}}}, 0),
        ({"sweep": {"missed": {"y>=1": 0}}}, 1),
        ({"reliability": {"failure": "y < 0"}}, 1),
    ],
)
def test_a_study_can_say_which_way_is_better(sections, merit):
    effects = {"statistic": "mean", "of": "y", "better": ""}
    assert merit_of({"sensitivity": {}, **sections}, "mean(y)", effects) == merit


def test_without_effects_the_shares_lead():
    """The shares of 3 a + b are 90 % and 10 %."""
    results = run(
        lambda d: {"y": 3 * d["a"] + d["b"]},
        ["y"],
        uncertain={"a": normal(1, 1), "b": normal(1, 1)},
        settings={"effects": False},
    )
    screen = screen_of(results)
    assert screen.finding == "“a” causes about 90 % of the variance of “y”."
    assert screen.next_step.startswith("Narrow the scatter of “a”")
    assert screen.panel.name == "sensitivity.y"
    assert "Can be ignored" not in render(results)


def test_a_folder_of_the_first_release_claims_no_more_than_it_knows():
    screen = screen_of(load_results(DATA / "format-1"))
    assert "capacity seems to matter most for the containment margin" in screen.finding
    assert screen.next_step.startswith("Raise sensitivity.samples")


def test_stored_samples(tmp_path):
    a, b = np.random.default_rng(1).random((2, 4000))
    write_csv(tmp_path / "s.csv", "a,b,y", zip(a, b, a + 0.1 * b, strict=True))
    plan = {"outputs": ["y"], "stored": "s.csv"}
    results = run_study(study(tmp_path, example("swing-bucket"), sensitivity=plan), jobs=1)
    assert screen_of(results).finding == "“a” matters most for “y”."


def test_a_member_of_a_group_that_matters_is_not_cleared():
    results = run(
        lambda d: {"y": 10 + d["a"]},
        ["y"],
        uncertain={name: normal(1, 1) for name in "abc"},
        settings={"groups": {"pair": ["a", "b"]}},
    )
    lists = lists_of(results)
    assert "the group “pair”" in lists[Action.UNDECIDED]["b"]
    assert list(lists[Action.IGNORE]) == ["c"]


def test_markup_in_a_name_reaches_the_terminal_as_text(spinward, tmp_path):
    name = "[red]<b>x[/red]"
    machine = example("pico21")
    machine["bearing"][1]["name"] = name
    uncertain = {f"bearing.{name}.stiffness": scatter(0.3, "lognormal")}
    plan = {"outputs": [f"bearing.{name}.force"], "samples": 64}
    study(tmp_path, machine, uncertain=uncertain, sensitivity=plan)
    assert f"bearing “{name}”" in spinward("run", "study.toml", "--out", "out").out
