"""What the importer carries over from files made here, and what it refuses by name."""

import json
import tomllib
from pathlib import Path

import pytest
from numpy.testing import assert_allclose
from openpyxl import Workbook

from spinward import InputError, evaluate
from spinward.models.ross_import.convert import import_ross
from tests.support import DATA, build, one, roots_at, write

SHAFT, DISK, BEARING = (
    "ShaftElement_Shaft Element 2",
    "DiskElement_Disk 0",
    "BearingElement_Bearing 0",
)


def saved(name="b_overhung_centrifuge", **changes):
    document = tomllib.loads((DATA / "ross" / f"{name}.toml").read_text("utf-8"))
    merged = {key: change and document.get(key, {}) | change for key, change in changes.items()}
    return {key: value for key, value in (document | merged).items() if value is not None}


@pytest.fixture
def convert(tmp_path):
    def call(document):
        return tomllib.loads(import_ross(str(write(tmp_path / "rotor.toml", document)))[0])

    return call


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({SHAFT: {"axial_force": 500}}, "Shaft Element 2: axial_force: found 500"),
        ({SHAFT: {"torque": 3.0}}, "torque"),
        ({SHAFT: {"beta": 1e-5}}, "beta"),
        ({SHAFT: {"crack_depth": 0.1}}, "crack_depth"),
        ({SHAFT: {"shear_method_calc": "guess"}}, "shear_method_calc"),
        ({SHAFT: {"L": "long"}}, 'L: found "long"'),
        ({SHAFT: {"L": float("nan")}}, "L: found nan"),
        ({SHAFT: {"odl": -0.01}}, "diameter: found -10 mm"),
        ({SHAFT: {"material": "Steel"}}, "material"),
        ({SHAFT: None}, "nothing starts at node 2"),
        (
            {"ShaftElement_x": saved()[SHAFT] | {"L": 0.02}},
            "another element between the same nodes",
        ),
        ({"parameters": {"alpha": 2.0}}, "parameters: alpha"),
        ({"parameters": {"modal_damping_ratio": [0.01]}}, "modal damping"),
        ({"CouplingElement_c": {"n": 3}}, "a CouplingElement cannot be carried over"),
        ({"GearElement_g": {"n": 3}}, "GearElement"),
        ({"MagneticBearingElement_m": saved()[BEARING]}, "MagneticBearingElement"),
        ({"PointMass_p": {"n": 3, "mx": 1.0, "my": 2.0}}, "mx and my"),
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
        convert(saved(**changes))


def test_every_refusal_is_listed_at_once(convert):
    with pytest.raises(InputError, match=r"(?s)torque.*GearElement"):
        convert(saved(**{SHAFT: {"torque": 1}, "GearElement_g": {"n": 1}}))


def test_json_of_an_early_version_gives_the_same_machine(convert, tmp_path):
    early = {"parameters": {"min_w": None}, "_note": "Saved long ago."}
    for key, table in saved().items():
        if "Element" in key:
            kept = {k: v for k, v in table.items() if k not in ("mxx", "myy", "kyy", "idr", "odr")}
            early[key.replace("Element_", "Element6DoF_")] = kept | {
                "n": str(table["n"]),
                "n_link": None,
            }
    (tmp_path / "rotor.json").write_text(json.dumps(early), "utf-16")
    assert tomllib.loads(import_ross(str(tmp_path / "rotor.json"))[0]) == convert(saved())


def test_speeds_come_along_and_without_them_outputs_say_so(convert):
    timed = convert(saved(parameters={"min_w": 1500.0, "max_w": 3000.0, "rated_w": 2800.0}))
    found = evaluate(build(timed), outputs=["separation.margin"])["separation.margin"][0]
    assert found == pytest.approx(1 - 735.35036 / 1500)
    with pytest.raises(InputError, match=r"needs operation\.speed"):
        evaluate(build(convert(saved())), outputs=["separation.margin"])


def test_switches_tapers_and_point_masses_are_carried(convert):
    shaft = {"odr": 0.012, "idl": 0.002, "gyroscopic": False, "shear_method_calc": "hutchinson"}
    machine = convert(saved(**{SHAFT: shaft, "PointMass_Disk 0": {"n": 3, "m": 0.25}}))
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
    original = saved("e_support_mass")
    support = original["BearingElement_Bearing 2"]
    changes = {
        BEARING: {"n": 9, "n_link": 0},
        "BearingElement_Bearing 2": {"cxx": [0], "cyy": [0]},
        "BearingElement_damper": support | {"kxx": [0], "kyy": [0]},
    }
    assert convert(saved("e_support_mass", **changes)) == convert(original)


@pytest.mark.parametrize(("upper", "lower"), [(9, 10), (10, 9)])
def test_one_pedestal_may_stand_on_another_that_carries_a_bearing(convert, upper, lower):
    changes = {f"BearingElement_Bearing {upper - 7}": {"n_link": lower}}
    pedestals = convert(saved("e_support_mass", **changes))["pedestal"]
    assert {each["name"]: each.get("on") for each in pedestals} == {
        f"node-{upper}": f"node-{lower}",
        f"node-{lower}": None,
    }


def test_names_stay_text_and_never_borrow_a_library_material(convert):
    document = saved()
    document['DiskElement_"]\n[operation'] = document.pop(DISK)
    for key in (key for key in document if key.startswith("Shaft")):
        document[key]["material"]["name"] = "304"
    machine = convert(document)
    assert (machine["body"][0]["name"], list(machine["materials"])) == ("operation", ["304-2"])
    assert_allclose(roots_at(one(machine), 0, 1).imag, -655.63359, rtol=1e-7)


def test_a_name_in_any_script_is_kept(convert):
    document = saved()
    document[SHAFT]["material"]["name"] = "Сталь 45"
    assert list(convert(document)["materials"]) == ["steel", "сталь-45"]


def workbook(path, **sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return str(path)


def rotor_b(us=False):
    """Its shaft, disk and bearing sheets, in the layouts that ROSS reads."""
    inch, pound, force = (0.0254, 0.45359237, 4.4482216152605) if us else (1, 1, 1)
    length, mass, stress = ("inches", "lbm", "lbf/in2") if us else ("meters", "kg", "N/m²")
    model = [
        ["#", "lbm/in3" if us else "kg/m³", stress, stress],
        ["matno", "rhoa", "ea", "ga"],
        [1, 7850 * inch**3 / pound, 205e9 * inch**2 / force, 79e9 * inch**2 / force],
        [],
        ["#", length, length, length, "#"],
        ["elemnum", "length", "od_Left", "id_Left", "matnum", "axial"],
        *([n + 1, 0.015 / inch, 0.01 / inch, 0, 1, 0] for n in range(8)),
    ]
    inertia, size = ("lbm-in2" if us else "Kg-m2"), pound * inch**2
    more = [["Disks"], [None, "Mass", "Ip", "It"], ["#", mass, inertia, inertia]]
    more.append([9, 0.5 / pound, 6.2e-4 / size, 3.6e-4 / size])
    units = ["rpm", "lb/in", "lb-s/in"] if us else ["rpm", "N/m", "N-s/m"]
    rows = [[speed, 2e6 * inch / force, 60 * inch / force] for speed in (1000, 9000)]
    return model, more, [["Speed", "Kxx", "Cxx"], units, *rows]


@pytest.mark.parametrize("us", [False, True])
@pytest.mark.parametrize("apart", [False, True])
def test_workbooks(tmp_path, us, apart):
    model, more, bearing = rotor_b(us)
    shaft = workbook(tmp_path / "shaft.xlsx", Model=model, **({} if apart else {"More": more}))
    parts = workbook(tmp_path / "parts.xlsx", More=more, One=bearing, Two=bearing)
    bearings = [(0, f"{parts}#One"), (4, f"{parts}#Two")]
    text, _ = import_ross(shaft, bearings, parts if apart else None)
    found = roots_at(one(tomllib.loads(text)), 1000, 2)
    assert_allclose(found, [-2.5503958 - 545.27563j, -5.2847536 + 762.37910j], rtol=1e-7)


def test_a_simple_sheet_without_units_is_si_and_says_so(tmp_path):
    rows = [
        ["length", "odl", "idl", "material"],
        [0.25, 0.05, 0, "Steel"],
        [0.25, 0.05, 0, "Steel"],
    ]
    text, caveats = import_ross(workbook(tmp_path / "shaft.xlsx", Simple=rows))
    assert tomllib.loads(text)["shaft"][0]["length"] == "500 mm"
    assert "ross-units-assumed" in [caveat.code for caveat in caveats]


def test_units_in_capitals_and_a_column_that_nobody_reads(tmp_path):
    rows = [["LENGTH [MM]", "ODL (MM)", "BORE [MM]", "MATERIAL"], [250, 50, 20, "Steel"]]
    text, caveats = import_ross(workbook(tmp_path / "shaft.xlsx", Simple=rows))
    assert tomllib.loads(text)["shaft"][0]["length"] == "250 mm"
    (unread,) = [caveat for caveat in caveats if caveat.code == "columns-not-read"]
    assert "BORE [MM]" in unread.text
    with pytest.raises(InputError, match=r"cell A3 .* may mean 2500 or 2.5"):
        import_ross(workbook(tmp_path / "shaft.xlsx", Simple=[*rows, ["2,500", 50, "", "Steel"]]))


@pytest.mark.parametrize(
    ("row", "column", "value", "words"),
    [
        (8, 5, 100, "row 9: axial_force: found 100"),
        (8, 2, "1..5", 'cell C9 .*: found "1..5"; expected a number'),
        (8, 1, None, "cell B9 .*: found an empty cell"),
        (8, 4, 7, 'the material "7" is unknown'),
        (8, 0, 0, "they count from 1"),
        (4, 2, "cubits", "cell C6: has no known unit"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, row, column, value, words):
    model = rotor_b()[0]
    model[row][column] = value
    with pytest.raises(InputError, match=words):
        import_ross(workbook(tmp_path / "shaft.xlsx", Model=model))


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
    rotor = write(Path("rotor.toml"), saved())
    before = rotor.read_bytes()
    assert "exists" in spinward("import", "ross", rotor, "--out", rotor, code=2).err
    assert rotor.read_bytes() == before
    assert "import ross" in spinward("analyze", rotor, code=2).err
    write(rotor, saved(**{SHAFT: {"torque": 1}}))
    spinward("import", "ross", rotor, "--out", "m.toml", code=2)
    assert not Path("m.toml").exists()
