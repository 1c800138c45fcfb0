import math

import numpy as np
import pytest

from spinward import InputError, evaluate, load_results, load_study, run_study
from spinward import units as u
from spinward.studies.problem.expressions import parse_condition
from spinward.studies.run import study_fingerprint
from tests.support import example, study, write, write_study

SPEED = 4700 * math.pi / 30
LOAD = {"bucket.load": {"min": "0.4 kg", "max": "1.2 kg"}}


def defining(folder, machine=None, **derived):
    sweep = {"outputs": ["rotor.mass"]}
    return study(folder, machine, derived=derived, variables=LOAD, sweep=sweep)


# The example has a load of 0.8 kg at 192 mm, four buckets of 0.82 kg, and mounts of 120 N/mm.
@pytest.mark.parametrize(
    ("text", "value", "shown"),
    [
        ("bucket.load + bucket.mass * bucket.count", 4.08, "kg"),
        ("bucket.load-bucket.mass-20 g", -0.04, "kg"),
        ("bucket.load / 2 kg", 0.4, ""),
        ("bucket.load/2kg*bucket.count", 1.6, ""),
        ("2 kg * bucket.count", 8, "kg"),
        ("2 kg*bucket.count", 8, "kg"),
        ("2 kg/bucket.load", 2.5, ""),
        ("mounts.stiffness / 100 N/mm", 1.2, ""),
        ("mounts.stiffness / 100 N / mm", 1.2, ""),
        ("mounts.stiffness / 100 [N/mm]", 1.2, ""),
        ("mounts.stiffness * 1.5 mm", 180, "N"),
        ("3 mm^2 + (2 mm)**2", 7e-6, "mm^2"),
        ("5 N m + 0", 5, "J"),
        ("-bucket.count^2 + 2^3^2 + 2**-1", 496.5, ""),
        ("24 / bucket.count / 2 - 1 - 1", 1, ""),
        ("min(bucket.load, 1 kg, 700 g) + max(-bucket.load, 0)", 0.7, "kg"),
        ("abs(1 - bucket.count) * sqrt(bucket.count) * log10(1e3)", 18, ""),
        ("bucket.load * 15 %", 0.12, "kg"),
        ("materials.7075-T73.youngs_modulus-175 MPa", 70e9, "MPa"),
        ("bucket.load * bucket.load_radius * operation.speed^2", 0.1536 * SPEED**2, "N"),
        ("operation.speed^2 / 9.81 m/s^2 * bucket.load_radius", 0.192 * SPEED**2 / 9.81, ""),
        ("operation.speed - 50 Hz", 1700 * math.pi / 30, "rpm"),
        ("operation.speed * operation.hold / 1 turn", 9400, ""),
        ("sqrt(mounts.stiffness / 12 kg) * 1 rad", 100, "rpm"),
        ("mounts.tilt_stiffness * 0.01 rad", 25, "N*m"),
        ("8 J / bucket.load", 10, "J/kg"),
        ("(bucket.load^3)^(1/3)", 0.8, "kg"),
        ("2 MPa * sqrt(pi * 1 m) + 1 MPa*m^0.5", 1e6 + 2e6 * math.pi**0.5, "kg/m^0.5/s^2"),
        ("1 / bucket.load", 1.25, "1/kg"),
    ],
)
def test_value_and_unit(tmp_path, text, value, shown):
    loaded = defining(tmp_path, x=text)
    assert evaluate(loaded.machine, None, ["x"])["x"][0] == pytest.approx(value, rel=1e-12)
    kind = loaded.lookup("x").kind
    assert kind.shown == shown
    stated = parse_condition(f"x <= 3 {shown}", loaded.lookup)
    assert stated.greater == pytest.approx(3 * kind.factor)


def test_a_root_of_stiffness_over_mass_is_not_taken_for_hertz(tmp_path):
    loaded = defining(tmp_path, x="sqrt(mounts.stiffness / 12 kg)")
    assert parse_condition("x <= 90 rad/s", loaded.lookup).greater == 90
    with pytest.raises(InputError, match="radians or turns"):
        parse_condition("x <= 20 Hz", loaded.lookup)


def test_a_unit_with_a_fractional_power():
    kind = u.kind_of("1 Pa*m^0.5")
    assert u.to_si("2 MPa*mm^0.5", kind) == pytest.approx(2e6 * 1e-3**0.5)


def test_any_order_and_any_name(tmp_path):
    machine = example("swing-bucket")
    machine["body"][0]["name"] = "motor-2 core"
    derived = {"sum": {"all": "half-2 * 4"}, "half-2": "body.motor-2 core.mass / n", "n": 2}
    loaded = defining(tmp_path, machine, **derived)
    assert evaluate(loaded.machine)["sum.all"][0] == 5


@pytest.mark.parametrize(
    ("derived", "words"),
    [
        ({"x": "x + 1"}, "ring: x uses x"),
        ({"a": "b", "b": "c", "c": "2 * a"}, "ring: a uses b, which uses c, which uses a"),
        ({"x": "rotor.mas"}, 'derived.x: "rotor.mas" is no output.*"rotor.mass"'),
        ({"x": "rotor.mass + mounts.sag"}, "mixes a mass in kg with a length in m"),
        ({"x": "rotor.mass + 2"}, 'as in "2 kg"'),
        ({"x": "operation.speed + 3000 1/min"}, "1 turn"),
        ({"x": "log10(rotor.mass)"}, "log10 takes a plain number"),
        ({"x": "2 ^ rotor.mass"}, "an exponent is a plain number"),
        ({"x": "rotor.mass ^ bucket.count"}, "exponent that varies"),
        ({"x": "rotor.mass ^ (1/3)"}, "no requirement can state"),
        ({"x": "rotor.mass ^ 1e300"}, "raises a unit too high"),
        ({"x": "2 m^(1/2)"}, "of the unit or of the whole"),
        ({"x": "2 kgs3x"}, "no output"),
        ({"x": "2 KG"}, 'Did you mean "kg"'),
        ({"x": "2 lb"}, "mass or of force"),
        ({"x": "2 ton"}, "two meanings"),
        ({"x": "2 kg * g"}, '"g" is no output'),
        ({"x": "2 rotor.mass"}, "expected one of"),
        ({"x": "1,5 kg"}, "decimal point"),
        ({"x": "rotor.mass +"}, "at its end"),
        ({"x": "(rotor.mass"}, "brackets do not match"),
        ({"x": "min(rotor.mass)"}, "two values or more"),
        ({"x": "exp(1)"}, '"exp" is no function'),
        ({"x": "rotor.mass > 2 kg"}, "expected numbers, names"),
        ({"x": " "}, "is empty"),
        ({"x": "1 / (2 - 2)"}, "divides by zero"),
        ({"x": "drive.peak_torque"}, r"derived.x: x needs \[drive\]"),
        ({"rotor.mass": "1 kg"}, "is an output already"),
        ({"bucket.load": "1 kg"}, "is an input already"),
        ({"status": "1"}, "reserved"),
        ({"2 x": "1"}, "a letter first"),
        ({"x": "9**9**9**9"}, "too large"),
        ({"x": "^".join(["bucket.count"] * 30)}, "at most 20 levels"),
        ({"x": "(" * 900 + "1" + ")" * 900}, "at most 20 levels"),
        ({"x": "-" * 1000 + "1"}, "at most 20 levels"),
        ({"x": "1+" * 1000 + "1"}, "at most 2,000"),
        ({f"x{n}": f"x{n + 1}" for n in range(201)}, "at most 200"),
        ({f"x{n}": "1+" * 900 + "1" for n in range(3)}, "at most 5,000"),
    ],
)
def test_mistakes(tmp_path, derived, words):
    with pytest.raises(InputError, match=words):
        defining(tmp_path, **derived)


def test_a_chain_that_doubles_is_computed_once_a_link(tmp_path):
    chain = {f"x{n + 1}": f"x{n} + x{n}" for n in range(199)}
    loaded = defining(tmp_path, x0="bucket.load", **chain)
    assert evaluate(loaded.machine, None, ["x199"])["x199"][0] == 0.8 * 2.0**199


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("min(1 kg / (bucket.load - 0.5 kg), 5)", "divides by zero"),
        ("(1 kg / (bucket.load - 0.5 kg))^0", "divides by zero"),
        ("1 / (bucket.load - 0.5 kg)^-1", "divides by zero"),
        ("max(0, sqrt(bucket.load / 1 kg - 0.6))", "root of a negative"),
        ("(bucket.load / 1 kg - 0.6)^0.5", "root of a negative"),
        ("log10(bucket.load / 1 kg - 0.5)", "logarithm"),
        ("1 / 10^(200 kg / bucket.load)", "too large"),
    ],
)
def test_a_design_without_a_value_fails_alone(tmp_path, text, words):
    found = evaluate(defining(tmp_path, x=text).machine, {"bucket.load": [0.5, 0.8]}, ["x"])
    assert found["status"].tolist() == ["failed", "ok"]
    assert np.isnan(found["x"]).tolist() == [True, False]
    assert words in found["reason"][0]


def test_a_solver_with_names_that_are_units(tmp_path):
    def loaded(text):
        variables = {"h": {"min": "1 m", "max": "3 m"}}
        tables = {"variables": variables, "derived": {"x": text}, "sweep": {"outputs": ["x"]}}
        path = write(tmp_path / "s.toml", {"format": 1, **tables})
        return load_study(path, lambda designs: {"force [kN]": 3 * designs["h"]}).machine

    assert evaluate(loaded("force / 2 kN * h"))["x"][0] == 6
    assert evaluate(loaded("7.2 [km/h] * h"))["x"][0] == pytest.approx(4)
    with pytest.raises(InputError, match="both a unit and a name"):
        loaded("2 kg*h")


def test_a_life_keeps_its_scatter(tmp_path):
    sampling = {"outputs": ["twice"], "samples": 2000}
    derived = {"twice": "2 * life.cycles", "damage": "1 / life.cycles"}
    loaded = study(tmp_path, derived=derived, monte_carlo=sampling)
    plain = study(tmp_path, monte_carlo=sampling | {"outputs": ["life.cycles"]})
    twice = run_study(loaded, jobs=1).summary["monte_carlo"]["outputs"]["twice"]
    life = run_study(plain, jobs=1).summary["monte_carlo"]["outputs"]["life.cycles"]
    assert twice["B10"]["value"] == pytest.approx(2 * life["B10"]["value"])
    assert loaded.lookup("twice").higher_is_better
    assert not loaded.lookup("damage").higher_is_better


def test_every_kind_of_study(tmp_path):
    path = write_study(
        tmp_path,
        derived={"filling": "bucket.count * bucket.load", "room": "sqrt(4 - filling / 1 kg)"},
        variables=LOAD,
        uncertain={"bucket.load": {"distribution": "normal", "std": "20 g"}},
        sweep={"outputs": ["filling", "mean(filling)"], "export": ["csv"]},
        optimize={
            "maximize": ["filling"],
            "require": ["room <= 5"],
            "population": 16,
            "generations": 20,
        },
        sensitivity={"outputs": ["filling"], "samples": 256},
        monte_carlo={"outputs": ["filling"], "samples": 4096},
        reliability={"failure": "filling > 4.16 kg"},
    )
    run_study(load_study(path), tmp_path / "out", jobs=2)
    summary = load_results(tmp_path / "out").summary
    # Beyond 4 kg there is no root, so no feasible design.
    assert 3.99 < summary["optimize"]["recommended"]["values"]["filling"] <= 4
    assert summary["monte_carlo"]["outputs"]["filling"]["std"] == pytest.approx(0.08, rel=0.05)
    assert summary["quantities"]["filling"]["unit"] == "kg"
    assert "filling = bucket.count * bucket.load" in (tmp_path / "out/report.html").read_text(
        "utf-8"
    )


def test_calibration(tmp_path):
    calibrate = {"inputs": LOAD, "measured": [{"of": "filling", "value": "2.4 kg"}]}
    loaded = study(tmp_path, derived={"filling": "4 * bucket.load"}, calibrate=calibrate)
    fitted = run_study(loaded, jobs=1).summary["calibrate"]["inputs"]["bucket.load"]
    assert fitted["value"] == pytest.approx(0.6)


def test_the_fingerprint_sees_an_expression(tmp_path):
    prints = [study_fingerprint(defining(tmp_path, x=f"{n} * rotor.mass")) for n in (1, 1, 2)]
    assert prints[0] == prints[1] != prints[2]


def test_the_indices_of_a_life_with_zeros_do_not_depend_on_its_scale(tmp_path):
    clipped = "max(bucket.load / 1 kg - 0.5, 0) * life.cycles"
    derived = {"large": f"1e9 * {clipped}", "small": f"1e-9 * {clipped}"}
    variables = LOAD | {"bucket.concentration": {"min": 3, "max": 5}}
    sensitivity = {"outputs": list(derived), "samples": 256, "over": "variables"}
    loaded = study(tmp_path, derived=derived, variables=variables, sensitivity=sensitivity)
    found = run_study(loaded, jobs=1).summary["sensitivity"]["outputs"]
    assert found["large"]["of"] == "logarithm"
    for path in variables:
        large, small = (found[name]["indices"][path]["ST"] for name in derived)
        assert small == pytest.approx(large, rel=1e-6)
