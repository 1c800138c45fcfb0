"""The warnings about stability, and about tables that are too short."""

from spinward.models.evaluation import analyze
from tests.models.dynamics.simple_machines import cross_coupled_oscillator
from tests.support import one


def test_warnings_about_an_onset_above_the_top_speed_and_a_short_table():
    caveats = analyze(one(cross_coupled_oscillator(150, (10, 14), speeds=(100, 140)))).caveats
    texts = {caveat.code: caveat.text for caveat in caveats}
    assert "turns unstable at 1910 rpm" in texts["unstable-above-top-speed"]
    extrapolated = texts["support-table-extrapolated"]
    assert "bearing.1 have data only from 954.9 rpm to 1337 rpm" in extrapolated
