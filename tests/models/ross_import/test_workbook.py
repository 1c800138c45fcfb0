"""ROSS's workbooks: their layouts and units, and bad cells."""

import tomllib

import pytest
from numpy.testing import assert_allclose
from openpyxl import Workbook

from spinward import InputError
from spinward.models.ross_import.convert import import_ross
from tests.support import one, roots_at


def write_workbook(path, **sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return str(path)


def rotor_b_sheets(us_units=False):
    """Its shaft, disk and bearing sheets, in the layouts that ROSS reads."""
    inch, pound, force = (0.0254, 0.45359237, 4.4482216152605) if us_units else (1, 1, 1)
    length, mass, stress = ("inches", "lbm", "lbf/in2") if us_units else ("meters", "kg", "N/m²")
    model = [
        ["#", "lbm/in3" if us_units else "kg/m³", stress, stress],
        ["matno", "rhoa", "ea", "ga"],
        [1, 7850 * inch**3 / pound, 205e9 * inch**2 / force, 79e9 * inch**2 / force],
        [],
        ["#", length, length, length, "#"],
        ["elemnum", "length", "od_Left", "id_Left", "matnum", "axial"],
        *([n + 1, 0.015 / inch, 0.01 / inch, 0, 1, 0] for n in range(8)),
    ]
    inertia, size = ("lbm-in2" if us_units else "Kg-m2"), pound * inch**2
    disks = [["Disks"], [None, "Mass", "Ip", "It"], ["#", mass, inertia, inertia]]
    disks.append([9, 0.5 / pound, 6.2e-4 / size, 3.6e-4 / size])
    units = ["rpm", "lb/in", "lb-s/in"] if us_units else ["rpm", "N/m", "N-s/m"]
    rows = [[speed, 2e6 * inch / force, 60 * inch / force] for speed in (1000, 9000)]
    return model, disks, [["Speed", "Kxx", "Cxx"], units, *rows]


@pytest.mark.parametrize("us_units", [False, True])
@pytest.mark.parametrize("disks_apart", [False, True])
def test_workbooks(tmp_path, us_units, disks_apart):
    model, disks, bearing = rotor_b_sheets(us_units)
    shaft = write_workbook(
        tmp_path / "shaft.xlsx", Model=model, **({} if disks_apart else {"More": disks})
    )
    parts = write_workbook(tmp_path / "parts.xlsx", More=disks, One=bearing, Two=bearing)
    bearings = [(0, f"{parts}#One"), (4, f"{parts}#Two")]
    text, _ = import_ross(shaft, bearings, parts if disks_apart else None)
    roots = roots_at(one(tomllib.loads(text)), 1000, 2)
    assert_allclose(roots, [-2.5503958 - 545.27563j, -5.2847536 + 762.37910j], rtol=1e-7)


def test_a_simple_sheet_without_units_is_si_and_says_so(tmp_path):
    rows = [
        ["length", "odl", "idl", "material"],
        [0.25, 0.05, 0, "Steel"],
        [0.25, 0.05, 0, "Steel"],
    ]
    text, caveats = import_ross(write_workbook(tmp_path / "shaft.xlsx", Simple=rows))
    assert tomllib.loads(text)["shaft"][0]["length"] == "500 mm"
    assert "ross-units-assumed" in [caveat.code for caveat in caveats]


def test_units_in_capitals_and_a_column_that_nobody_reads(tmp_path):
    rows = [["LENGTH [MM]", "ODL (MM)", "FINISH", "MATERIAL"], [250, 50, 20, "Steel"]]
    text, caveats = import_ross(write_workbook(tmp_path / "shaft.xlsx", Simple=rows))
    assert tomllib.loads(text)["shaft"][0]["length"] == "250 mm"
    (unread,) = [caveat for caveat in caveats if caveat.code == "columns-not-read"]
    assert "FINISH" in unread.text
    with pytest.raises(InputError, match=r"cell A3 .* may mean 2500 or 2.5"):
        import_ross(
            write_workbook(tmp_path / "shaft.xlsx", Simple=[*rows, ["2,500", 50, "", "Steel"]])
        )


@pytest.mark.parametrize(
    ("row", "column", "value", "words"),
    [
        (8, 5, 100, "cell F6: has no known unit"),
        (8, 2, "1..5", 'cell C9 .*: found "1..5"; expected a number'),
        (8, 1, None, "cell B9 .*: found an empty cell"),
        (8, 4, 7, 'the material "7" is unknown'),
        (8, 0, 0, "they count from 1"),
        (4, 2, "cubits", "cell C6: has no known unit"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, row, column, value, words):
    model = rotor_b_sheets()[0]
    model[row][column] = value
    with pytest.raises(InputError, match=words):
        import_ross(write_workbook(tmp_path / "shaft.xlsx", Model=model))
