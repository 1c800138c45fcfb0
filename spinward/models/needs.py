"""What an output needs of a machine, and what to do where that is lacking."""

from collections.abc import Iterable, Mapping, Sequence

from spinward.models.batch import Batch
from spinward.models.formula import underlying_names
from spinward.models.machine import Machine
from spinward.models.model import Output
from spinward.models.stress.source import has_stresses, how_to_get_stresses, stress_need
from spinward.units import NUMBER


def with_study_outputs(machine: Machine, of_models: Mapping[str, Output]) -> dict[str, Output]:
    """Add what a solver sets and what a study derives. Each needs all that it rests on."""
    outputs = dict(of_models)
    solver = machine.solver
    if solver and solver.chain:
        needed = _used_outputs(outputs, underlying_names(machine.formulas, solver.needs))
        for name in list(outputs if solver.sets else solver.declared):
            outputs[name] = outputs[name].resting_on(needed)
        for path in solver.sets:
            as_input = machine.inputs[path]
            outputs[path] = Output(as_input.kind, as_input.description).resting_on(needed)
    for name, formula in machine.formulas.items():
        outputs[name] = formula.output.resting_on(_used_outputs(outputs, formula.uses))
    return outputs


def _used_outputs(outputs: Mapping[str, Output], names: Iterable[str]) -> list[Output]:
    """Any name that is no output is that of an input, which needs only itself."""
    return [outputs.get(name) or Output(NUMBER, name, (name,)) for name in names]


def missing_needs(batch: Batch, output: Output) -> list[str]:
    """The tables, such as "[bucket] or [disc]", or else the inputs, that an output lacks."""
    machine = batch.machine
    missing_tables = []
    paths = []
    for need in output.needs:
        if "." in need or need in machine.inputs:
            paths.append(need)
            continue
        alternatives = need.split("|")
        if not any(machine.has(table) for table in alternatives):
            missing_tables.append(" or ".join(f"[{table}]" for table in alternatives))
    lacking = [path for path in paths if path not in batch]
    if lacking and stress_need(machine) in lacking and has_stresses(batch):
        lacking.remove(stress_need(machine))
    return missing_tables or lacking


def cure_for_lacking(batch: Batch, lacking: Sequence[str]) -> str:
    """What to do about some `missing_needs`, if that is more than to add them, or else nothing."""
    if stress_need(batch.machine) in lacking:
        return how_to_get_stresses(batch)
    if any(".creep_fatigue." in need or ".summed_damage." in need for need in lacking):
        return 'Give those constants, or leave creep out with damage_law = "none" in [life].'
    return ""
