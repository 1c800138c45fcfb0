"""`[sweep]`: evaluate a grid, a sample or a table of designs."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from spinward.errors import under
from spinward.io.spreadsheet.number_parsing import is_numeral
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.machine import Machine
from spinward.studies.problem.design_variables import Variable, design_at
from spinward.studies.problem.named_inputs import NamedInput, column_as_written, materials_in_tables
from spinward.studies.problem.study import Design, Study
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.study_kind import ChoiceCheck, RunContext, StudyKind
from spinward.studies.sweep.design_table import read_design_table
from spinward.studies.sweep.plan import DesignTable, SweepPlan
from spinward.studies.sweep.planning import plan_sweep
from spinward.studies.sweep.schema import SweepTable

_LABEL_HEADINGS = ("name", "id", "label", "note", "notes", "comment", "comments")
_ROWS_INSPECTED = 1000


class SweepKind(StudyKind[SweepTable, SweepPlan]):
    """The section's entry in the registry.

    Attributes
    ----------
    user_table, design_table
        The file that `designs` names, if any: as it was read, and then in SI.
    """

    schema = SweepTable
    result_files = ("sweep.csv", "sweep.parquet", "sweep.xlsx", "sweep-sample.csv")

    user_table: UserTable | None = None
    design_table: DesignTable | None = None

    def read_files(self, known_headings: Sequence[str]) -> None:
        if self.table.designs:
            with under("sweep.designs"):
                self.user_table = self.reader.table(
                    "designs",
                    self.table.designs,
                    any_of=known_headings,
                    notes=self.table.notes,
                    has_named_rows=True,
                )

    def materials(self) -> Iterable[str]:
        with under("sweep.designs"):
            return materials_in_tables([self.user_table] if self.user_table else [])

    def named_inputs(self, catalogue_names: Collection[str]) -> Iterator[NamedInput]:
        """A column of mostly numbers is an input, and another a choice, unless it is a label."""
        table = self.user_table
        if table is None:
            return
        first_rows = replace(table, rows=table.rows[:_ROWS_INSPECTED])
        labels = (*_LABEL_HEADINGS, *map(str.casefold, catalogue_names))
        for name in table.names:
            if name.casefold() in labels:
                continue
            texts = zip(first_rows.rows, first_rows.texts(name), strict=True)
            cells = {row: text for row, text in texts if text}
            number_rows = [row for row, text in cells.items() if is_numeral(text)]
            if 2 * len(number_rows) > len(cells):
                values = column_as_written(replace(table, rows=number_rows), name)
                yield NamedInput("sweep.designs", name, values)
            elif cells:
                words = [text for text in cells.values() if not is_numeral(text)]
                yield NamedInput("sweep.designs", name, words, may_be_choice=True)

    def convert_inputs(
        self, machine: Machine, variables: Mapping[str, Variable], check_choice: ChoiceCheck
    ) -> None:
        if self.user_table:
            with under("sweep.designs"):
                self.design_table = read_design_table(
                    self.user_table, machine, variables, check_choice
                )
            self.reader.caveats += self.design_table.caveats

    def starting_values(self, machine: Machine) -> Design:
        """The first row of the table that can be read."""
        if self.design_table is None:
            return {}
        first_readable = int((self.design_table.reasons == "").argmax())
        return design_at(self.design_table.designs, first_readable)

    def plan(self, study: Study) -> SweepPlan:
        return plan_sweep(study, self.table, self.design_table)

    @staticmethod
    def outputs_asked(plan: SweepPlan) -> list[str]:
        return [name for measure in plan.measurement.measures for name in measure.outputs]

    @staticmethod
    def run(study: Study, plan: SweepPlan, context: RunContext) -> SectionResult:
        # Imported here, so that checking a study file does not wait for it.
        from spinward.studies.sweep.run import run_sweep

        return run_sweep(study, plan, context.studied_design, context.workers)


KIND = SweepKind
