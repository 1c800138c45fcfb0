"""Tables in the forms in which people save them, and those that must be refused."""

import codecs

import pytest

from spinward import InputError
from spinward import units as u
from spinward.io.spreadsheet.reader import parse_table
from tests.workbooks import workbook


def read_load_and_hold(content):
    content = content.encode() if isinstance(content, str) else content
    table = parse_table(content, "t.csv", ["load", "hold"])
    return [*table.si("load", u.MASS), *table.si("hold", u.TIME)]


CLEAN = "load [g],hold [min]\n1250,0.5\n800,2\n"
HEADINGS = ["load [g]", "hold [min]"]
FORMS = {
    "clean": CLEAN,
    "mark and Windows line ends": codecs.BOM_UTF8 + CLEAN.replace("\n", "\r\n").encode(),
    "old line ends": CLEAN.replace("\n", "\r") + "\x1a",
    **{
        name: CLEAN.replace(",", "\t").encode(name)
        for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "cp1252": "Prüfung\nload [µg];hold [min]\n1\xa0250e6;0,5\n8e8;2\n".encode("cp1252"),
    "cp1250": ("Zkouška zatížení\n" + CLEAN).encode("cp1250"),
    "cp1251": ("Журнал испытаний\n" + CLEAN).encode("cp1251"),
    "cp932": ("試験の記録\n" + CLEAN).encode("cp932"),
    "sep line": "sep=;\nload [g];hold [min]\n1250;0,5\n800;2\n",
    "sep line of its own": "\ufeffsep=:\r\n" + CLEAN.replace(",", ":"),
    "spaces between thousands": "load [g];hold [min]\n1 250;0,5\n800;2\n",
    "decimal commas": "load [kg];hold [min]\n1,250;0,5\n0,8;2\n",
    "a decimal comma in another column": "load [kg];hold [min]\n1,250;0,5\n800 g;2\n",
    "quoted decimal commas": 'load [kg],hold [min]\n"1,250","0,5"\n"0,8",2\n',
    "commas between thousands": 'load [g],hold [min]\n"1,250",0.5\n800,2\n',
    "points between thousands": "load [mg];hold [min]\n1.250.000;0,5\n800.000;2\n",
    "title, gaps": "Log of rotor 7, by load\n\n Load (g) , HOLD [min],\n\n1250, .5,\n8e2,2,\n,,\n",
    "a delimiter after each row": "load [g],hold [min]\n1250,0.5,\n800,2,\n",
    "a note of two lines": 'load [g],hold [min],note\n1250,0.5,"noisy,\nbut whole"\n800,2\n',
    "row of units": "load,hold\n[g],min\n1250,0.5\n800,2\n",
    "capitals": "LOAD [G],HOLD [MIN]\n-,-\n1250,0.5\n800,2\n",
    "units without brackets": "load, g;hold in min\n1250;0,5\n800;2\n",
    "units in cells": "hold,load\n30 s,1.25 kg\n2min,800 g\n",
    "as NumPy writes": "# " + CLEAN,
    "spaces": "load [g] hold [min]\n   1.25e+03   5.0e-01\n   8.00e+02   2.0e+00\n",
    "spaces, as NumPy writes": "# 2 runs\n# load[g] hold[min]\n1250 0.5\n800 2\n",
    "spaces, a title and units": "load and hold of lot A\nload  hold\ng  min\n1250  0,5\n800  2\n",
    "spaces in headings": 'Run name   load in g   hold in min\n"A 1" 1250 0.5\nB    800     2\n',
    "a Markdown fence": f"```csv\n{CLEAN}```\n",
    "durations": "load [g],hold\n1250,0:00:30\n800,00:02:00\n",
    "durations among numbers": "load [g],hold [min]\n1250,0:00:30\n800,2\n",
    "minutes and seconds": "load [g],hold [mm:ss]\n1250,0:30\n800,2:00\n",
    "workbook": workbook(["Log"], HEADINGS, [1250, 0.5], [800, "2"], [None, None, None, "aside"]),
    "workbook of texts": workbook(HEADINGS, ["1.250,0", "0,5"], [" 800 ", "2"]),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_tables_as_people_save_them(content):
    assert read_load_and_hold(content) == pytest.approx([1.25, 0.8, 30, 120])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("load [g];hold [s]\n1,250;3\n", r"A2 \(load \[g\]\): .* may mean 1250 or 1.25"),
        ("load [g];hold [s]\n1.250;0,5\n", "may mean 1250 or 1.25"),
        ("load [g];hold [s]\n1.250;3\n", "may mean 1250 or 1.25"),
        (workbook(["load [g]", "hold [s]"], ["1,250", 0.5]), "may mean 1250 or 1.25"),
        (workbook(HEADINGS, ["9.100", 0.5], [0.5, 1]), "A2 .* may mean 9100 or 9.1"),
        ("load [g]\thold [s]\n9.100\t3\n", "may mean 9100 or 9.1"),
        ("test;load [g];hold [s]\n1.1;1,250;3\n", "B2 .* may mean 1250 or 1.25"),
        ('tests,load [g],hold [s]\n"1,2","1,250",3\n', "may mean 1250 or 1.25"),
        ("load,hold [s]\n" + '"1,250 g",3\n', "may mean 1250 or 1.25"),
        ("load [g],hold [s],note\n1,3,\n1,5,3,\n", "row 3: has more cells than headings"),
        ('load [g],hold [s],note\n1,3,"\n2,4,"\n5,6,\n', "C2: begins with a quotation mark"),
        (workbook(HEADINGS, [1, 2], ["=A2", "=B2"]), "A3 .* The formula has no result"),
        (workbook(HEADINGS, [1, "#DIV/0!"]), 'B2 .*: found "#DIV/0!"'),
        ("load [g],hold [s]\n1,1/2\n", 'found "1/2"'),
        ("load [g],hold [s]\n1,inf\n", 'found "inf"'),
        ("load [t],hold [s]\n1e308,1\n", 'A2 .*: found "1e308"'),
        ("load [g],hold [s]\nN/A,N/A\n1,3\n", 'A2 .*: found "N/A"'),
        (CLEAN.encode("utf-16")[:-1], "begins as UTF-16 text, but is damaged"),
        ("µ\n".encode() + "µ\n".encode("cp1252") + CLEAN.encode(), "is partly UTF-8"),
        (b"\x89PNG\0\0\0\0", "is no text file"),
        ("load [g],hold [s]\n1,5,3\n", "row 2: has more cells than headings"),
        ("load,hold [s]\n1,3\n", r'has no unit. Head the column "load \[kg\]"'),
        ("load [mm],hold [s]\n1,3\n", "expected a mass"),
        ("load [g],hold [s]\nkg,s\n1,3\n", "two units, g and kg"),
        ("load [g],hold [s]\n1,\n", "B2 .*: found an empty cell"),
        ("load [g],hold [s]\n1,nan\n", 'found "nan"'),
        ("load [g],hold [s]\n1,1.2.3\n", 'found "1.2.3"'),
        ("load [g],holt [s]\n1,3\n", 'no column "hold". If "holt" is meant'),
        ("load [g],hold [s],Load [kg]\n1,3,1\n", 'more than one column "load"'),
        ("load [g],hold [s]\n", "has no rows"),
        ("day,load [g],hold [s]\n1,2,3\nTotal,2,3\n", "row 3: sums up the others"),
        ("load [g],hold [min]\n1,2:00\n", 'found "2:00".* as h:mm:ss'),
        ("load [g],hold [h:mm]\n1,2\n", "has no unit"),
        ("load [g] hold [s]\n1 3\n2\n4 5\n", "row 3: does not have one cell for each"),
        ("\n", "is empty"),
    ],
    ids=lambda given: given if isinstance(given, str) and "\n" not in given else "",
)
def test_refusals(content, words):
    with pytest.raises(InputError, match=words):
        read_load_and_hold(content)
