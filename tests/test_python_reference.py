"""The reference of the public functions is complete, and the guide to them runs."""

import inspect
import re

import pytest

import spinward
from docs import write_reference
from spinward import examples
from spinward.analyses.result import Key, Result

PUBLIC = {name: getattr(spinward, name) for name in spinward.__all__ if name != "__version__"}
FUNCTIONS = [name for name, member in PUBLIC.items() if inspect.isfunction(member)]
RESULTS = [member.__name__ for member in Result.__subclasses__()]


def described(documented, heading):
    section = write_reference.sections_of(documented).get(heading, "")
    return {name for names, text in write_reference.entries_of(section) if text for name in names}


def test_every_public_name_has_an_entry():
    page = write_reference.FUNCTIONS_PAGE.read_text("utf-8")
    assert [name for name in PUBLIC if f"\n### `{name}`\n" not in page] == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_each_argument_and_what_it_returns(name):
    function = PUBLIC[name]
    assert described(function, "Parameters") == set(inspect.signature(function).parameters)
    assert write_reference.sections_of(function)["Returns"]


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_describes_each_attribute(name):
    keys = {key for key, member in vars(PUBLIC[name]).items() if isinstance(member, Key)}
    attributes = described(PUBLIC[name], "Attributes")
    assert keys <= attributes <= set(dir(PUBLIC[name]))


@pytest.mark.filterwarnings("ignore::spinward.SpinwardWarning")
def test_the_guide_to_analyses_runs(tmp_path, monkeypatch):
    examples.copy("swing-bucket", tmp_path)
    monkeypatch.chdir(tmp_path)
    guide = (write_reference.DOCS / "how-to" / "analyse-from-python.md").read_text("utf-8")
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", guide, re.DOTALL)), names)
    assert len(names["modes"]) == 4
    assert (names["fit"].tests, names["fit"].failures) == (6, 5)
