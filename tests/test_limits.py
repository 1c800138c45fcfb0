import os
from pathlib import Path

import pandas as pd
import pytest

from spinward import InputError, examples, limits, load_machine, load_study
from spinward import units as u
from spinward.io.spreadsheet.reader import parse_table, read_table
from spinward.models.ross_import.convert import import_ross
from spinward.studies.sensitivity import given_data
from tests.support import example, study, write
from tests.workbooks import with_sheet, workbook

MACHINE = examples.path("swing-bucket").read_text("utf-8")
READERS = {
    "machine": (load_machine, limits.MOST_DOCUMENT_BYTES),
    "study": (load_study, limits.MOST_DOCUMENT_BYTES),
    "rotor": (import_ross, limits.MOST_DOCUMENT_BYTES),
    "table": (lambda path: read_table(path, ["x"]), limits.MOST_TABLE_BYTES),
}


def test_the_manual_states_each_limit():
    page = (Path(__file__).parents[1] / "docs/reference/limits.md").read_text("utf-8")
    for name, most in vars(limits).items():
        if name.startswith("MOST_"):
            stated = f"{most // limits.MEGABYTE:,} MB" if name.endswith("BYTES") else f"{most:,}"
            assert f"| {stated} | `{name}` |" in page


@pytest.mark.parametrize(("read", "most"), READERS.values(), ids=READERS)
def test_a_large_file_is_refused_unopened(tmp_path, monkeypatch, read, most):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(most + 1)
    monkeypatch.setattr(Path, "open", lambda *_: pytest.fail("It was opened."))
    with pytest.raises(InputError, match=f"large: has {most + 1:,} bytes; allowed: at most"):
        read(str(tmp_path / "large"))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="Needs named pipes.")
@pytest.mark.parametrize("read", [read for read, _ in READERS.values()], ids=READERS)
def test_what_is_no_file(tmp_path, read):
    os.mkfifo(tmp_path / "pipe")
    for path, words in [
        (tmp_path / "pipe", "a device or a pipe"),
        (os.devnull, "a device or a pipe"),
        (tmp_path, "a folder"),
        ("a\0b", "no name of a file"),
        ("a" * 5000, "cannot be read"),
    ]:
        with pytest.raises(InputError, match=words):
            read(str(path))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("\na = " + "[" * 10_000, "line 2: nests too deep"),
        ("a = " + "{a = " * 21, "line 1: nests too deep"),
        ("a" + '."a"' * 10_000 + " = 1", "line 1: nests too deep"),
        ("[" + "a." * 15 + "a]\n" + "b." * 15 + "b = 1", r"a\.a\..*nests too deep"),
        ('{"a": ' * 10_000, "nests too deep"),
        ("[[shaft]]\n" * 1001, "shaft: found 1,001 entries"),
        ("a = [" + ("[" + "{}," * 1000 + "],") * 10 + "]", "has 10,001 tables"),
        ("a.b = [" + "1," * 10_001 + "]", "a.b: found 10,001 values"),
        ("a = [" + "1," * 700_000, "too many values"),
        (f'name = "{"n" * 10_001}"', "name: found 10,001 characters"),
        ("format = 0x" + "f" * 5000, "format: found a whole number beyond 64 bits"),
    ],
    ids=range(11),
)
def test_a_document_past_a_limit(tmp_path, text, words):
    (tmp_path / "file").write_text(text, "utf-8")
    for read in (load_machine, load_study, import_ross):
        with pytest.raises(InputError, match=words):
            read(str(tmp_path / "file"))


@pytest.mark.parametrize("mark", ['"', "'", '"""', "'''"])
def test_brackets_in_texts_and_comments_are_no_nesting(tmp_path, mark):
    name = "[{a." * 30
    rest = MACHINE.replace("\nname =", "\n# name =", 1)
    (tmp_path / "m.toml").write_text(f"# it's {name}\nname = {mark}{name}{mark}\n{rest}", "utf-8")
    assert load_machine(tmp_path / "m.toml").name == name


def test_a_fixed_mesh_counts_over_all_sections(tmp_path):
    document = example("swing-bucket")
    for section in document["shaft"]:
        section["elements"] = 501
    with pytest.raises(InputError, match=r"shaft: its sections have 1,002 elements in all"):
        load_machine(write(tmp_path / "m.toml", document))


@pytest.mark.parametrize(
    ("failure", "words"),
    [
        ("(" * 21 + "life.cycles < 1" + ")" * 21, "at most 20 levels"),
        (" or ".join(["life.cycles < 1"] * 200), "at most 2000"),
        ("mounts.sag < 9**9**9 mm", r'found "9\*\*9\*\*9 mm"'),
    ],
    ids=range(3),
)
def test_a_condition_past_a_limit(tmp_path, failure, words):
    load = {"bucket.load": {"distribution": "normal", "cov": 0.02}}
    with pytest.raises(InputError, match=f"reliability.failure: .*{words}"):
        study(tmp_path, uncertain=load, reliability={"failure": failure})


@pytest.mark.parametrize(
    "text",
    ["9**9**9 mm", "1 mm**9**9**9", "1 mm^9^9", "1 mm*9**9", "1 (mm)", "1 " + "m*" * 50 + "m"],
)
def test_arithmetic_never_reaches_pint(monkeypatch, text):
    monkeypatch.setattr("spinward.units.parser.registry", lambda: pytest.fail("Pint was asked."))
    with pytest.raises(InputError, match="expected a length"):
        u.to_si(text, u.LENGTH)


SMALL = workbook(["x"], [1])


def with_rows(rows):
    return with_sheet(SMALL, lambda xml: xml.replace("</sheetData>", f"{rows}</sheetData>"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"x" + b"\n" * 5_000_001, "5,000,001 rows or more"),
        (b"x" + b"," * 16_384, "16,385 columns or more"),
        (with_rows('<row r="999999999"><c r="A999999999"><v>1</v></c></row>'), "999,999,999 rows"),
        (
            with_rows("".join(f'<row r="{r}"><c r="XFD{r}"/></row>' for r in range(3, 4003))),
            "65,536,000 cells",
        ),
    ],
    ids=range(4),
)
def test_a_table_past_a_limit(content, words):
    with pytest.raises(InputError, match=words):
        parse_table(content, "t", ["x"])


def test_a_workbook_that_unpacks_to_too_much(monkeypatch):
    monkeypatch.setattr(limits, "MOST_TABLE_BYTES", limits.MEGABYTE)
    with pytest.raises(InputError, match=r"unpacks to 2\.0 MB; allowed: at most 1 MB"):
        parse_table(with_rows(" " * 2_000_000), "t", ["x"])


@pytest.mark.parametrize("claim", ["A1:XFD1048576", "A1:A1"])
def test_the_size_that_a_sheet_claims_is_ignored(claim):
    content = with_sheet(SMALL, lambda xml: xml.replace('ref="A1:A2"', f'ref="{claim}"'))
    assert parse_table(content, "t", ["x"]).grid.cells.row_lengths.tolist() == [1, 1]


def test_too_many_stored_samples(tmp_path, monkeypatch):
    monkeypatch.setattr(given_data, "MOST_PARQUET_VALUES", 5)
    pd.DataFrame({"x": [1, 2, 3], "y": [4, 5, 6]}).to_parquet(tmp_path / "s.parquet")
    with pytest.raises(InputError, match="has 6 values; allowed: at most 5"):
        study(tmp_path, sensitivity={"method": "pawn", "stored": "s.parquet", "outputs": ["y"]})
