"""`[calibrate]`: fit inputs to measurements of the machine that was built."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from spinward.errors import under
from spinward.models.machine import Machine
from spinward.optimize.design_space import Range
from spinward.studies.calibration.measurement_table import WrittenMeasurement, read_measurements
from spinward.studies.calibration.plan import CalibrationPlan, ModelOutput, UnbalanceResponse
from spinward.studies.calibration.planning import assumed_error_caveats, plan_calibration
from spinward.studies.calibration.schema import CalibrateTable
from spinward.studies.problem.design_variables import Variable
from spinward.studies.problem.named_inputs import NamedInput
from spinward.studies.problem.study import Design, Study
from spinward.studies.problem.variable_ranges import parse_range
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.study_kind import ChoiceCheck, RunContext, StudyKind


class CalibrationKind(StudyKind[CalibrateTable, CalibrationPlan]):
    """The `[calibrate]` section. The package's docstring walks through its steps."""

    schema = CalibrateTable
    result_files = ("calibration.csv",)

    measurements: list[WrittenMeasurement]
    ranges: dict[str, Range]

    def read_files(self, known_headings: Sequence[str]) -> None:
        self.measurements = read_measurements(self.table, self.reader)

    def named_inputs(self, catalogue_names: Collection[str]) -> Iterator[NamedInput]:
        for path, span in self.table.inputs.items():
            yield NamedInput(f"calibrate.inputs.{path}", path, [span.min, span.max], has_range=True)
        for measurement in self.measurements:
            for path, value in measurement.table.set.items():
                yield NamedInput(f"{measurement.place}: set", path, [value])

    def convert_inputs(
        self, machine: Machine, variables: Mapping[str, Variable], check_choice: ChoiceCheck
    ) -> None:
        self.ranges = {
            path: parse_range(machine, path, span, f"calibrate.inputs.{path}")
            for path, span in self.table.inputs.items()
        }

    def starting_values(self, machine: Machine) -> Design:
        """A fitted input starts mid-range, and another as the first measurement sets it."""
        values: dict[str, float | str] = {}
        for measurement in reversed(self.measurements):
            settings = measurement.table.set
            for path in settings.keys() & machine.inputs.keys():
                with under(f"{measurement.place}: set.{path}"):
                    value = machine.inputs[path].parse(settings[path])
                # An input with no value is an uncertain one, which starts at its mean.
                if machine.inputs[path].value is not None:
                    values[path] = value
        for path, input_range in self.ranges.items():
            values[path] = float(input_range.value_at(np.array([0.5]))[0])
        return values

    def plan(self, study: Study) -> CalibrationPlan:
        plan = plan_calibration(study, self.table, self.ranges, self.measurements)
        self.reader.caveats += assumed_error_caveats(self.table, self.measurements)
        return plan

    @staticmethod
    def outputs_asked(plan: CalibrationPlan) -> list[str]:
        """A measurement of a mode or of a response counts as the output that is most like it."""
        names = []
        for measurement in plan.measured:
            if isinstance(measurement.measurand, ModelOutput):
                names.append(measurement.measurand.name)
            elif isinstance(measurement.measurand, UnbalanceResponse):
                names.append("vibration.displacement")
            else:
                names.append("critical.first")
        return names

    @staticmethod
    def run(study: Study, plan: CalibrationPlan, context: RunContext) -> SectionResult:
        # Imported here, so that checking a study file does not wait for it.
        from spinward.studies.calibration.run import run_calibration

        return run_calibration(study, plan, context.workers)


KIND = CalibrationKind
