"""What every result of an analysis or a fit promises."""

import json
import pickle

import pytest
from plotly.graph_objects import Figure

from spinward.analyses.wording import in_python_words


def assert_matches_command(result, printed):
    """It has the command's JSON and warnings, and it plots, shows and pickles itself."""
    expected = json.loads(printed.out)
    found = json.loads(json.dumps(result.to_dict()), parse_constant=lambda _: None)
    for document in (expected, found):
        # These name the table, which is a file for the command.
        document.pop("block", None)
    assert found == expected
    assert [key for key in expected if "." not in key and not hasattr(result, key)] == []
    warned = [line.removeprefix("Warning: ") for line in printed.err.splitlines()]
    assert set(result.warnings) == set(map(in_python_words, warned))
    assert isinstance(result.plot(), Figure)
    assert "<table>" in result._repr_html_()
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    with pytest.raises(AttributeError):
        result.warnings = []
