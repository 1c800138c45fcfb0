"""Paths in plain words: distinct, with the path on hover, and never in place of a key to type."""

import re

import pytest

from spinward import examples, load_machine, load_results
from spinward.caveats import CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.evaluation import available_outputs
from spinward.reports.components import FirstScreen, Label, Page, alerts
from spinward.reports.formatting import Quantities
from spinward.reports.html import fill
from spinward.reports.labels.labeller import Labeller
from spinward.reports.opening import opening_section
from tests.support import DATA

DESCRIPTIONS = {
    "mounts.stiffness": "Radial stiffness",
    "bearing.lower.stiffness": "Radial stiffness",
    "bearing.<b>.$x$.stiffness": "Radial stiffness",
    "materials.1.4301.fatigue.scatter": "Standard deviation of log10 life",
    "life.cycles": "Rotor life in runs",
    "case.hot.mounts.sag": "Sag of the mounts under that weight, case hot",
    "Drag": "Drag",
    "first.mass": "Mass",
    "second.mass": "Mass",
}
LABELLER = Labeller(DESCRIPTIONS)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("mounts.stiffness", "Stiffness of the mounts"),
        ("bearing.lower.stiffness", "Stiffness of bearing “lower”"),
        ("bearing.<b>.$x$.stiffness", "Stiffness of bearing “<b>.$x$”"),
        ("materials.1.4301.fatigue.scatter", "Scatter in the fatigue law of 1.4301"),
        ("case.hot.mounts.sag", "Sag of the mounts, case hot"),
        ("quantile(life.cycles, 0.01)", "Rotor life in runs, 1 % quantile"),
        ("mean(least(life.cycles))", "Rotor life in runs (lowest case), mean"),
        ("probability(life.cycles <= 1_000)", "Probability that rotor life in runs ≤ 1,000"),
        ("probability(Drag > 2 N)", "Probability that Drag > 2 N"),
        ("first.mass", "Mass (first.mass)"),
        ("unknown", "unknown"),
    ],
)
def test_a_label(name, words):
    label = LABELLER.label(name)
    assert (label, label.path) == (words, name)


@pytest.mark.parametrize(
    "name", ["swing-bucket", "bench-centrifuge", "fixed-angle", "auto-balancer", "hydraulic-drive"]
)
def test_a_machines_labels_stand_alone(name):
    machine = load_machine(examples.path(name))
    declared = {**machine.inputs, **available_outputs(Batch(machine, {}))}
    labeller = Labeller({path: each.description for path, each in declared.items()})
    labels = [labeller.label(path) for path in declared]
    assert len(set(labels)) == len(labels)
    assert [label for label in labels if re.search(r"^Its? |_|[a-z]\.[a-z]", label)] == []


def test_a_first_releases_folder_has_labels():
    quantities = Quantities(load_results(DATA / "format-1").summary)
    assert quantities.label("bearing.upper.stiffness") == "Stiffness of bearing “upper”"


@pytest.mark.parametrize(
    ("text", "only_conditions", "shown"),
    [
        ("Raise mounts.stiffness.", False, "Raise stiffness of the mounts."),
        ("Fatigue of bearing.lower", False, "Fatigue of bearing “lower”"),
        ("Set mounts.stiffness = 2", False, None),
        ("See life.cycles.csv and my_life.cycles", False, None),
        ("A statistic such as quantile(…) would.", False, None),
        ("Raise mounts.stiffness.", True, None),
        ("It is short. Require life.cycles >= 5.", True, None),
        ("For the sensitivity of life.cycles", True, "For the sensitivity of rotor life in runs"),
        (
            "Its sensitivity indices of life.cycles",
            True,
            "Its sensitivity indices of rotor life in runs",
        ),
        ("Misses life.cycles >= 5.", True, "Misses rotor life in runs ≥ 5."),
    ],
)
def test_a_path_in_a_sentence(text, only_conditions, shown):
    assert "".join(LABELLER.pieces(text, only_conditions)) == (shown or text)


@pytest.mark.parametrize(
    ("text", "shows_path"),
    [
        ("Set mounts.stiffness to 2 N/mm.", True),
        ("With it, set x to 1.4 and mounts.stiffness to 2 N/mm.", True),
        ("Set x to 1. Moving mounts.stiffness to 2 N/mm helps.", False),
    ],
)
def test_a_key_to_set_stands_beside_its_label(text, shows_path):
    _, label, _ = LABELLER.pieces(text)
    assert ('<code class="path">mounts.stiffness</code>' in label.__html__()) == shows_path


def test_a_label_is_text_with_its_path_on_hover():
    html = Label("<b>", 'a"b').__html__()
    assert html == '<span class="label" title="a&quot;b">&lt;b&gt;</span>'


def test_every_serious_warning_is_on_the_first_screen_and_none_is_lost():
    serious = CaveatType("grave", Severity.SERIOUS, "")
    caveats = [CaveatType("mild", Severity.CAUTION, "")("Mild.")]
    caveats += [serious(f"Fault {number}. Its cure is {'very ' * 40}long.") for number in range(4)]
    section = opening_section(FirstScreen("Found.", "Act."), alerts(caveats), caveats)
    page = fill("page.html", page=Page("", "", "", [section])).partition("<body>")[2]
    first, _, rest = page.partition('id="alerts"')
    assert re.findall(r"Fault (\d)", first) == ["0", "1", "2", "3"]
    assert "Mild." not in first
    assert all(caveat.text in rest for caveat in caveats)
