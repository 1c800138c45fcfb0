"""ROSS's tables are read with the tolerance of any other table."""

import pytest

from spinward import InputError
from spinward.models.ross_import.convert import import_ross
from tests.workbooks import workbook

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
            ["100", 30, "Steel"],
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
