"""The record of one design, and its way through JSON."""

import numpy as np
from numpy.testing import assert_array_equal

from spinward.errors import SolveError
from spinward.models.evaluation import analyze
from spinward.studies.design import recording
from spinward.studies.design.record import design_records
from spinward.studies.storage.json_values import to_json_value
from spinward.studies.storage.results import Results, Tables
from spinward.studies.storage.stored_caveats import load_caveats
from tests.support import one, oscillator


def record_of(document, **options):
    design = one(document)
    return recording.record_design(design, analyze(design), **options)


def test_a_stored_record_comes_back_with_its_arrays_and_infinities():
    record = record_of(oscillator(), all_diagrams=True)
    results = Results({}, to_json_value({"starting": record}), Tables({}))
    restored = design_records(results)["starting"]
    assert restored["campbell"]["onset"] == np.inf
    assert restored["campbell"]["criticals"] == record["campbell"]["criticals"]
    lines = restored["stiffness_maps"]["bearing"]["forward"]
    assert np.isnan(lines).any()
    assert_array_equal(lines, record["stiffness_maps"]["bearing"]["forward"], strict=True)


def test_a_diagram_that_fails_is_a_warning_and_stops_no_other(monkeypatch):
    def fail(*arguments):
        raise SolveError("No luck.")

    monkeypatch.setattr(recording, "campbell_diagram", fail)
    record = record_of(oscillator())
    assert "campbell" not in record
    assert {"modes", "response"} <= record.keys()
    failure = load_caveats(record)[-1]
    assert failure.code == recording.DIAGRAM_FAILED.code
    assert failure.text == "The campbell diagram failed. No luck."
