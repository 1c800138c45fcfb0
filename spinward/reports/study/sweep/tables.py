"""The short tables of a sweep. A page shows labels, and the terminal the paths that one types."""

from spinward.reports.components import Label, Table
from spinward.reports.study.sweep.view import SweepView, shortened

_MOST_OUTPUTS_OF_THE_BEST = 8
_DESIGNS_IN_THE_TERMINAL = 3
_LONGEST_VALUE = 40


def best_table(view: SweepView, as_paths: bool = False) -> Table:
    """The best designs side by side, with their inputs and the outputs that decide."""
    designs = view.findings["best"]
    if as_paths:
        designs = designs[:_DESIGNS_IN_THE_TERMINAL]
    required = [name for text in view.requirements for name in view.stored.measures_of(text)]
    outputs = list(dict.fromkeys([*view.objectives, *required]))
    room = max(_MOST_OUTPUTS_OF_THE_BEST - len(outputs), 0)
    outputs += [name for name in view.summary["outputs"] if name not in outputs][:room]

    corner = "The best first" if view.summary["meeting"] else "The nearest miss first"
    rows = [[corner, *(view.heading(design["row"], design["name"]) for design in designs)]]
    for name in (*view.summary["inputs"], *outputs):
        values = [shortened(view.value(design, name), _LONGEST_VALUE) for design in designs]
        rows.append([name if as_paths else view.label(name), *values])
    for text in view.requirements:
        verdicts = ["misses" if text in design["misses"] else "meets" for design in designs]
        if "misses" in verdicts:
            rows.append([text if as_paths else view.requirement(text), *verdicts])
    return Table(rows)


def requirements_table(view: SweepView, as_paths: bool = False) -> Table:
    """How many solved designs each requirement stops, and how many would pass without it."""
    missed = view.summary["missed"]
    rows = [["Requirement", "Designs that miss it", "And miss no other"]]
    for text in sorted(missed, key=lambda text: -missed[text]):
        alone = view.findings["stopped_alone"][text]
        label = text if as_paths else view.requirement(text)
        rows.append([label, f"{missed[text]:,}", f"{alone:,}"])
    return Table(rows)


def failures_table(view: SweepView) -> Table:
    """Why designs could not be evaluated. The counts add up to all that failed."""
    failures = view.findings["failures"]
    rows = [["Why designs could not be evaluated", "Designs", "The first"]]
    for failure in failures:
        reason = f"Such as: {failure['reason']}" if failure["varies"] else failure["reason"]
        rows.append([reason, f"{failure['designs']:,}", f"{failure['first'] + 1:,}"])
    others = view.summary["failed"] - sum(failure["designs"] for failure in failures)
    if others:
        rows.append(["Other reasons", f"{others:,}", ""])
    return Table(rows)


def ranges_table(view: SweepView, as_paths: bool = False) -> Table:
    """Each output's median over the solved designs, and its extremes over those that pass."""
    if not view.summary["meeting"]:
        return _ranges_of_solved(view, as_paths)
    quantities = view.quantities
    passing = " that passes" if view.requirements else ""
    rows = [["Output", "Median", f"Least{passing}", "Design", f"Most{passing}", "Design"]]
    for name, output in view.summary["outputs"].items():
        row = [name if as_paths else view.label(name), quantities.text(name, output.get("median"))]
        for extreme in (output["least"], output["most"]):
            own_name = shortened(view.name(extreme["row"]), _LONGEST_VALUE)
            design = Label(own_name) or f"{extreme['row'] + 1:,}"
            row += [quantities.text(name, extreme["value"]), design]
        rows.append(row)
    return Table(rows)


def _ranges_of_solved(view: SweepView, as_paths: bool) -> Table:
    rows = [["Output", "Least", "Median", "Most"]]
    for name, output in view.summary["outputs"].items():
        values = [output.get("min"), output.get("median"), output.get("max")]
        texts = [view.quantities.text(name, value) for value in values]
        rows.append([name if as_paths else view.label(name), *texts])
    return Table(rows)
