"""Which candidate holds, and which is chosen."""

import numpy as np
import pytest

from tests.studies.shell.support import breach_probability


def test_the_lightest_candidate_that_holds_is_chosen(lognormal_study):
    table = lognormal_study.shell
    summary = lognormal_study.summary["shell"]
    assert list(table["holds"]) == list(breach_probability(table["containment.margin"]) < 0.01)
    assert list(table["chosen"]).index(True) == list(table["holds"]).index(True)
    assert summary["chosen"]["material"] == "304"
    assert summary["chosen"]["containment.thickness"] == 0.014
    present = 7850 * np.pi * 0.15 * (0.23**2 - 0.22**2)
    chosen = 7900 * np.pi * 0.15 * (0.234**2 - 0.22**2)
    assert summary["mass_saved"] == pytest.approx(present - chosen)
    assert table["containment.mass"].is_monotonic_increasing
