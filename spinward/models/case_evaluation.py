"""Look up and compute the outputs of a machine with cases, by doing so for each case."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.case_names import EXTREMES, in_case, plain_name
from spinward.models.case_outputs import CaseOutput, HasOutput, combine, declare, resolve
from spinward.models.cases import about_cases, case_batch, each_case
from spinward.models.formula import underlying_names
from spinward.models.machine import Machine
from spinward.models.output import Output


@dataclass(frozen=True)
class CaseEvaluator:
    """The functions of `evaluation` for one machine, from which those for its cases are made."""

    has_output: HasOutput
    declared_in_one: Callable[[Machine], dict[str, Output]]
    available_in_one: Callable[[Batch], dict[str, Output]]
    find_in_one: Callable[[Batch, Iterable[str]], dict[str, Output]]
    compute_in_one: Callable[[Batch, Sequence[str], bool], dict[str, Floats]]

    def meaning(self, machine: Machine, name: str) -> CaseOutput:
        """Which output of which cases a name stands for."""
        return resolve(machine, name, self.has_output)

    def declared(self, machine: Machine) -> dict[str, Output]:
        """Every output that any case declares, under each of its names."""
        outputs: dict[str, Output] = {}
        for case, own in machine.cases.items():
            for name, output in own.once(self.declared_in_one).items():
                for spelling in (name, in_case(case, name), *(f"{e}({name})" for e in EXTREMES)):
                    outputs.setdefault(spelling, output)
        return outputs | {name: formula.output for name, formula in machine.formulas.items()}

    def available(self, batch: Batch) -> dict[str, Output]:
        """What can be computed in each case, as `case.NAME.OUTPUT`."""
        outputs = {}
        for case, own in each_case(batch).items():
            for name, output in self.available_in_one(own).items():
                full_name = in_case(case, name)
                outputs[full_name] = declare(full_name, CaseOutput(name, (case,)), [output])
        for name in batch.machine.formulas:
            with suppress(InputError):  # A case lacks what it needs.
                outputs |= self.find(batch, [name])
        return outputs

    def find(self, batch: Batch, names: Iterable[str]) -> dict[str, Output]:
        """Look up outputs by name.

        A case that has the part which an output is about must be able to compute it. So a missing
        constant or stress table can never take a case out of `least(…)`.
        """
        batches = each_case(batch)
        outputs = {}
        formulas = batch.machine.formulas
        for name in names:
            if name in formulas:
                used = self.find(batch, underlying_names(formulas, [name]))
                outputs[name] = formulas[name].output.resting_on(used.values())
                continue
            if plain_name(name) in formulas:
                raise InputError(f"{plain_name(name)} is of all cases already. Name it alone.")
            meaning = self.meaning(batch.machine, name)
            declarations = []
            for case in meaning.cases:
                try:
                    found = self.find_in_one(batches[case], [meaning.output])
                except InputError as error:
                    raise InputError(self._explain(error, batch.machine, meaning, case)) from None
                declarations.append(found[meaning.output])
            outputs[name] = declare(name, meaning, declarations)
        return outputs

    def _explain(self, error: InputError, machine: Machine, meaning: CaseOutput, case: str) -> str:
        if not any(self.has_output(own, meaning.output) for own in machine.cases.values()):
            return f"No case has {meaning.output}. {error}"
        text = f"{about_cases([case])}{error}"
        if len(meaning.cases) > 1:
            text += f" Or name the cases that have it, as {in_case('NAME', meaning.output)}."
        return text

    def compute(self, batch: Batch, names: Sequence[str], must_run: bool) -> dict[str, Floats]:
        """Evaluate each case that a name needs, once. A design that fails in one of them fails."""
        meanings = {name: self.meaning(batch.machine, name) for name in names}
        by_case = {}
        for case in batch.machine.cases:
            wanted = [meaning.output for meaning in meanings.values() if case in meaning.cases]
            if names and not wanted:
                continue
            own = case_batch(batch, case)
            by_case[case] = self.compute_in_one(own, list(dict.fromkeys(wanted)), must_run)
            if own.failed.any():
                reasons = own.reasons.copy()
                reasons[own.failed] = np.add(about_cases([case]), reasons[own.failed], dtype=object)
                batch.fail(own.failed, reasons)
        return {
            name: combine(batch, meaning, [by_case[case][meaning.output] for case in meaning.cases])
            for name, meaning in meanings.items()
        }
