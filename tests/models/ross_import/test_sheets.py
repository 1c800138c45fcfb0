"""ROSS's tables are read with the tolerance of any other table."""

import json
import math

import pytest

from spinward import InputError
from spinward.models.ross_import.convert import import_ross
from tests.workbooks import Sheet, workbook, xlsx

CLEAN = "length [mm],od_left [mm],material\n250,40.5,Steel\n100,30,Steel\n"
HEADINGS = ["length [mm]", "od_left [mm]", "material"]


def import_tables(folder, content, bearing="kxx [N/mm]\n2500\n"):
    (folder / "shaft.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    (folder / "bearing.csv").write_text(bearing, "utf-8")
    return import_ross(str(folder / "shaft.csv"), [(0, str(folder / "bearing.csv"))])[0]


@pytest.mark.parametrize(
    "content",
    [
        (
            "sep=;\nWelle\n\n Length (µm) ;OD Left;MATERIAL\n;mm;\n"
            "250 000;40,5;Steel\n;;\n1e5;30;Steel\n"
        ).encode("cp1252"),
        "length\tod-left\tmaterial\n0.25 m\t40.5 mm\tSteel\n10 cm\t30 mm\tSteel\n".encode("utf-16"),
        workbook(
            ["Shaft"],
            [],
            [" LENGTH, mm", "Od Left [MM]", "Material"],
            [250, "40,5", "Steel"],
            [],
            ["100", 30, "STEEL"],
        ),
    ],
    ids=["code page", "units in cells", "workbook"],
)
def test_the_same_machine_as_from_a_clean_table(tmp_path, content):
    clean = import_tables(tmp_path, CLEAN)
    assert 'diameter = "40.5 mm"' in clean
    assert import_tables(tmp_path, content, "KXX;Speed\nkN/mm;rpm\n2,5;0\n") == clean


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN + "350,70.5,Total\n", "row 4: sums up the others"),
        (CLEAN + "1,5,30,Steel\n", "row 4: has more cells than headings"),
        (CLEAN + "long,wide,Steel\n", 'cell A4 .*: found "long"'),
        (workbook([*HEADINGS, "Length [in]"], [1, 2, "Steel", 3]), 'more than one column "length"'),
        (
            workbook(HEADINGS, ["in", "mm"], [1, 2, "Steel"]),
            'cell A2: found "in", under another unit',
        ),
        (workbook(HEADINGS, [1, 2, "Steel"], ["=A2", "=B2", "Steel"]), "formula has no result"),
    ],
    ids=range(6),
)
def test_refusals(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        import_tables(tmp_path, content)


SHAFT = Sheet("shaft", [HEADINGS, *[[200, 40, "Steel"]] * 4])
DISK_HEADINGS = ["mass [kg]", "ip [kg*m^2]", "it [kg*m^2]"]
DISK = [3, 25, 0.22, 0.12]
DISKS = Sheet("disks", [["n", *DISK_HEADINGS], DISK])
BEARING = [["speed [rpm]", "kxx [N/m]", "cxx [N*s/m]"], [0, 2e7, 300], [6000, 2e7, 300]]


def import_book(folder, *sheets, bearing=BEARING, sheet=""):
    (folder / "rotor.xlsx").write_bytes(xlsx(*sheets))
    (folder / "bearing.xlsx").write_bytes(workbook(*bearing))
    bearings = [(node, str(folder / "bearing.xlsx")) for node in (0, 4)]
    text, caveats = import_ross(f"{folder / 'rotor.xlsx'}{sheet}", bearings)
    (folder / "m.toml").write_text(text, "utf-8")
    return {caveat.code: caveat.text for caveat in caveats}


@pytest.mark.parametrize(
    ("disks", "notes"),
    [
        ([["Station", *DISK_HEADINGS], DISK], []),
        ([["n", *DISK_HEADINGS], [*DISK, None, None, "Total", 25]], []),
        (DISKS.rows, [[], [], ["Notes", "oil at 45 C"], [None, "nominal clearance"]]),
        (DISKS.rows, [["Source: the maker", "2 runs each"]]),
    ],
)
def test_disks_and_notes(spinward, tmp_path, disks, notes):
    """ROSS 3.1 gives 45.122 Hz for this rotor at 3000 rpm, and 121 Hz without its disk."""
    warnings = import_book(tmp_path, SHAFT, Sheet("Wheels", disks), bearing=[*BEARING, *notes])
    assert ("rows-not-read" in warnings) == bool(notes)
    modes = json.loads(spinward("modes", "m.toml", "--speed", "3000 rpm", "--json").out)["modes"]
    assert modes[0]["frequency"] / (2 * math.pi) == pytest.approx(45.122, rel=1e-4)


@pytest.mark.parametrize(
    ("title", "headings", "missing"),
    [
        ("Sheet2", ["Node", *DISK_HEADINGS], "n"),
        ("Discs", ["n", "weight [kg]", "Jp [kg*m^2]", "Jd [kg*m^2]"], "mass, it, ip"),
    ],
)
def test_disks_under_other_headings_are_refused(tmp_path, title, headings, missing):
    with pytest.raises(InputError, match=f"table of disks, but lacks the headings {missing}\\."):
        import_book(tmp_path, SHAFT, Sheet(title, [headings, DISK]))


def test_each_sheet_that_is_not_read_is_named(tmp_path):
    others = [Sheet("Seals", [["gap", 3]]), Sheet("old", DISKS.rows, is_hidden=True)]
    warnings = import_book(tmp_path, SHAFT, DISKS, *others)
    assert warnings["sheets-not-read"].endswith('not read: "Seals", "old" (hidden).')
    warnings = import_book(tmp_path, SHAFT, DISKS, sheet="#shaft")
    assert warnings["sheets-not-read"].endswith('not read: "disks".')
    assert "sheets-not-read" not in import_book(tmp_path, SHAFT, DISKS)


def test_a_column_that_looks_like_an_input_is_refused(tmp_path):
    hollow = Sheet("shaft", [[*HEADINGS, "Bore [mm]"], *[[200, 40, "Steel", 30]] * 4])
    with pytest.raises(InputError, match=r'Head it "id_left \[mm\]"'):
        import_book(tmp_path, hollow)
    with pytest.raises(InputError, match=r'Head it "cxx \[N\*s/m\]"'):
        import_book(tmp_path, SHAFT, bearing=[["kxx [N/m]", "Damping [N*s/m]"], [2e7, 300]])


def test_a_text_file_has_no_sheets_and_its_guessed_encoding_is_named(tmp_path):
    path = tmp_path / "shaft.csv"
    path.write_bytes(f"Журнал испытаний\n{CLEAN}".encode("cp1251"))
    assert "encoding-guessed" in [caveat.code for caveat in import_ross(str(path))[1]]
    with pytest.raises(InputError, match="is no workbook"):
        import_ross(f"{path}#shaft")
