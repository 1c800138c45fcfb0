"""What a table of life tests says about itself is read, and is checked against the command."""

import tomllib

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from spinward.io.spreadsheet.headings import split_heading
from spinward.studies.fitting.life.headings import (
    cycles_named_in,
    measures_named_in,
    ratios_named_in,
)
from tests.support import as_json, write_csv

SIX = [(420, 14e3), (420, 23e3), (370, 41e3), (370, 66e3), (320, 150e3), (320, 260e3)]
REVERSED = [(260, 12e3), (260, 19e3), (220, 58e3), (220, 83e3), (190, 210e3), (190, 340e3)]
LINE = stats.linregress(*np.log(SIX).T)
FIT = ("fit-life", "t.csv", "--distribution=lognormal", "--stress=stress", "--cycles=cycles")
BLOCK = ("--material=7075-T73", "--ratio=0.1", "--stress-is=maximum")
HOURS = [310, 520, 640, 880, 1150, 1500]
WEIBULL = ("fit-life", "t.csv", "--distribution=weibull", "--cycles=hours", "--json")

HEADINGS = {
    ("amplitude",): (
        "sigma_a [MPa]|Sa|S_a (ksi)|σa|σₐ|Stress amplitude|alternating stress|half range|"
        "semi-range|Δσ/2|delta sigma / 2|Spannungsamplitude|contrainte alternée|StressAmp|"
        "peak amplitude|max principal stress amplitude|Sa (Sm=100 MPa)|stress [±MPa]|S_alt|"
        "half peak-to-peak|Spannungsausschlag|demi-étendue de contrainte|(Smax-Smin)/2|sig_a_MPa"
    ),
    ("range",): (
        "peak-to-peak stress [MPa]|Δσ|∆S|delta sigma|DeltaSigma|stress p-p|stress (pk-pk)|Sr|"
        "double amplitude|Schwingbreite|étendue de contrainte|2σa|max stress range|dS|"
        "peak to peak amplitude|Doppelamplitude|Smax-Smin|S_pp|stress range [N/mm2]"
    ),
    ("maximum",): (
        "S_max|σmax|Smax [MPa]|MaxStress|peak stress|Oberspannung|contrainte maximale|"
        "Maximalspannung|stress (max)|Smax (R=0.1)|max stress (R=min/max)|sigma_o"
    ),
    ("mean",): "mean stress|sigma_m|Sm|Mittelspannung|contrainte moyenne|mid-range stress",
    ("minimum",): "S_min|minimum stress|Unterspannung|σmin",
    (): (
        "stress|S|sample stress|stress (R=-1)|S_R0.1|max principal stress|pseudo_stress_ksi|"
        "stress at zero mean|contrainte à rupture|applied stress [MPa]|stress (mean = 50)"
    ),
}
CYCLES = {
    1: (
        "Number of cycles|No. of cycles|Cycles to failure|N_f|Nf [-]|fatigue life (cycles)|N|"
        "Lastspielzahl|Schwingspiele|Nombre de cycles|cycles (R=-1)|log10(N)|# cycles|Life, N|"
        "cycles to 50% load drop"
    ),
    0.5: "2Nf|reversals|Reversals to failure (2Nf)|2 N_f",
    1e3: (
        "kcycles|kilocycles|Cycles (x1000)|cycles [thousands]|N × 10³|N x 10^-3|N/1000|"
        "cycles ('000)|life [1e3 cycles]|thousands of cycles"
    ),
    1e6: "Mcycles|N [10^6]|millions of cycles|Cycles (x1E6)|Zyklen [Mio]|N (10⁶ cycles)",
    None: "hours|life|life [h]|cycles [blocks]|cycles per day|N [106]|cycles x 250",
}


@pytest.mark.parametrize("measures", HEADINGS)
def test_the_measure_that_a_heading_names(measures):
    headings = HEADINGS[measures].split("|")
    assert [each for each in headings if measures_named_in(each) != measures] == []


@pytest.mark.parametrize("cycles", CYCLES)
def test_the_cycles_that_a_heading_names(cycles):
    headings = CYCLES[cycles].split("|")
    assert [h for h in headings if cycles_named_in(h, split_heading(h)[1]) != cycles] == []


def test_the_ratio_that_a_heading_names():
    headings = ["S (R = −1)", "S_R0.1", "S [MPa], R=0,5", "fully reversed stress", "S_R2", "r=2 mm"]
    assert list(map(ratios_named_in, headings)) == [[-1], [0.1], [0.5], [-1], [], []]


@pytest.mark.parametrize(
    ("stress", "life", "measure", "written"),
    [
        ("peak-to-peak stress [MPa]", "cycles", "range", float),
        ("stress [MPa]", "Number of cycles", "maximum", float),
        ("Sa (MPa; R=0.1)", "2Nf", "amplitude", lambda n: 2 * n),
        ("stress_MPa (max)", "log10(N)", "maximum", np.log10),
        ("σmax [MPa]", "N [10^6]", "maximum", lambda n: n / 1e6),
    ],
)
def test_headings_give_the_same_curve(spinward, tmp_path, stress, life, measure, written):
    write_csv(tmp_path / "t.csv", f"{stress},{life}", [(s, written(n)) for s, n in SIX])
    options = (f"--stress={stress}", f"--cycles={life}", f"--stress-is={measure}", "--json")
    block = as_json(spinward(*FIT, *BLOCK, *options))["block"]
    curve = tomllib.loads(block)["materials"]["7075-T73"]["sn_curve"]
    assert_allclose([curve["slope"], curve["cycles"]], [LINE.slope, stats.gmean(SIX)[1]], rtol=1e-5)


@pytest.mark.parametrize(
    ("stress", "life", "options", "message"),
    [
        ("sigma_a [MPa]", "cycles", ["--stress-is=range"], "says stress amplitude"),
        ("peak-to-peak [MPa]", "cycles", [], "says stress range"),
        ("mean stress [MPa]", "cycles", [], "says mean stress"),
        ("stress R=-1 [MPa]", "cycles", [], "says -1"),
        ("stress [MPa]", "reversals", ["--cycles-unit=1"], "two reversals"),
        ("stress [MPa]", "log N", [], "to which base"),
        ("stress [MPa]", "log10 N", [], "a logarithm, as the heading says"),
        ("stress [MPa]", "cycles", ["--out=a", "--report=./a"], "also the file of --out"),
        ("stress [MPa]", "cycles", ["--report=t.csv"], "also the table that is read"),
    ],
)
def test_a_contradiction_is_refused(spinward, tmp_path, stress, life, options, message):
    write_csv(tmp_path / "t.csv", f"{stress},{life}", SIX)
    columns = (f"--stress={stress}", f"--cycles={life}")
    assert message in spinward(*FIT, *BLOCK, *columns, *options, code=2).err


@pytest.mark.parametrize(
    ("heading", "cell", "column"),
    [
        ("stress_ratio", lambda ratio, stress: ratio, "stress_ratio"),
        ("R-ratio [-]", lambda ratio, stress: f"R={ratio}", "R-ratio [-]"),
        ("Spannungsverhältnis", lambda ratio, stress: ratio, "Spannungsverhältnis"),
        ("S_min [MPa]", lambda ratio, stress: ratio * stress, "R"),
        ("mean stress [ksi]", lambda ratio, stress: (1 + ratio) * stress / 2 / 6.8948, "R"),
    ],
)
def test_two_ratios_are_never_pooled(spinward, tmp_path, heading, cell, column):
    rows = [(cell(r, s), s, n) for r, tests in ((0.1, SIX), (-1, REVERSED)) for s, n in tests]
    write_csv(tmp_path / "t.csv", f"{heading},stress_max [MPa],cycles", rows)
    fit = (*FIT, "--stress=stress_max")
    for options in ((), BLOCK):
        error = " ".join(spinward(*fit, *options, code=2).err.split())
        assert "-1 and 0.1" in error
        assert f'--where "{column}=0.1"' in error
    printed = spinward(*fit, *BLOCK, f"--where={column}=0.1", "--json")
    assert as_json(printed)["slope"] == pytest.approx(LINE.slope)
    assert "leaves out 6" in printed.err
    assert "tests are at -1" in spinward(*fit, *BLOCK, f"--where={column}=-1", code=2).err


def test_a_ratio_above_the_table_is_checked(spinward, tmp_path):
    write_csv(tmp_path / "t.csv", "Axial tests at R = -1\nstress [MPa],cycles", SIX)
    assert "says -1" in spinward(*FIT, *BLOCK, code=2).err


def test_a_series_at_one_mean_stress_is_fitted_but_is_no_block(spinward, tmp_path):
    write_csv(tmp_path / "t.csv", "Sm [MPa],Sa [MPa],cycles", [(200, *test) for test in SIX])
    assert "their mean stress alone" in spinward(*FIT, "--stress=Sa").err
    assert "ratios" in spinward(*FIT, *BLOCK, "--stress=Sa", "--stress-is=amplitude", code=2).err


def test_groups_get_a_warning_and_can_be_picked(spinward, tmp_path):
    rows = [(20, *test) for test in SIX] + [(150, *test) for test in REVERSED]
    write_csv(tmp_path / "t.csv", "Temperature [degC],stress,cycles", rows)
    assert "fitted as one group" in spinward(*FIT).err
    for condition in ("temperature=20.0", "temperature!=150"):
        printed = spinward(*FIT, "--where", condition, "--json")
        assert as_json(printed)["slope"] == pytest.approx(LINE.slope)
        assert "one group" not in printed.err
    assert "holds 20, 150" in spinward(*FIT, "--where=temperature=25", code=2).err


def write_outcomes(folder, heading, failure, run_out):
    rows = zip(HOURS, [failure] * 4 + [run_out] * 2, strict=True)
    write_csv(folder / "t.csv", f"hours,{heading}", rows)


def assert_two_run_outs(printed):
    shape, _, life = stats.weibull_min.fit(stats.CensoredData(HOURS[:4], right=HOURS[4:]), floc=0)
    result = as_json(printed)
    assert_allclose([result["shape"], result["characteristic_life"]], [shape, life], rtol=1e-4)


@pytest.mark.parametrize(
    ("heading", "failure", "run_out", "option"),
    [
        ("state", "F", "C", "--failed"),
        ("state", "F", "S", None),
        ("code", "Broken", "Run out", None),
        ("Ergebnis", "Bruch", "Durchläufer", None),
        ("censored", "failed", "survived", "--run-out"),
        ("censored", "no", "yes", None),
        ("runout", "F", "T", None),
        ("Runout?", "", "x", None),
        ("not failed", 0, 1, None),
        ("status", 1, 0, "--failed"),
        ("status (0=runout)", 1, 0, None),
        ("remark", "", "run-out", "--run-out"),
    ],
)
def test_words_for_the_outcome(spinward, tmp_path, heading, failure, run_out, option):
    write_outcomes(tmp_path, heading, failure, run_out)
    assert_two_run_outs(spinward(*WEIBULL, *([option, heading] if option else [])))


@pytest.mark.parametrize(
    ("heading", "failure", "run_out", "options", "message"),
    [
        ("status", 1, 0, [], "which is which"),
        ("censor", 1, 0, [], "which is which"),
        ("state", "C", "S", [], 'found "C"'),
        ("state", "failed", "removed", ["--failed=state"], 'found "removed"'),
        ("state", "failed", "", [], "an empty cell"),
        ("broken", 1, 0, ["--run-out=broken"], "Name it with --failed"),
        ("remark", "", "stopped; no failure", [], "would count as a failure"),
    ],
)
def test_an_outcome_is_not_guessed(spinward, tmp_path, heading, failure, run_out, options, message):
    write_outcomes(tmp_path, heading, failure, run_out)
    assert message in spinward(*WEIBULL, *options, code=2).err


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("Fracture", "ductile", "brittle"),
        ("stress state", "uniaxial", "biaxial"),
        ("Runout [um]", 1, 0),
        ("failed in grip", "no", "yes"),
        ("R [mm]", 2, 5),
    ],
)
def test_a_column_that_only_resembles_an_input(spinward, tmp_path, heading, first, second):
    write_outcomes(tmp_path, heading, first, second)
    assert as_json(spinward(*WEIBULL))["failures"] == 6


@pytest.mark.parametrize("marked", [(">1150", "> 1.5e3"), ("1150+", "≥1.5×10^3")])
def test_lives_that_mark_their_own_run_outs(spinward, tmp_path, marked):
    write_csv(tmp_path / "t.csv", "hours", [[life] for life in (*marked, *HOURS[:4])])
    assert_two_run_outs(spinward(*WEIBULL))
    write_csv(tmp_path / "t.csv", "hours,failed", [[life, 1] for life in (*marked, *HOURS[:4])])
    assert "says the opposite" in spinward(*WEIBULL, code=2).err
