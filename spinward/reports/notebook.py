"""What a machine, a study and results show in a notebook. Every text is escaped."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING

from spinward import units as u
from spinward.models.batch import Batch
from spinward.models.formula import Formula
from spinward.models.machine import Machine
from spinward.reports.components import Table, TerminalBlock
from spinward.reports.shown_warnings import ALL_IN_PYTHON, shown_warnings

if TYPE_CHECKING:
    from spinward.studies.problem.design_variables import Variable
    from spinward.studies.problem.study import Study
    from spinward.studies.storage.results import Results

_MAIN_INPUTS = (
    "operation.speed",
    "bucket.count",
    "bucket.mass",
    "bucket.load",
    "disc.outer_radius",
    "disc.load",
    "mounts.stiffness",
    "containment.inner_radius",
    "containment.thickness",
)
# These tables hold settings and constants.
_NO_PARTS = ("operation", "beam", "large_angle", "life", "crash", "materials", "unused")
_MOST_OPTIONS_LISTED = 8


def machine_html(machine: Machine) -> str:
    """Its parts, its main values and its materials, and folded away, every input. Nothing runs."""
    nominal = Batch(machine, {})
    values = {
        path: u.show(nominal[path][0], declared.kind)
        for path, declared in machine.inputs.items()
        if path in nominal
    }
    parts = [
        part for table, paths in machine.parts.items() if table not in _NO_PARTS for part in paths
    ]
    header = ["Input", "Value"]
    main = [[path, values[path]] for path in _MAIN_INPUTS if path in values]
    choices = [[path, name] for path, name in machine.choices.items() if isinstance(name, str)]
    main += [choice for choice in choices if choice[0].endswith((".material", ".stress_table"))]
    inputs = [[path, text, machine.inputs[path].description] for path, text in values.items()]
    return _summary(
        f"Machine: {machine.name}",
        _blocks([f"Parts: {', '.join(parts) or 'none'}.", Table([header, *main])]),
        _folded(f"All {len(inputs)} inputs", Table([[*header, "Meaning"], *inputs], 3)),
        _folded(f"All {len(choices)} choices", Table([["Choice", "Value"], *choices], 2)),
    )


def study_html(study: "Study") -> str:
    """What it runs, on which machine, and what varies and scatters."""
    from spinward.studies.optimization.plan import OptimizationPlan

    sections = ", ".join(f"[{key}]" for key in study.plans)
    blocks: list[TerminalBlock] = [f"Runs {sections} on {study.machine.name}, seed {study.seed}."]
    cases = []
    for name, case in study.cases.items():
        settings = ", ".join(f"{path} = {value}" for path, value in case.settings.items())
        cases.append([name, study.machine.cases[name].name, settings])
    blocks.append(Table([["Case", "Machine", "Sets"], *cases], text_columns=3))
    formulas: dict[str, Formula] = {}
    for machine in (*study.machine.cases.values(), study.machine):
        formulas.update(machine.formulas)
    derived = [[name, formula.text] for name, formula in formulas.items()]
    blocks.append(Table([["Derived output", "Formula"], *derived], text_columns=2))
    variables = [
        [name, _variable_text(study.machine, name, variable)]
        for name, variable in study.variables.items()
    ]
    blocks.append(Table([["Variable", "Values"], *variables], text_columns=2))
    uncertain = [
        [path, distribution.describe(study.machine.inputs[path].kind)]
        for path, distribution in study.uncertainty.inputs.items()
    ]
    blocks.append(Table([["Uncertain input", "Distribution"], *uncertain], text_columns=2))
    search = study.plan_of_type(OptimizationPlan)
    if search:
        goals = [
            ["maximize" if objective.maximize else "minimize", objective.measure.name]
            for objective in search.objectives
        ]
        goals += [["require", constraint.text] for constraint in search.measurement.constraints]
        blocks.append(Table([["Goal", "Measure"], *goals], text_columns=2))
    return _summary(f"Study: {study.name}", _blocks(blocks), _listed("Warnings", study.warnings))


def _variable_text(machine: Machine, name: str, variable: "Variable") -> str:
    options = [
        value if isinstance(value, str) else u.show(value, machine.inputs[name].kind)
        for value in variable.reach[name]
    ]
    if not variable.axis.levels:
        return f"{options[0]} to {options[-1]}"
    if len(options) > _MOST_OPTIONS_LISTED:
        return f"{options[0]}, {options[1]}, …, {options[-1]} ({len(options)} values)"
    return ", ".join(options)


def results_html(results: "Results") -> str:
    """What `spinward run` prints, with any problem first."""
    from spinward.reports.terminal import terminal_summary

    is_of_one_design = "analysis" in results.summary
    blocks = _design_outputs(results) if is_of_one_design else terminal_summary(results)
    shown = shown_warnings(results.caveats)
    if results.tables:
        blocks.append(f"Tables: {', '.join(results.tables)}.")
    return _summary(
        f"Results: {results.summary['name']}",
        _listed("Problems", results.problems),
        _blocks(blocks),
        _listed("Warnings", shown.texts(ALL_IN_PYTHON)),
        _blocks([shown.closing_line(ALL_IN_PYTHON)]),
    )


def _design_outputs(results: "Results") -> list[TerminalBlock]:
    from spinward.reports.formatting import Quantities

    quantities = Quantities(results.summary)
    outputs: Mapping[str, float] = results.designs["starting"]["outputs"]
    rows = [[name, quantities.text(name, value)] for name, value in outputs.items()]
    return [Table([["Output", "Value"], *rows])]


def _summary(title: str, *parts: str) -> str:
    # The classes keep a notebook from reading the dollars in a name as a formula.
    heading = f"<p><strong>{escape(title)}</strong></p>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{heading}{"".join(parts)}</div>'


def _blocks(blocks: Iterable[TerminalBlock]) -> str:
    pieces = []
    for block in blocks:
        if isinstance(block, Table):
            pieces.append(_table(block))
        elif block:
            pieces.append(f"<p>{escape(block)}</p>")
    return "".join(pieces)


def _table(table: Table) -> str:
    """Nothing for a table that has only its header."""
    header, *rows = table.rows
    if not rows:
        return ""
    head = table_row(header, "th", table.text_columns)
    body = "".join(table_row(row, "td", table.text_columns) for row in rows)
    return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"


def table_row(texts: Sequence[str], tag: str, text_columns: int) -> str:
    """A row of HTML cells with this tag. Those after the `text_columns` are aligned right."""
    cells = []
    for column, text in enumerate(texts):
        side = "left" if column < text_columns else "right"
        cells.append(f'<{tag} style="text-align: {side}">{escape(text)}</{tag}>')
    return f"<tr>{''.join(cells)}</tr>"


def _folded(title: str, table: Table) -> str:
    return f"<details><summary>{escape(title)}</summary>{_table(table)}</details>"


def _listed(title: str, texts: Sequence[str]) -> str:
    if not texts:
        return ""
    items = "".join(f"<li>{escape(text)}</li>" for text in texts)
    return f"<p><strong>{escape(title)}</strong></p><ul>{items}</ul>"
