"""`[calibrate]`: fit inputs to measurements of the machine that was built."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from spinward.errors import under
from spinward.models.machine import Machine
from spinward.studies.calibration.plan import Calibration
from spinward.studies.calibration.planning import calibration_plan, read_measured
from spinward.studies.calibration.schema import CalibrateTable
from spinward.studies.problem import design_variables
from spinward.studies.problem.design_variables import Continuous, Variable, at_points, design_at
from spinward.studies.problem.named_inputs import NamedInput
from spinward.studies.problem.study import Design, Study
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.study_kind import ChoiceCheck, RunContext, StudyKind


class CalibrationKind(StudyKind[CalibrateTable, Calibration]):
    schema = CalibrateTable
    result_files = ("calibration.csv",)

    def read_files(self, known_headings: Sequence[str]) -> None:
        self.measurements = read_measured(self.table, self.reader)

    def named_inputs(self, catalogue_names: Collection[str]) -> Iterator[NamedInput]:
        for path, span in self.table.inputs.items():
            yield NamedInput(f"calibrate.inputs.{path}", path, [span.min, span.max], has_range=True)
        for place, measurement in self.measurements:
            for path, value in measurement.set.items():
                yield NamedInput(f"{place}: set", path, [value])

    def convert_inputs(
        self, machine: Machine, variables: Mapping[str, Variable], check_choice: ChoiceCheck
    ) -> None:
        self.ranges = {
            path: design_variables.span(machine, path, span, f"calibrate.inputs.{path}")
            for path, span in self.table.inputs.items()
        }

    def starting_values(self, machine: Machine) -> Design:
        """A fitted input starts mid-range, and another as the first measurement sets it."""
        values: dict[str, float | str] = {}
        for place, measurement in reversed(self.measurements):
            for path in measurement.set.keys() & machine.inputs.keys():
                with under(f"{place}: set.{path}"):
                    value = machine.inputs[path].parse(measurement.set[path])
                # An input with no value is an uncertain one, which starts at its mean.
                if machine.inputs[path].value is not None:
                    values[path] = value
        fitted = {path: Continuous(path, span) for path, span in self.ranges.items()}
        middle = np.full((1, len(fitted)), 0.5)
        return values | design_at(at_points(fitted, middle), 0)

    def plan(self, study: Study) -> Calibration:
        return calibration_plan(study, self.table, self.ranges, self.measurements, self.reader)

    @staticmethod
    def run(study: Study, plan: Calibration, context: RunContext) -> SectionResult:
        # Imported here, so that checking a study file does not wait for it.
        from spinward.studies.calibration.run import calibrate

        return calibrate(study, plan, context.workers)


KIND = CalibrationKind
