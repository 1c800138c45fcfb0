"""Reading a log of runs."""

import pytest

from spinward.io.spreadsheet.reader import read_table
from spinward.studies.design.run_log import LOG_ABOVE_RATING, LOG_COLUMN_ASSUMED, read_log
from tests.support import (
    as_json,
    example,
    one,
    write,
    write_csv,
)


def test_a_log_without_a_hold_takes_the_longest_of_the_duty(spinward, tmp_path):
    write(tmp_path / "m.toml", example("swing-bucket", duty=[{"share": 1, "hold": "1 h"}]))
    write_csv(tmp_path / "log.csv", "speed [rpm],cycles", [(4700, 4)])
    remaining = as_json(spinward("life", "m.toml", "--log=log.csv", "--json"))["remaining"]
    assert remaining["used"] == pytest.approx(4 * 3600 / (167.26 * 120.185), rel=1e-4)
    write_csv(tmp_path / "log.csv", "speed [rpm],runs,count", [(4700, 1, 4)])
    assert "both count and runs" in spinward("life", "m.toml", "--log=log.csv", code=2).err


def test_the_warnings_of_a_log_have_codes(tmp_path):
    write_csv(tmp_path / "log.csv", "speed [rpm],load [kg],count", [(9300, 0.8, 2)])
    table = read_table(str(tmp_path / "log.csv"), ["speed"])
    _, caveats = read_log(table, one(example("swing-bucket")))
    assumed_times = [LOG_COLUMN_ASSUMED.code] * 3
    assert [caveat.code for caveat in caveats] == [LOG_ABOVE_RATING.code, *assumed_times]
