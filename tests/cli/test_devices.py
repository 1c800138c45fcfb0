"""The shipped devices, through the command line."""

import numpy as np
import pytest

from spinward import examples, load_results
from tests.support import as_json

MACHINE = examples.path("auto-balancer")


def test_the_balancer_command_cancels_the_cake(spinward):
    printed = as_json(spinward("balancer", MACHINE, "--json"))
    (band,) = printed["bands"]
    assert band["from"] < 2000 * np.pi / 30 < band["to"]
    final_angles = np.array(printed["simulation"]["angles"])[:, -1]
    unbalance_of_weights = 0.035 * 0.13 * np.exp(1j * final_angles).sum()
    assert unbalance_of_weights == pytest.approx(-0.006, rel=2e-3)
    assert "at no speed" in spinward("balancer", MACHINE, "--set", "balancer.mass=20 g").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([examples.path("pico21")], "has no [balancer]"),
        ([MACHINE, "--speed", "0"], "--speed: must be above 0"),
        ([MACHINE, "--duration", "3 h"], "can last at most"),
    ],
)
def test_what_the_balancer_command_refuses(spinward, arguments, words):
    assert words in spinward("balancer", *arguments, code=2).err


def test_the_shipped_study_trades_settling_time_against_mass(spinward, tmp_path):
    spinward("run", examples.path("quick-balancer"), "--out", "out", "--jobs", 1)
    front = load_results(tmp_path / "out").tables["pareto.csv"].sort_values("balancer.total_mass")
    assert (np.diff(front["balancer.settling_time"]) < 0).all()
    # The lightest balls that have 1.2 times the cake's 6,000 g·mm, at the largest radius.
    assert 1 <= front["balancer.total_mass"].min() / (1.2 * 0.006 / 0.15) < 1.03


def test_the_hydraulic_example_has_its_figures(spinward, tmp_path):
    spinward("analyze", examples.path("hydraulic-drive"), "--out", "out")
    assert "Second torsional frequency" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_the_bands_reach_twice_the_top_speed_whatever_is_simulated(spinward):
    settings = ["--set", "operation.speed=3000 rpm", "--duration", "0.1 s"]
    printed = spinward("balancer", MACHINE, "--speed", "1000 rpm", *settings)
    assert printed.out.startswith("Up to 6000 rpm")
