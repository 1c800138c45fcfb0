"""A study's results, in short, for the terminal."""

from collections.abc import Mapping
from typing import Any

from spinward.cli.printing import print_table
from spinward.models.containment import SCREENING
from spinward.reports.design.life import causes
from spinward.reports.formatting import Quantities
from spinward.reports.page import estimate
from spinward.reports.study import calibration, reliability, sensitivity, sweep
from spinward.reports.study.executive_summary import answer
from spinward.reports.study.recommendation import decide
from spinward.reports.study.shell import describe
from spinward.studies.monte_carlo.run import LEVELS
from spinward.studies.storage.results import Results


def print_results(results: Results) -> None:
    decision, summary = decide(results), results.summary
    if summary.get("calibrate"):
        for table in (calibration.inputs(summary), calibration.measurements(summary)):
            print()
            print_table(table, right=range(1, len(table[0])))
    if decision.role:
        rows = [(r.label, r.starting, r.chosen, r.change) for r in decision.outcomes]
        rows += [(r.name, r.starting, r.chosen, r.change) for r in decision.variables]
        rows += [(r.text, r.cells[0][0], r.cells[1][0], "") for r in decision.requirements]
        print()
        header = ("", "Starting", decision.role.capitalize(), "Change")
        print_table([header, *rows], right=[1, 2, 3])
        if decision.reason:
            print(f"\nWhy this design: {decision.reason}")
        if summary.get("shell", {}).get("to_build") == "chosen":
            print("That table is from before the change of shell.")
    if answered := answer(results):
        print("", *(f"{question}: {text}" for question, text in answered.items()), sep="\n")
    if "sweep" in summary:
        print("", " ".join(sweep.sentences(summary)), "", sep="\n")
        print_table(sweep.ranges(summary), right=range(1, 6))
        if summary["sweep"]["missed"]:
            print()
            print_table(sweep.missed(summary), right=[1])
    if "shell" in summary:
        view = describe(results)
        print("", *([] if answered else view.sentences), sep="\n")
        print_table(view.picks, right=range(2, len(view.picks[0])))
        print("", *view.afterwords[bool(answered) :], *view.worth_sentences, sep="\n")
    if summary.get("sensitivity", {}).get("outputs"):
        _print_sensitivity(summary)
    if "monte_carlo" in summary:
        _print_quantiles(summary)
    if "reliability" in summary:
        print("", *reliability.sentences(summary), sep="\n")
        if summary["reliability"]["design_points"]:
            print()
            print_table(reliability.point(summary), right=[1, 2, 3])
    if SCREENING in results.designs["starting"]["assumptions"]:
        print(f"\n{SCREENING}")


def _print_sensitivity(summary: Mapping[str, Any]) -> None:
    section = summary["sensitivity"]
    key, words = sensitivity.RANKED_BY[section["method"]]
    print(f"\n{sensitivity.title(summary)}, the largest {words}:")
    rows = []
    for name, entry in section["outputs"].items():
        ranked = sorted(((i[key], path) for path, i in entry["indices"].items()), reverse=True)
        rows.append((name, ", ".join(f"{path} {index:.2f}" for index, path in ranked[:3])))
    print_table(rows)


def _print_quantiles(summary: Mapping[str, Any]) -> None:
    names, outputs = Quantities(summary), summary["monte_carlo"]["outputs"]
    print(f"\nQuantiles of the {summary['studied_design']} design, with 95 % intervals:")
    rows = [["", *outputs]]
    for key, level in LEVELS.items():
        cells = (estimate(names, name, found[key]) for name, found in outputs.items())
        rows.append([f"{100 * level:g} %", *(f"{value} ({ends})" for value, ends in cells)])
    print_table(rows, right=[0])
    for name, found in outputs.items():
        if "causes" in found:
            print(f"\nWhat ends {name}:")
            print_table(causes(found["causes"]), right=[1, 2])
