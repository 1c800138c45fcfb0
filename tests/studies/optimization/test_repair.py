"""Designs that the search takes for feasible, and the verification rejects."""

import pytest
from scipy import stats

from spinward import load_results
from spinward.studies.optimization import chance_constraints
from tests.studies.optimization.support import (
    search_linear_margin,
    warning_text,
)


@pytest.fixture
def underestimate(monkeypatch):
    """Make the search's own estimates too good by a factor, in some stages."""

    def bias(factor, stages):
        unbiased = chance_constraints.importance_sample

        def biased(study, plan, target, pilots, stage, *more):
            sample = unbiased(study, plan, target, pilots, stage, *more)
            sample.weights[:] /= factor if stage in stages else 1
            return sample

        monkeypatch.setattr("spinward.studies.optimization.staged_search.importance_sample", biased)

    return bias


def test_a_design_whose_risk_the_search_underestimates_is_repaired(underestimate, tmp_path):
    underestimate(3, range(4))
    results = search_linear_margin(require=["probability(g < 0) <= 1e-5"], out=tmp_path / "out")
    (rejected,) = load_results(tmp_path / "out").tables["rejected.csv"].to_dict("records")
    assert stats.norm.sf(rejected["d"]) > 2e-5
    assert rejected["repaired"]
    assert "Misses probability" in rejected["blocked_by"]
    assert 0.5e-5 < stats.norm.sf(results.recommended["d"]) <= 1e-5


def test_what_cannot_be_repaired_is_flagged_and_never_recommended(underestimate):
    underestimate(1000, range(9))
    results = search_linear_margin(require=["probability(g < 0) <= 1e-5"], generations=8)
    assert results.recommended is None
    assert not results.tables["rejected.csv"]["repaired"].any()
    assert "could not be repaired" in warning_text(results, "front-not-repaired")
