"""What the importer carries over from a saved rotor, and what it refuses by name."""

import json
import tomllib
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from spinward import InputError, evaluate
from spinward.models.ross_import.convert import import_ross
from tests.support import DATA, build, one, roots_at, write

SHAFT = "ShaftElement_Shaft Element 2"
DISK = "DiskElement_Disk 0"
BEARING = "BearingElement_Bearing 0"


def saved_rotor(name="b_overhung_centrifuge", **changes):
    """A saved rotor with changes merged into its tables. A change of None removes the table."""
    document = tomllib.loads((DATA / "ross" / f"{name}.toml").read_text("utf-8"))
    for key, change in changes.items():
        if change is None:
            del document[key]
        else:
            document[key] = document.get(key, {}) | change
    return document


@pytest.fixture
def convert(tmp_path):
    def call(document):
        return tomllib.loads(import_ross(str(write(tmp_path / "rotor.toml", document)))[0])

    return call


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({SHAFT: {"axial_force": "tight"}}, 'Shaft Element 2: axial_force: found "tight"'),
        ({SHAFT: {"torque": 3.0}}, "torque"),
        ({SHAFT: {"beta": -1e-5}}, "stiffness_damping"),
        ({SHAFT: {"crack_depth": 0.1}}, "crack_depth"),
        ({SHAFT: {"shear_method_calc": "guess"}}, "shear_method_calc"),
        ({SHAFT: {"L": "long"}}, 'L: found "long"'),
        ({SHAFT: {"L": float("nan")}}, "L: found nan"),
        ({SHAFT: {"odl": -0.01}}, "diameter: found -10 mm"),
        ({SHAFT: {"material": "Steel"}}, "material"),
        ({SHAFT: None}, "nothing starts at node 2. Several shafts"),
        (
            {"ShaftElement_x": saved_rotor()[SHAFT] | {"L": 0.02}},
            "another element between the same nodes",
        ),
        ({"parameters": {"alpha": "some"}}, "parameters: alpha"),
        ({"parameters": {"modal_damping_ratio": [0.01]}}, "modal damping"),
        ({"CouplingElement_c": {"n": 3}}, "CouplingElement_c: Ip_l: is missing"),
        (
            {"CouplingElement_c": {"n": 3, "m_l": 1, "m_r": 1, "Ip_l": 0, "Ip_r": 0}},
            "a coupling is all that joins its two ends",
        ),
        ({"GearElement_g": {"n": 3}}, "GearElement_g: m: is missing"),
        ({"MagneticBearingElement_m": saved_rotor()[BEARING]}, "MagneticBearingElement"),
        ({DISK: {"n": 12}}, "stands at node 12"),
        ({BEARING: {"n": 12}}, "stands at node 12"),
        ({BEARING: {"n_link": 3}}, "n_link: joins two nodes of the shaft"),
        ({BEARING: {"kxz": [5.0]}}, "kxz"),
        ({BEARING: {"kxx": [1e6, 2e6]}}, "kxx: has 2 values"),
        ({BEARING: {"speed": [2.0, 1.0]}}, "must rise"),
        ({BEARING: {"speed": [1.0, 2.0], "frequency": [1.0, 2.0]}}, "over both"),
    ],
)
def test_what_cannot_be_carried_over_is_refused_by_name(convert, changes, words):
    with pytest.raises(InputError, match=words):
        convert(saved_rotor(**changes))


def test_every_refusal_is_listed_at_once(convert):
    with pytest.raises(InputError, match=r"(?s)torque.*GearElement"):
        convert(saved_rotor(**{SHAFT: {"torque": 1}, "GearElement_g": {"n": 1}}))


def test_json_of_an_early_version_gives_the_same_machine(convert, tmp_path):
    early = {"parameters": {"min_w": None}, "_note": "Saved long ago."}
    for key, table in saved_rotor().items():
        if "Element" in key:
            early_keys = {
                k: v for k, v in table.items() if k not in ("mxx", "myy", "kyy", "idr", "odr")
            }
            early[key.replace("Element_", "Element6DoF_")] = early_keys | {
                "n": str(table["n"]),
                "n_link": None,
            }
    (tmp_path / "rotor.json").write_text(json.dumps(early), "utf-16")
    assert tomllib.loads(import_ross(str(tmp_path / "rotor.json"))[0]) == convert(saved_rotor())


def test_operating_speeds_are_imported_or_else_reported_as_missing(convert):
    with_speeds = convert(
        saved_rotor(parameters={"min_w": 1500.0, "max_w": 3000.0, "rated_w": 2800.0})
    )
    margin = evaluate(build(with_speeds), outputs=["separation.margin"])["separation.margin"][0]
    assert margin == pytest.approx(1 - 735.35036 / 1500)
    with pytest.raises(InputError, match=r"needs operation\.speed"):
        evaluate(build(convert(saved_rotor())), outputs=["separation.margin"])


def test_switches_tapers_and_point_masses_are_carried(convert):
    shaft = {"odr": 0.012, "idl": 0.002, "gyroscopic": False, "shear_method_calc": "hutchinson"}
    machine = convert(saved_rotor(**{SHAFT: shaft, "PointMass_Disk 0": {"n": 3, "m": 0.25}}))
    section = machine["shaft"][1]
    assert (section["end_diameter"], section["bore"], section["end_bore"]) == (
        "12 mm",
        "2 mm",
        "0 mm",
    )
    assert (section["elements"], section["gyroscopic"]) == (1, False)
    assert section["shear_factor"] == pytest.approx(0.6981921)  # From ROSS 3.1.
    assert machine["body"][1] == {"name": "disk-0-2", "at": "nodes-2-3.end", "mass": "0.25 kg"}


def test_a_support_may_be_reversed_or_split_in_two(convert):
    original = saved_rotor("e_support_mass")
    support = original["BearingElement_Bearing 2"]
    changes = {
        BEARING: {"n": 9, "n_link": 0},
        "BearingElement_Bearing 2": {"cxx": [0], "cyy": [0]},
        "BearingElement_damper": support | {"kxx": [0], "kyy": [0]},
    }
    assert convert(saved_rotor("e_support_mass", **changes)) == convert(original)


@pytest.mark.parametrize(("upper", "lower"), [(9, 10), (10, 9)])
def test_one_pedestal_may_stand_on_another_that_carries_a_bearing(convert, upper, lower):
    changes = {f"BearingElement_Bearing {upper - 7}": {"n_link": lower}}
    pedestals = convert(saved_rotor("e_support_mass", **changes))["pedestal"]
    assert {pedestal["name"]: pedestal.get("on") for pedestal in pedestals} == {
        f"node-{upper}": f"node-{lower}",
        f"node-{lower}": None,
    }


def test_names_stay_text_and_never_borrow_a_library_material(convert):
    document = saved_rotor()
    document['DiskElement_"]\n[operation'] = document.pop(DISK)
    for key in (key for key in document if key.startswith("Shaft")):
        document[key]["material"]["name"] = "304"
    machine = convert(document)
    assert (machine["body"][0]["name"], list(machine["materials"])) == ("operation", ["304-2"])
    assert_allclose(roots_at(one(machine), 0, 1).imag, -655.63359, rtol=1e-7)


def test_a_name_in_any_script_is_kept(convert):
    document = saved_rotor()
    document[SHAFT]["material"]["name"] = "Сталь 45"
    assert list(convert(document)["materials"]) == ["steel", "сталь-45"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "no single ROSS rotor"),
        (b'{"a": 1, "a": 2}', "stands twice"),
        (b'{"ShaftElement_0": ', "not valid JSON"),
        (b"PK\x03\x04 cut short", "cannot be read as a workbook"),
    ],
)
def test_a_file_that_is_no_rotor(tmp_path, content, words):
    (tmp_path / "rotor").write_bytes(content)
    with pytest.raises(InputError, match=words):
        import_ross(str(tmp_path / "rotor"))


def test_the_command_replaces_no_file_and_writes_none_on_a_refusal(spinward):
    rotor = write(Path("rotor.toml"), saved_rotor())
    before = rotor.read_bytes()
    assert "exists" in spinward("import", "ross", rotor, "--out", rotor, code=2).err
    assert rotor.read_bytes() == before
    assert "import ross" in spinward("analyze", rotor, code=2).err
    write(rotor, saved_rotor(**{SHAFT: {"torque": 1}}))
    spinward("import", "ross", rotor, "--out", "m.toml", code=2)
    assert not Path("m.toml").exists()
