"""Gather what the results keep of each case: its summary, and its files."""

from collections.abc import Mapping
from typing import Any

from spinward.caveats import Caveat
from spinward.errors import InputError
from spinward.io.spreadsheet.sheet_reference import split_sheet_reference
from spinward.models.cases import about_cases, settings_of
from spinward.studies.case_summary import CaseRecord, CasesSummary
from spinward.studies.execution.parallel import Workers
from spinward.studies.governing import find_governing
from spinward.studies.problem.cases import case_role, case_studies
from spinward.studies.problem.study import Design, Study
from spinward.studies.recommendation import NO_RECOMMENDED_FILE, with_set_inputs
from spinward.studies.storage.input_copies import describe_sources
from spinward.studies.storage.machine_writer import fill_template, machine_file_template
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.stress.cases import UNVERIFIED_HEADER
from spinward.studies.stress.recording import solved_table_text, summarize_stresses
from spinward.studies.stress.summary import UNVERIFIED, DirectCheck
from spinward.studies.study_kind import RunContext


class CaseResults:
    """The cases' part of a study's results.

    Parameters
    ----------
    to_build
        The design to build, or None if there is none.
    records
        For each case, the record of each design.
    checks
        The direct solves of the recommended design, by case.

    Attributes
    ----------
    files
        The text of each case's recommended machine and solved stress table, by the file's name.
    """

    def __init__(
        self,
        study: Study,
        to_build: Design | None,
        records: Mapping[str, Mapping[str, Any]],
        checks: Mapping[str, DirectCheck],
    ) -> None:
        self._study = study
        self._to_build = to_build
        self._copies = describe_sources(study.sources)
        self._each: dict[str, CaseRecord] = {}
        self.files: dict[str, str] = {}
        self.caveats: list[Caveat] = []
        for name, own in case_studies(study).items():
            case = study.cases[name]
            record = self._each[name] = CaseRecord(machine=case.file, set=dict(case.settings))
            table = self._table_file(name, own)
            if own.stress is not None:
                outputs = list(records[name].values())[-1]["outputs"]
                record["stress"] = summarize_stresses(own, outputs, checks.get(name))
                if "file" in record["stress"]:
                    record["stress"]["file"] = table
            if case_role(name) in self._copies:
                record["file"] = self._copies[case_role(name)]["file"]
                is_unverified = name in checks and checks[name]["status"] in UNVERIFIED
                self._recommend(name, own, table, UNVERIFIED_HEADER if is_unverified else "")

    def _table_file(self, name: str, own: Study) -> str:
        """How a machine file in the folder names the case's stress table. Empty if it has none."""
        if own.has_solved_table:
            file = f"solved-stresses-{name}.csv"
            self.files[file] = solved_table_text(own)
            return file
        role = self._study.cases[name].stress_table_role
        if not role:
            return ""
        written = str(own.machine.choices[f"{own.machine.carrier}.stress_table"])
        _, sheet = split_sheet_reference(written)
        file = self._copies[role]["file"]
        return f"{file}#{sheet}" if sheet else file

    def _recommend(self, name: str, own: Study, table: str, header: str) -> None:
        if not self._to_build:
            return
        file = f"recommended-{name}.toml"
        try:
            design = with_set_inputs(own, settings_of(own.machine, self._to_build))
            template = machine_file_template(own.sources["machine"], own.machine, design, table)
            self.files[file] = header + fill_template(template, own.machine, design)
        except InputError as error:
            text = f"{about_cases([name])}There is no {file}. {error}"
            self.caveats.append(NO_RECOMMENDED_FILE(text))
        else:
            self._each[name]["recommended_file"] = file

    def summarize(
        self, sections: Mapping[str, SectionResult], context: RunContext, workers: Workers
    ) -> CasesSummary:
        """The entry of `summary.json`, for which each requirement is verified case by case."""
        role = context.studied_role if self._to_build is None else "to build"
        design = context.studied_design if self._to_build is None else self._to_build
        governing = find_governing(self._study, design, sections, workers)
        return CasesSummary(each=self._each, design=role, governing=governing)
