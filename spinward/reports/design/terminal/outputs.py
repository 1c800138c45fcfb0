"""What `spinward outputs` and `spinward analyze` print."""

import math

from spinward import units as u
from spinward.models.batch import Batch
from spinward.models.containment import SCREENING
from spinward.models.evaluation import Analysis, declared_outputs
from spinward.models.needs import missing_needs
from spinward.reports.components import Table, TerminalBlock
from spinward.reports.design.terminal.columns import mixed_table


def inputs_and_outputs_blocks(design: Batch) -> list[TerminalBlock]:
    """A table of every input of a design, and one of every output that the models know."""
    return [_inputs_table(design), "", _outputs_table(design)]


def analysis_blocks(analysis: Analysis) -> list[TerminalBlock]:
    """The value of every output, and the notice on the shell's screening model if it applies."""
    rows = []
    for name, output in analysis.outputs.items():
        value = u.digits(analysis.values[name] / output.kind.factor, 5)
        rows.append([name, value, output.kind.shown, output.description])
    blocks: list[TerminalBlock] = []
    if rows:
        blocks.append(mixed_table(rows, number_columns=(1,)))
    prominent = [remark.text for remark in analysis.remarks if remark.prominent]
    if prominent:
        blocks += ["", " ".join(prominent)]
    if any(remark.text == SCREENING for remark in analysis.remarks):
        blocks += ["", SCREENING]
    return blocks


def _inputs_table(design: Batch) -> Table:
    rows = [["Input", "Value", "Unit", "Description"]]
    for path, declared in design.machine.inputs.items():
        value = _input_value(design, path, declared.kind)
        rows.append([path, value, declared.kind.shown, declared.description])
    return mixed_table(rows, number_columns=(1,))


def _input_value(design: Batch, path: str, kind: u.Kind) -> str:
    if path not in design:
        return ""
    value = design[path][0] / kind.factor
    return "rigid" if math.isinf(value) else u.digits(value, 6)


def _outputs_table(design: Batch) -> Table:
    rows = [["Output", "Unit", "Description"]]
    for name, output in declared_outputs(design.machine).items():
        description = output.description
        lacking = missing_needs(design, output)
        if len(lacking) == 1:
            description += f" (needs {lacking[0]})"
        elif lacking:
            description += f" (needs {lacking[0]}, …)"
        rows.append([name, output.kind.shown, description])
    return Table(rows, text_columns=3)
