"""What the first screens say, without a browser."""

import html
import re

import pytest

from spinward import examples, run_study
from spinward.caveats import Caveat, Severity, UncheckedConstant
from spinward.models.containment import SCREENING
from spinward.models.placeholder_data import constant_caveat
from spinward.reports.components import FirstScreen, Page, alerts
from spinward.reports.html import fill
from spinward.reports.labels.labeller import Labeller
from spinward.reports.opening import opening_section
from tests.support import example, study

FORCE = "vibration.transmitted_force"


def first_screen(folder):
    page = (folder / "report.html").read_text("utf-8")
    markup = page.partition('id="first-screen">')[2].partition('<div class="chart">')[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", "", markup)).split())


def screen_of_study(folder, **tables):
    run_study(study(folder, example("long-life-bucket"), **tables), folder / "out", jobs=1)
    return first_screen(folder / "out")


@pytest.mark.parametrize("constant_count", [0, 1])
def test_without_a_warning_to_show_each_link_stands_once(constant_count):
    constant = constant_caveat(UncheckedConstant("a.b", "1", "a guess", "It"), ["x"])
    caveats = [Caveat("a", Severity.CAUTION, "Mind.", held_back=True), *[constant] * constant_count]
    section = opening_section(FirstScreen("Found.", "Act."), alerts(caveats), caveats)
    page = fill("page.html", page=Page("", "", "", [section])).partition("<body>")[2].lower()
    assert page.count("more warning") == 1
    assert page.count("unchecked constant") == constant_count
    assert page.partition('id="alerts"')[0].count("unchecked constant") == constant_count


@pytest.mark.parametrize("warning_count", [1, 2])
def test_with_a_warning_to_show_the_constants_are_linked_once(warning_count):
    caveats = [Caveat(f"a{n}", Severity.CAUTION, f"Mind {n}.") for n in range(warning_count)]
    caveats.append(constant_caveat(UncheckedConstant("a.b", "1", "a guess", "It"), ["x"]))
    section = opening_section(FirstScreen("Found.", "Act."), alerts(caveats), caveats)
    page = fill("page.html", page=Page("", "", "", [section])).partition("<body>")[2]
    screen, _, rest = page.partition('id="alerts"')
    assert screen.count('<a href="#unchecked-constants">1 unchecked constant</a>') == 1
    assert screen.count("More warnings") == warning_count - 1
    assert "#unchecked-constants" not in rest
    assert "Replace them with your own data." in rest


@pytest.mark.parametrize(
    ("thinnest", "require", "is_said"),
    [
        ("3 mm", [], True),
        ("3 mm", ["containment.mass <= 100 kg"], True),
        ("3 mm", ["containment.margin >= 1"], False),
        ("25 mm", [], False),
    ],
)
def test_a_sweep_says_that_a_breached_shell_is_not_stopped(tmp_path, thinnest, require, is_said):
    variables = {"containment.thickness": {"min": thinnest, "max": "30 mm"}}
    sweep = {"outputs": ["containment.margin"], "levels": 2, "require": require}
    screen = screen_of_study(tmp_path, variables=variables, sweep=sweep)
    assert ("No requirement stops design 1, yet a fragment gets through" in screen) == is_said


def test_the_notice_is_whole_beside_a_life(tmp_path):
    variables = {"containment.thickness": {"min": "20 mm", "max": "30 mm"}}
    sweep = {"outputs": ["containment.margin", "life.cycles"], "levels": 2}
    assert SCREENING in screen_of_study(tmp_path, variables=variables, sweep=sweep)


def test_a_worse_objective_follows_the_requirement_that_forces_it(tmp_path):
    # Less sag takes stiffer mounts, which above resonance pass on more force.
    variables = {"mounts.stiffness": {"min": "200 N/mm", "max": "400 N/mm"}}
    search = {"minimize": [FORCE], "require": ["mounts.sag <= 1.5 mm"]}
    search |= {"population": 8, "generations": 2}
    screen = screen_of_study(tmp_path, variables=variables, optimize=search)
    finding = screen.partition("Next:")[0]
    assert finding.startswith("The starting design misses the requirement sag of the mounts ≤ 1.5")
    assert "a loss" in finding
    assert screen.count("The starting design misses") == 1


@pytest.mark.parametrize(("name", "is_said"), [("pico21", True), ("long-life-bucket", False)])
def test_one_design_says_which_hazards_it_does_not_cover(spinward, tmp_path, name, is_said):
    spinward("analyze", examples.path(name), "--out", tmp_path / "out")
    screen = first_screen(tmp_path / "out")
    assert ("does not cover" in screen) == is_said
    assert ("the rotor's life or the containment of a burst" in screen) == is_said


def test_a_warning_names_a_part_in_words_and_keeps_a_key():
    labeller = Labeller({"bearing.lower.stiffness": "Radial stiffness"})
    text = "It leaves out bearing.lower. Raise bearing.lower.stiffness."
    words = "".join(labeller.pieces(text, only_conditions=True))
    assert words == "It leaves out bearing “lower”. Raise bearing.lower.stiffness."
