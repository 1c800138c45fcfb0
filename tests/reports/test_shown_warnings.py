"""The order of the warnings, the one line and the one table of constants, and older folders."""

import html
import re
import shutil
from dataclasses import replace

import spinward as sw
from spinward.caveats import Caveat, Severity, UncheckedConstant
from spinward.models.placeholder_data import constant_caveat
from spinward.reports.components import alerts
from spinward.reports.shown_warnings import shown_warnings
from spinward.reports.terminal import not_yet_stated
from tests.support import DATA, example, study


def constant(name):
    return constant_caveat(UncheckedConstant(name, "1", "a guess", "It"), ["x"])


def table_rows(page):
    table = page.partition('id="unchecked-constants"')[2].partition("</table>")[0]
    rows = [re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", row) for row in table.split("<tr")[2:]]
    return {re.sub(".*<code[^>]*>|</code>", "", row[0]): row[1:] for row in rows}


def test_the_most_serious_come_first_and_no_number_of_them_is_cut():
    serious = [Caveat("a", Severity.SERIOUS, f"Grave {count}.") for count in range(9)]
    mild = [Caveat("b", Severity.NOTICE, "Note."), Caveat("c", Severity.CAUTION, "Mind.")]
    view = alerts([constant("a.b"), *mild, *serious, serious[0]])
    assert view.warnings == [*(each.text for each in serious), "Mind.", "Note."]
    assert (view.serious_count, view.unchecked_constants) == (9, "1 unchecked constant")
    assert view.more_warnings == ""


def test_a_repeat_that_bears_on_what_was_asked_is_shown():
    caveat = Caveat("a", Severity.CAUTION, "Mind.", ("x",))
    shown = shown_warnings([replace(caveat, held_back=True), caveat])
    assert (shown.spelled_out, shown.held_back) == ([caveat], [])


def test_only_a_serious_warning_is_repeated_after_the_summary_has_stated_it():
    stated = Caveat("a", Severity.CAUTION, "Not solved.")
    grave = Caveat("b", Severity.SERIOUS, "It bursts.")
    other = Caveat("c", Severity.CAUTION, "Mind.")
    summary = ["How sure that is: Not solved. It bursts."]
    assert not_yet_stated([stated, grave, other], summary) == [grave, other]


def test_the_line_names_only_the_constants_that_bear_on_the_result():
    caveats = [constant(name) for name in ("law.a", "law.b", "law.c", "frame.friction")]
    shown = shown_warnings([*caveats, replace(constant("other.one"), held_back=True)])
    assert shown.constants_sentence().endswith(": law (3), frame.friction.")
    assert shown.closing_line("Ask.") == "1 more warning on other outputs or designs. Ask."


def test_the_table_has_each_constant_with_its_value(tmp_path):
    machine = example("swing-bucket", materials={"7075-T73": {"fatigue": {"scatter": 0.25}}})
    variables = {"containment.thickness": {"min": "8 mm", "max": "14 mm"}}
    sweep = {"outputs": ["containment.margin"], "levels": 2}
    loaded = study(tmp_path, machine, variables=variables, sweep=sweep)
    results = sw.run_study(loaded, tmp_path / "out", jobs=1)
    rows = table_rows(html.unescape((tmp_path / "out" / "report.html").read_text("utf-8")))
    assert list(rows)[:2] == ["containment.stretch_strain", "containment.active_share"]
    assert rows["shaft.neck.notch_factor"][1:] == [
        "An unchecked default",
        "The shaft's life (not asked for)",
    ]
    assert rows["materials.42CrMo4.fatigue_strength"][0] == "300 MPa"
    assert "materials.7075-T73.fatigue.scatter" not in rows
    assert sw.load_results(tmp_path / "out").caveats == results.caveats

    notebook = results._repr_html_()
    assert "fatigue" not in notebook.lower()
    assert notebook.count("unchecked constants") == notebook.count("more warnings") == 1


def test_one_designs_notebook_display_has_one_line_of_constants():
    result = sw.analyze(example("swing-bucket"))
    assert sum("placeholder" in text for text in result.warnings) > 3
    assert result._repr_html_().count("placeholder") == repr(result).count("placeholder") == 1


def test_a_folder_with_texts_alone_loses_no_warning(spinward, tmp_path):
    copy = shutil.copytree(DATA / "format-1", tmp_path / "copy")
    stored = sw.load_results(copy).warnings
    printed = spinward("report", copy).err
    assert [text for text in stored if "stand-in" not in text and text not in printed] == []
    assert printed.count("placeholder") == 1
    assert "more warning" not in printed
    in_full = spinward("report", copy, "--all-warnings").err
    page = html.unescape((copy / "report.html").read_text("utf-8"))
    assert [text for text in stored if text not in page or text not in in_full] == []
    value, origin, bears_on = table_rows(page)["materials.7075-T73.fatigue.strength_exponent"]
    assert (origin, bears_on) == ("Published constants of 7075-T6", "Fatigue life")
    assert value.startswith(("-0.", "\N{MINUS SIGN}0."))
