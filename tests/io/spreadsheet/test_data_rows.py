"""Which rows are data, which are notes, and which sum up the others."""

import pytest

from spinward import InputError
from spinward import units as u
from spinward.io.spreadsheet.reader import parse_table
from tests.workbooks import workbook

HEAD = ["case", "load [g]", "count"]
ROWS = [["a", 400, 10], ["b", 800, 30]]


def as_csv(*rows):
    lines = [",".join("" if cell is None else str(cell) for cell in row) for row in rows]
    return "\n".join(lines).encode()


def read(content, **options):
    table = parse_table(content, "t", ["load"], **options)
    loads = list(table.si("load", u.MASS))
    return loads, {caveat.code: caveat.text for caveat in table.caveats(table.names)}


either_form = pytest.mark.parametrize("write", [as_csv, workbook])


@either_form
@pytest.mark.parametrize(
    ("notes", "named"),
    [
        ([[], [], ["Notes", "oil at 45 C"], [None, "nominal clearance"]], "rows 6, 7"),
        ([["* weighed with the cap"]], "row 4"),
        ([["2 tubes were scrapped"]], "row 4"),
        ([[], ["checked", "AB"]], "row 5"),
        ([["Remarks:"], ["room", "21 degC"]], "rows 4, 5"),
        ([["Source: the lab book", "page two", "top", "left"]], "row 4"),
    ],
)
def test_notes_under_a_table_are_skipped_and_named(write, notes, named):
    loads, warnings = read(write(HEAD, *ROWS, *notes))
    assert loads == [0.4, 0.8]
    assert f"skipped as notes: {named}," in warnings["rows-not-read"]


@either_form
@pytest.mark.parametrize(
    "rows",
    [
        [["c", "heavy", "many"]],
        [["the last long run", "heavy", "many"]],
        [[], ["c", "heavy", 3]],
        [["Notes", None, 3]],
        [[], ["second batch"], ["c", 500, 3]],
    ],
)
def test_a_row_with_a_slip_is_no_note(write, rows):
    with pytest.raises(InputError, match="expected a number"):
        read(write(HEAD, *ROWS, *rows))


def test_a_comment_line_is_skipped_and_a_numbered_row_is_not():
    loads, warnings = read(as_csv(HEAD, ["# 1", 400, 10], ["# new rotor"], ["#2", 800, 30]))
    assert loads == [0.4, 0.8]
    assert "row 3," in warnings["rows-not-read"]


@pytest.mark.parametrize(
    "rows",
    [
        [HEAD, [*ROWS[0], None, None, "Total", 1200], ROWS[1]],
        [HEAD, ROWS[0], [*ROWS[1], None, "Mean", 600]],
        [[*HEAD, None, "Summary"], *ROWS, [None, None, None, None, "Sum", 1200]],
    ],
)
def test_what_stands_beside_a_table_is_named_and_is_no_row_of_totals(rows):
    loads, warnings = read(workbook(*rows))
    assert loads == [0.4, 0.8]
    assert warnings.keys() & {"columns-not-read", "rows-not-read"}


@either_form
@pytest.mark.parametrize(
    "rows",
    [
        [*ROWS, ["Total", 1200, 40]],
        [*ROWS, ["Total runs:", None, 40]],
        [*ROWS, ["Summe", 999, 99]],
        [*ROWS, ["Average", 600, 20]],
        [*ROWS, ["Subtotal", 1200, 40], ["c", 500, 3]],
        [["Total", 1200, 40], *ROWS],
        [[1, 400, 10], [2, 800, 30], ["mean", 566, 17]],
    ],
)
def test_rows_that_sum_up_the_others_are_refused(write, rows):
    with pytest.raises(InputError, match="sums up the others"):
        read(write(HEAD, *rows))


@either_form
def test_a_label_alone_makes_no_summary(write):
    usage = [["light", 400, 10], ["average", 500, 10], ["heavy", 800, 30]]
    assert read(write(HEAD, *usage))[0] == [0.4, 0.5, 0.8]
    fractures = [["load [g]", "fracture"], [400, "partial"], [500, "total"], [800, "total"]]
    assert read(write(*fractures))[0] == [0.4, 0.5, 0.8]


@pytest.mark.parametrize("label", ["mean", "Average", "total"])
def test_a_design_may_have_any_name(label):
    content = as_csv(HEAD, *ROWS, [label, 600, 20])
    assert read(content, has_named_rows=True)[0] == [0.4, 0.8, 0.6]


def test_a_true_sum_is_no_design():
    with pytest.raises(InputError, match="sums up the others"):
        read(as_csv(HEAD, *ROWS, ["Total", 1200, 40]), has_named_rows=True)
