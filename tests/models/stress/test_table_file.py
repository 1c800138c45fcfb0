"""Reading and writing the file of a stress table."""

import numpy as np
import pytest

from spinward import units as u
from spinward.errors import InputError
from spinward.models.machine import Input, Limits
from spinward.models.stress.table_file import parse_stress_table, table_csv

INPUTS = {
    "bucket.parameters.rib": Input(u.LENGTH, Limits(), "Rib", 0.004),
    "bucket.shape.bore": Input(u.LENGTH, Limits(above=0), "Bore", 0.073),
}
HEADER = "rib [mm],bucket.shape.bore [mm],speed [rpm],load [kg],seat.loaded [MPa],seat.empty [MPa]"


def read(*lines):
    return parse_stress_table("\n".join(lines).encode(), "t.csv", "bucket", INPUTS)


def test_a_table_is_read_in_si_with_its_fixed_and_varied_parameters():
    table = read(HEADER, "3,73,3000,0.8,300,100", "5,73,3000,0.8,250,110")
    assert table.varied == ("bucket.parameters.rib",)
    assert table.fixed == {"bucket.shape.bore": pytest.approx(0.073)}
    assert table.columns["seat.loaded"] == pytest.approx([300e6, 250e6])
    assert table.columns["speed"] == pytest.approx([100 * np.pi] * 2)
    assert table.caveats == ()


def test_a_written_table_reads_back_with_its_failed_solves():
    table = read(
        f"{HEADER},reason",
        "3.125,73,3000,0.8,300.125,100,",
        '4.250,73,3000,0.8,,,"The mesher hung, twice."',
        "5.375,73,3000,0.8,250.500,-1,",
    )
    again = parse_stress_table(table_csv(table), "t.csv", "bucket", INPUTS)
    assert again.reasons == ("", "The mesher hung, twice.", "")
    assert again.columns["bucket.parameters.rib"] == pytest.approx([3.125e-3, 4.25e-3, 5.375e-3])
    np.testing.assert_allclose(again.columns["seat.loaded"], [300.125e6, np.nan, 250.5e6])


def test_headings_may_be_spelt_as_people_do():
    table = read(
        "Export of run 7",
        "Rib (in);Speed (Hz);Load (g);Pin seat loaded (ksi);Pin seat empty (ksi)",
        "0,5;50;800;10;5",
    )
    assert table.hot_spots == ("pin_seat",)
    assert table.columns["bucket.parameters.rib"] == pytest.approx([0.0127])
    assert table.columns["pin_seat.loaded"] == pytest.approx([68.94757e6])


def test_a_column_that_is_not_read_is_named():
    (caveat,) = read(f"{HEADER},web [mm]", "3,73,3000,0.8,300,100,2").caveats
    assert caveat.code == "columns-not-read"
    assert "web [mm]" in caveat.text
    assert "[bucket.parameters]" in caveat.text


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        (HEADER, "3,73,3000,0.8,300,", r"cell F2 .*A failed solve has no stresses at all"),
        (HEADER, "3,73,3000,0.8,0,0", r"cell E2 .*more than 0"),
        (HEADER, "3,73,0,0.8,300,100", r"cell C2 .*more than 0"),
        (HEADER, "3,-73,3000,0.8,300,100", r"cell B2 .*above 0 mm"),
        (HEADER, "3,73,3000,0.8,,", "has no row with stresses"),
        (HEADER.replace("seat.empty", "lug.empty"), "3,73,3000,0.8,3,1", 'no column "seat.empty"'),
        (HEADER.replace("rib", "web"), "3,73,3000,0.8,3,1", 'no column "rib"'),
        (HEADER.replace("bucket.shape", "disc.shape"), "3,73,3000,0.8,3,1", "another part"),
        (f"{HEADER},seat.nominal [MPa]", "3,73,3000,0.8,3,1,4", "at most the peak"),
        ("rib [mm],speed [rpm],stress [MPa]", "3,3000,300", "has no stresses"),
    ],
)
def test_a_faulty_table_is_refused_with_the_cause(header, row, message):
    with pytest.raises(InputError, match=message):
        read(header, row)
