"""Whatever is done to an input, the answer is a result or our own error."""

import json
import math
import tomllib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from spinward import InputError, examples, load_study
from spinward import units as u
from spinward.io.spreadsheet.number_parsing import parse_numeral
from spinward.io.spreadsheet.reader import parse_table
from spinward.models.machine_file.load import parse_machine
from spinward.models.model import Output
from spinward.models.ross_import.convert import import_ross
from spinward.studies.problem.expressions import comparisons, parse_condition
from tests.support import DATA, WALL_STUDY, example, write_study
from tests.workbooks import with_sheet, workbook

INSERTED_TEXTS = [
    *'019.,;\t\n\r"e-+ ()[]{}<>=%/*^#µ²\0\ufeff',
    "",
    "",
    "**",
    "mm",
    "lb",
    " or ",
    "1,250",
    "nan",
]
ODD_VALUES = [
    0,
    -1,
    True,
    1e308,
    math.nan,
    math.inf,
    2**63 - 1,
    "",
    ".",
    "\0",
    "rigid",
    "1e308 m",
    "-1 kg",
]
ODD_VALUES += [[], {}, [[]], [{}], [0, 0], "x.end + ", "mean()"]
ENCODINGS = st.sampled_from(["utf-8", "utf-8", "utf-16", "utf-16-be", "cp1252"])


@st.composite
def mangled(draw, text):
    """A text with a few characters inserted, deleted or replaced."""
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        cut = draw(st.sampled_from([0, 0, 1, 5]))
        text = text[:start] + draw(st.sampled_from(INSERTED_TEXTS)) + text[start + cut :]
    return text


def tables_and_keys(table):
    """Every value of a document, as the table or list that holds it and its key there."""
    for key in list(table) if isinstance(table, dict) else range(len(table)):
        yield table, key
        if isinstance(table[key], dict | list):
            yield from tables_and_keys(table[key])


@st.composite
def altered(draw, document):
    """With one value dropped, mangled, or replaced by something odd."""
    document = json.loads(json.dumps(document))
    slots = list(tables_and_keys(document))
    table, key = slots[draw(st.integers(0, len(slots) - 1))]
    table[key] = draw(st.sampled_from([*ODD_VALUES, None]) | mangled(str(table[key])))
    if table[key] is None:
        del table[key]
    return document


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mangled")


@given(
    mangled(examples.path("swing-bucket").read_text("utf-8"))
    | altered(example("fixed-angle")).map(tomli_w.dumps),
    ENCODINGS,
)
def test_machine_files(text, encoding):
    with suppress(InputError):
        machine = parse_machine(text.encode(encoding, "replace"), Path("m.toml"))
        assert not any(math.isnan(entry.value or 0) for entry in machine.inputs.values())


@given(altered(example(WALL_STUDY, machine=None)))
def test_study_files(folder, document):
    with suppress(InputError):
        assert load_study(write_study(folder, **document)).machine.has("shaft")


@given(altered(tomllib.loads((DATA / "ross" / "e_support_mass.toml").read_text("utf-8"))))
def test_ross_files(folder, document):
    (folder / "rotor.json").write_text(json.dumps(document), "utf-8")
    with suppress(InputError):
        assert tomllib.loads(import_ross(str(folder / "rotor.json"))[0])["shaft"]


def check_table(content):
    """Exactly the cells without a finite value have a reason."""
    with suppress(InputError):
        table = parse_table(content, "t", any_of=["x", "y"])
        for name in table.names:
            values, reasons = table.si_or_reasons(name, u.LENGTH)
            assert list(reasons) == np.flatnonzero(~np.isfinite(values)).tolist()


@given(mangled("Title\nx [µm];y\n;mm\n1,5;2\n\n3;4 in\n"), ENCODINGS)
@settings(max_examples=300)
def test_tables(text, encoding):
    check_table(text.encode(encoding, "replace"))


@given(st.binary(max_size=40))
def test_any_bytes_in_a_table(content):
    check_table(b"x [mm],y\n1,2 mm\n" + content)


WORKBOOK = workbook(["x [mm]", "y [in]"], [1.5, 2], ["3,5", 4])


@given(st.data())
def test_workbooks(data):
    check_table(with_sheet(WORKBOOK, lambda xml: data.draw(mangled(xml))))


@given(st.lists(st.text("0123456789.,e+- m", min_size=1, max_size=7), max_size=6))
@settings(max_examples=300)
def test_a_column_at_once_is_read_as_its_cells_are_one_by_one(cells):
    cells = ["0,5", *(cell.strip() for cell in cells)]
    content = "".join(f"{cell};1\n" for cell in ["x [m]", *cells]).encode()
    with suppress(InputError):
        values = parse_table(content, "t", ["x"]).si_or_reasons("x", u.LENGTH)[0]
        for value, (number, unit) in zip(values, map(parse_numeral, cells), strict=True):
            assert unit or value == number or (math.isnan(value) and math.isnan(number))


@given(st.sampled_from(["12 mm", "3 lb-s/in", "5 kg·m²", "1 1/min"]).flatmap(mangled))
@settings(max_examples=300)
def test_units(text):
    for kind in (u.LENGTH, u.DAMPING, u.INERTIA, u.SPEED, u.NUMBER):
        with suppress(InputError):
            assert math.isfinite(u.to_si(text, kind))
    with suppress(InputError):
        assert 0 < u.kind_of(text).factor < math.inf


@given(mangled("(a < 2 mm or probability(a > 1 in) < 5 %) and mean(a) >= quantile(a, 0.1)"))
@settings(max_examples=300)
def test_conditions(text):
    with suppress(InputError):
        for entry in comparisons(parse_condition(text, lambda name: Output(u.LENGTH, name))):
            limits = [side for side in (entry.lesser, entry.greater) if isinstance(side, float)]
            assert len(limits) < 2
            assert all(map(math.isfinite, limits))
