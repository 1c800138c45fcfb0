import tomllib

import pytest
from jsonschema import Draft7Validator

from spinward import examples
from tests.support import as_json, example
from tests.test_docs import blocks


@pytest.fixture
def errors(spinward):
    schemas = {kind: as_json(spinward("schema", kind)) for kind in ("machine", "study")}

    def found(document):
        schema = schemas["machine" if "shaft" in document else "study"]
        Draft7Validator.check_schema(schema)
        return [error.message for error in Draft7Validator(schema).iter_errors(document)]

    return found


def test_valid_files_pass(errors):
    documents = [example(name) for name in examples.DESCRIPTIONS]
    pages = ("supports.md", "shell.md", "calibration.md", "own-model.md", "sweep.md")
    documents += [tomllib.loads(blocks(page, "toml")[0]) for page in pages]
    unquoted = "format = 1\n[variables]\nshaft.neck.bore = { min = 0, max = '2 mm' }\n"
    documents.append(tomllib.loads(unquoted + "[sweep]\nlevels = 3"))
    assert [message for each in documents for message in errors(each)] == []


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
def test_slips_are_flagged(errors, document):
    assert len(errors(document)) == 1
