import tomllib

import pytest
from jsonschema import Draft7Validator

from spinward import examples
from tests.support import as_json, example
from tests.test_docs import code_blocks

PAGES_WITH_A_WHOLE_FILE = (
    "reference/supports.md",
    "how-to/calibrate.md",
    "how-to/choose-shell.md",
    "how-to/optimize.md",
    "how-to/own-solver.md",
    "how-to/sensitivity.md",
    "how-to/sweep.md",
)


@pytest.fixture
def schema_errors(spinward):
    """A function that lists a machine's or a study's violations of the printed JSON Schema."""
    schemas = {kind: as_json(spinward("schema", kind)) for kind in ("machine", "study")}

    def errors_of(document):
        schema = schemas["machine" if "shaft" in document else "study"]
        return [error.message for error in Draft7Validator(schema).iter_errors(document)]

    return errors_of


@pytest.mark.parametrize("kind", ["machine", "study"])
def test_the_schema_is_valid(spinward, kind):
    Draft7Validator.check_schema(as_json(spinward("schema", kind)))


def test_valid_files_pass(schema_errors):
    documents = [example(name) for name in examples.DESCRIPTIONS]
    documents += [tomllib.loads(code_blocks(page, "toml")[0]) for page in PAGES_WITH_A_WHOLE_FILE]
    unquoted_path = "format = 1\n[variables]\nshaft.neck.bore = { min = 0, max = '2 mm' }\n"
    documents.append(tomllib.loads(unquoted_path + "[sweep]\nlevels = 3"))
    for document in documents:
        assert schema_errors(document) == []


@pytest.mark.parametrize(
    "document",
    [
        example("swing-bucket", bucket={"mas": "1 kg"}),
        example("swing-bucket", bucket={"mass": 12}),
        example("swing-bucket", containment={"thickness": None}),
        example("swing-bucket", format=2),
        example("lighter-shell", optimize={"algorithm": "best"}),
        example("lighter-shell", variables={"bucket.load": {"mni": 0}}),
    ],
)
def test_a_mistake_is_flagged(schema_errors, document):
    assert len(schema_errors(document)) == 1
