"""Columns as numbers with units, and the messages for cells that have none."""

import numpy as np
import pytest

from spinward import InputError
from spinward import units as u
from spinward.io.spreadsheet.reader import parse_table, read_table
from tests.workbooks import workbook


def parse(text, *required, **options):
    return parse_table(text.encode() if isinstance(text, str) else text, "t", required, **options)


@pytest.mark.parametrize(
    "content",
    ["x\n6.012\n", "x,y\n6.012,1\n", "x\ty\n6.012\t0.5\n", workbook(["x"], [6.012])],
    ids=range(4),
)
def test_a_point_before_three_digits_is_decimal_in_a_plain_table(content):
    assert parse(content, "x").si("x", u.NUMBER) == [6.012]


@pytest.mark.parametrize("heading", ["x", "x [%]"])
def test_a_cell_shown_as_a_percentage(heading):
    content = workbook([heading], [0.15], A2="0%")
    assert parse(content, "x").si("x", u.SHARE) == pytest.approx([0.15])


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_a_dash_is_a_minus_sign_but_not_in_a_range(encoding):
    table = parse("x [m];y\n–5;1\n—.5;1\n2e–3;1\n–1,250;1\n".encode(encoding), "x")
    assert list(table.si("x", u.LENGTH)) == [-5, -0.5, 0.002, -1250]
    with pytest.raises(InputError, match="expected a number"):
        parse("x [m]\n1\n5–7\n".encode(encoding), "x").si("x", u.LENGTH)
    with pytest.raises(InputError, match="1,250"):
        parse("x [m];y\n–1,250;1\n".encode(encoding), "x").si("x", u.LENGTH)


def test_names_and_any_of():
    text = "Designs for the new rotor, by hand, in May\n\nBore [mm],,k (max) [N/mm]\n1,,2\n"
    assert parse(text, any_of=["length", "bore"]).names == ["Bore", "k (max)"]
    with pytest.raises(InputError, match=r'found "bor" in row 1. Did you mean "bore"'):
        parse("bor [mm]\n1\n", any_of=["length", "bore"])


def test_a_first_row_of_names_is_no_row_of_units():
    assert parse("grade,x\nA2,\nsteel,1\n", "grade").texts("grade") == ["A2", "steel"]


def test_each_bad_cell_has_its_reason():
    table = parse("n,x [mm]\n1,2\n2,\n\n3,thin\n4,1 kg\n5,1 in\n", "x")
    values, reasons = table.si_or_reasons("x", u.LENGTH)
    assert values == pytest.approx([0.002, np.nan, np.nan, np.nan, 0.0254], nan_ok=True)
    assert {index: reason.partition(";")[0] for index, reason in reasons.items()} == {
        1: "t, cell B3 (x [mm]): found an empty cell",
        2: 't, cell B5 (x [mm]): found "thin"',
        3: 't, cell B6 (x [mm]): found the unit "kg"',
    }
    assert list(parse("x\n1 mm\n2\n0\n", "x").si_or_reasons("x", u.LENGTH)[1]) == [1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x\n1\n", "has no unit"),
        ("x [kg]\n0\n", "A1 .* a length"),
        ("x [m];y\n1,250;1\n", "may mean"),
    ],
)
def test_a_fault_of_the_whole_column_is_raised(text, words):
    with pytest.raises(InputError, match=words):
        parse(text, "x").si_or_reasons("x", u.LENGTH)


def test_a_long_table_loses_no_row_and_no_digit():
    numbers = np.random.default_rng(1).lognormal(0, 9, 5000)
    notes = ["note" if index % 3 == 0 else "" for index in range(len(numbers))]
    # Rows of two lengths, with an empty one after each note.
    rows = ""
    for number, note in zip(numbers.tolist(), notes, strict=True):
        rows += f"{number!r},{note}\n\n" if note else f"{number!r}\n"
    table = parse("x,y\n" + rows, "x")
    assert table.si("x", u.NUMBER).tolist() == numbers.tolist()
    assert table.texts("y") == notes


@pytest.mark.parametrize(("page", "name"), [("cp1252", "Größe"), ("cp1251", "опора ротора")])
def test_a_guessed_code_page_is_reported(page, name):
    table = parse(f"name,x [µm]\n{name},5\n".encode(page), "x")
    assert (table.texts("name"), table.si("x", u.LENGTH)) == ([name], pytest.approx([5e-6]))
    (caveat,) = table.caveats(["name", "x"])
    assert caveat.code == "encoding-guessed"
    assert f"is read as {page}" in caveat.text


def test_symbols_of_units_need_no_guess():
    table = parse("x [mm²],y [N·m],z [°]\n1,2,3\n".encode("cp1252"), "x")
    assert (table.si("x", u.AREA), table.caveats("xyz")) == (pytest.approx([1e-6]), [])


@pytest.mark.parametrize("unit", ["м", "мм"])
def test_a_wrong_guess_makes_no_unit(unit):
    # In the Greek page, which the title speaks for, these bytes are microns.
    content = "Δοκιμή του δρομέα και του άξονα\n".encode("cp1253") + f"x [{unit}]\n5\n".encode(
        "cp1251"
    )
    with pytest.raises(InputError, match="found the unit"):
        parse(content, "x").si("x", u.LENGTH)


def test_a_sheet_by_its_name(tmp_path):
    (tmp_path / "rotor #2.xlsx").write_bytes(workbook(["x"], [3]))
    assert read_table(f"{tmp_path}/rotor #2.xlsx#SHEET", ["x"]).si("x", u.NUMBER) == [3]
    with pytest.raises(InputError, match=r'no sheet "Shet". Did you mean "Sheet"'):
        read_table(f"{tmp_path}/rotor #2.xlsx#Shet", ["x"])
