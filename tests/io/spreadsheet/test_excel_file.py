"""What a workbook says about its sheets and cells: hidden, merged, dated or never computed."""

import re

import pytest

from spinward import InputError
from spinward import units as u
from spinward.io.spreadsheet.reader import parse_table
from tests.workbooks import Sheet, with_sheet, workbook, xls, xlsx

NEW = [["stress [MPa]", "cycles"], [460, 91_000], [400, 520_000]]
OLD = [["stress [MPa]", "cycles"], [460, 9100], [400, 52_000]]
either_format = pytest.mark.parametrize("write", [xlsx, xls])


def warnings_of(table):
    return {caveat.code: caveat.text for caveat in table.caveats(table.names)}


@either_format
def test_a_hidden_sheet_is_read_only_when_it_is_named(write):
    content = write(Sheet("Tests", NEW), Sheet("old", OLD, is_hidden=True), Sheet("Sheet3", []))
    table = parse_table(content, "t", ["stress", "cycles"])
    assert list(table.si("cycles", u.NUMBER)) == [91_000, 520_000]
    assert warnings_of(table) == {
        "sheets-not-read": 't: these sheets are not read: "old" (hidden).'
    }
    named = parse_table(content, "t", ["stress", "cycles"], sheet="OLD")
    assert list(named.si("cycles", u.NUMBER)) == [9100, 52_000]


@either_format
def test_a_hidden_sheet_never_stands_in_for_a_renamed_column(write):
    renamed = [["stress [MPa]", "Cycles to failure"], *NEW[1:]]
    content = write(Sheet("Tests", renamed), Sheet("old", OLD, is_hidden=True))
    with pytest.raises(InputError, match=r'"Tests": has no column "cycles".*"old" \(hidden\)'):
        parse_table(content, "t", ["stress", "cycles"])


@either_format
def test_other_sheets_and_hidden_rows_are_named(write):
    content = write(Sheet("Info", [["Lot 7"]]), Sheet("Tests", NEW, hidden_rows=(3,)))
    table = parse_table(content, "t", ["stress", "cycles"])
    assert len(table) == 2
    assert '"Info"' in warnings_of(table)["sheets-not-read"]
    assert "but read: row 3." in warnings_of(table)["hidden-rows-read"]


@either_format
def test_a_merged_cell_fills_its_rows_and_a_merged_heading_does_not(write):
    rows = [
        ["Lot 7"],
        ["stress", "cycles", "result", "limit"],
        ["MPa", None, None, None],
        [460, 9100, "broken", 10],
        [None, 17_800, None, 10],
        [400, 52_000, None, 10],
        [None, 21_500, "whole", 10],
    ]
    merged = ("A1:D1", "B2:B3", "C2:C3", "A4:A5", "A6:A9", "C4:C6")
    table = parse_table(write(Sheet("s", rows, merged=merged)), "t", ["stress", "cycles"])
    assert list(table.si("stress", u.STRESS)) == [460e6, 460e6, 400e6, 400e6]
    assert list(table.si("cycles", u.NUMBER)) == [9100, 17_800, 52_000, 21_500]
    assert table.texts("result") == ["broken", "broken", "broken", "whole"]


def test_a_number_merged_across_columns_fills_them_and_an_empty_cell_stays_an_error():
    rows = [["up [s]", "down [s]"], [30, None], [20, 40], [None, 50]]
    table = parse_table(xlsx(Sheet("s", rows, merged=("A2:B2",))), "t", ["up", "down"])
    assert list(table.si("down", u.TIME)) == [30, 40, 50]
    with pytest.raises(InputError, match=r"A4 .* an empty cell"):
        table.si("up", u.TIME)


def with_stored_results(content, result, asks_to_be_computed=True):
    """As a library writes formulas, or else as a spreadsheet saves them."""
    stored = with_sheet(content, lambda xml: re.sub(r"<v ?/>|<v></v>", f"<v>{result}</v>", xml))
    if asks_to_be_computed:
        return stored
    return with_sheet(stored, lambda xml: xml.replace(' fullCalcOnLoad="1"', ""), "workbook.xml")


@pytest.mark.parametrize("number_format", ["General", "0%", "h:mm:ss", "[h]:mm"])
def test_a_placeholder_result_is_no_number(number_format):
    content = workbook(["count"], [300], ["=52*20"], A3=number_format)
    table = parse_table(with_stored_results(content, 0), "t", ["count"])
    with pytest.raises(InputError, match=r'cell A3 \(count\): found "=52\*20".* has no result'):
        table.numbers("count")


def test_results_that_a_spreadsheet_computed_are_used_even_if_zero():
    content = with_stored_results(workbook(["count"], ["=5-5"]), 0, asks_to_be_computed=False)
    table = parse_table(content, "t", ["count"])
    assert list(table.counts("count")) == [0]
    assert warnings_of(table) == {}


def test_another_result_that_is_marked_out_of_date_is_named():
    content = with_stored_results(workbook(["count"], [0], ["=52*20"]), 1040)
    table = parse_table(content, "t", ["count"])
    assert list(table.counts("count")) == [0, 1040]
    assert "cell A3" in warnings_of(table)["formulas-out-of-date"]


@either_format
@pytest.mark.parametrize(
    ("days", "number_format", "text"),
    [
        # Day 46,085 is 4 March 2026: 126 years with 31 leap days, 62 days, and Excel's offset of 2.
        (46_085 + 14.5 / 24, "yyyy-mm-dd hh:mm", "2026-03-04 14:30"),
        (46_085, "dd.mm.yyyy", "2026-03-04"),
        (46_085 + 1 / 86_400, "m/d/yy h:mm:ss", "2026-03-04 00:00:01"),
        (14.5 / 24, "h:mm", "14:30:00"),
    ],
)
def test_dates_are_written_as_dates(write, days, number_format, text):
    sheet = Sheet("s", [["n", "issued"], [1, days]], formats={"B2": number_format})
    assert parse_table(write(sheet), "t", ["n"]).texts("issued") == [text]


@either_format
@pytest.mark.parametrize("heading", ["hold", "hold [min]", "hold [h:mm:ss]", "hold (hh:mm)"])
def test_a_cell_formatted_as_a_time_is_a_duration(write, heading):
    seconds = [120, 900, 90.5, 26 * 3600, 30 * 3600]
    formats = {"A2": "h:mm:ss", "A3": "h:mm", "A4": "mm:ss.0", "A5": "[h]:mm", "A6": "h:mm"}
    rows = [[heading], *([value / 86_400] for value in seconds)]
    table = parse_table(write(Sheet("s", rows, formats=formats)), "t", ["hold"])
    assert table.si("hold", u.TIME) == pytest.approx(seconds)
