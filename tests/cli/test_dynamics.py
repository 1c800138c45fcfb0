"""The commands `modes`, `criticals`, `zones` and `response`."""

import math
import re

import pytest

from spinward import examples
from tests.support import as_json, expected, oscillator, write

PICO = str(examples.path("pico21"))
UNDAMPED = ("--set", "mounts.loss_factor=0")


def test_modes_and_criticals(spinward):
    reference = expected("pico21")
    printed = as_json(
        spinward("modes", PICO, *UNDAMPED, "--speed", "100 rad/s", "--count", 3, "--json")
    )
    modes = reference["modes_with_loss_factor_0"][0]["modes"][:3]
    assert printed["modes"] == [
        mode
        | {
            "frequency": pytest.approx(mode["frequency"], rel=1e-4),
            "log_decrement": pytest.approx(0),
        }
        for mode in modes
    ]
    printed = as_json(spinward("criticals", PICO, *UNDAMPED, "--up-to", "1100 Hz", "--json"))
    assert printed["criticals"] == [
        critical | {"speed": pytest.approx(critical["speed"], rel=1e-4)}
        for critical in reference["criticals_with_loss_factor_0"]
    ]
    assert re.search(r"211.6\d* Hz +backward", spinward("criticals", PICO).out)
    assert "no critical speed" in spinward("criticals", PICO, "--up-to", "1 Hz").out


@pytest.mark.parametrize("between", [(), ("--speed",)])
def test_response(spinward, between):
    speeds = ("--speed", "30 rad/s", *between, "61.6 rad/s")
    printed = as_json(spinward("response", PICO, "--at", "neck.end", *speeds, "--json"))["response"]
    for point, reference in zip(printed, expected("pico21")["response_at_120_mm"][:2], strict=True):
        lagging = {
            "y_amplitude": reference["x_amplitude"],
            "y_phase": reference["x_phase"] - math.pi / 2,
        }
        assert point == pytest.approx(reference | lagging, rel=1e-4)


def test_orders_zones_and_shapes(spinward, tmp_path):
    machine = write(tmp_path / "m.toml", oscillator(stiffness_yy="400 N/mm"))
    printed = as_json(spinward("criticals", machine, "--order=2", "--from=60 rad/s", "--json"))
    assert printed == {"criticals": [{"speed": pytest.approx(100), "whirl": "planar"}]}
    ends = [(0, 100 / 1.15), (100 / 0.85, 200 / 1.15), (200 / 0.85, 600)]
    zones = [{"from": pytest.approx(low), "to": pytest.approx(high)} for low, high in ends]
    assert as_json(spinward("zones", machine, "--json")) == {"zones": zones, "onset": None}
    assert "No instability starts up to 5730 rpm" in spinward("zones", machine).out
    cross_coupling = [
        "--set=bearing.1.stiffness_xy=200 N/mm",
        "--set=bearing.1.stiffness_yx=-200 N/mm",
    ]
    assert "Instability starts at 0 rpm" in spinward("zones", machine, *cross_coupling).out
    shape = as_json(spinward("modes", machine, "--shapes", "--json"))["modes"][1]["shape"]
    assert (max(shape["x_amplitude"]), min(shape["y_amplitude"])) == pytest.approx((0, 1), abs=1e-9)


@pytest.mark.parametrize("support", [{}, {"stiffness_yy": "400 N/mm"}])
def test_zones_above_a_critical_are_not_plainly_stable(spinward, tmp_path, support):
    """The first critical speed is 100 rad/s."""
    machine = write(tmp_path / "m.toml", oscillator(damping="10 N*s/m", **support))
    printed = spinward("zones", machine)
    assert printed.out.startswith("Stable without rotating damping")
    assert "not proven above the forward critical speed at 954.9 rpm" in printed.err
    for flag in ("--up-to=90 rad/s", "--set=shaft.1.rotating_loss_factor=0.001"):
        printed = spinward("zones", machine, flag)
        assert printed.out.startswith("Stable, and")
        assert "not proven" not in printed.err


@pytest.mark.parametrize("lowest_speed", [300, 50])
@pytest.mark.parametrize(("loss_factor", "is_unproven"), [(0, True), (0.001, False)])
def test_nor_does_the_report_call_them_so(
    spinward, tmp_path, lowest_speed, loss_factor, is_unproven
):
    """A critical speed in the running range is a serious warning, which takes the first place."""
    document = oscillator(low=lowest_speed, damping="100 N*s/m")
    document["shaft"][0]["rotating_loss_factor"] = loss_factor
    spinward("analyze", write(tmp_path / "m.toml", document), "--out", tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    first_screen = page.partition('<div id="alerts">')[0]
    assert first_screen.lower().count("stability is not proven") == is_unproven
    assert ("That is without rotating damping" in page) == is_unproven
