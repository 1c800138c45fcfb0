"""A sweep as its results hold it. What an old folder's summary lacks comes from its table."""

from collections.abc import Iterator
from functools import cached_property

import pandas as pd

from spinward.errors import InputError
from spinward.models.model import Output
from spinward.studies.problem.expressions import Condition, measures_in, parse_condition
from spinward.studies.storage.results import Results, stored_kinds
from spinward.studies.sweep.findings import sweep_findings
from spinward.studies.sweep.summary import SweepFindings, SweepObjective, sweep_summary
from spinward.studies.sweep.survey import Criteria, Survey, survey_designs


class StoredSweep:
    """The sweep of some results. Its table is read only for what is asked of it."""

    def __init__(self, results: Results) -> None:
        self.summary = sweep_summary(results)
        self._study_summary = results.summary
        self._tables = results.tables

    def pieces(self) -> Iterator[pd.DataFrame]:
        """The table of results, in pieces that fit in memory."""
        return self._tables.pieces("sweep.csv")

    @cached_property
    def criteria(self) -> Criteria:
        """Its requirements and objectives."""
        stored = self.summary.get("findings")
        objectives = stored["objectives"] if stored else self._objectives_of_search()
        return Criteria(list(self.summary["missed"]), self._conditions(), objectives)

    @cached_property
    def survey(self) -> Survey:
        """The outcome and the place of every design."""
        return survey_designs(self.pieces(), self.criteria)

    @cached_property
    def findings(self) -> SweepFindings:
        """Its best designs, and what stops the others."""
        if "findings" in self.summary:
            return self.summary["findings"]
        return sweep_findings(self.pieces, self.summary, self.criteria, self.survey)

    def measures_of(self, requirement: str) -> list[str]:
        """The outputs that a requirement compares."""
        conditions = dict(zip(self.criteria.requirements, self.criteria.conditions, strict=False))
        if requirement not in conditions:
            return []
        return list(dict.fromkeys(measure.name for measure in measures_in(conditions[requirement])))

    def _objectives_of_search(self) -> list[SweepObjective]:
        """Those of `[optimize]` that the sweep has measured."""
        objectives = []
        search = self._study_summary.get("optimize", {})
        for name, direction in search.get("objectives", {}).items():
            if name in self.summary["outputs"]:
                is_logarithmic = self._study_summary["quantities"][name]["logarithmic"]
                objectives.append(
                    SweepObjective(
                        name=name, maximize=direction == "maximize", logarithmic=is_logarithmic
                    )
                )
        return objectives

    def _conditions(self) -> list[Condition]:
        """The requirements, parsed with the stored units. None of them, unless all can be."""
        kinds = stored_kinds(self._study_summary)

        def lookup(name: str) -> Output:
            if name not in kinds:
                raise InputError(f'"{name}" is not in the results.')
            return Output(kinds[name], name)

        try:
            conditions = [parse_condition(text, lookup) for text in self.summary["missed"]]
        except InputError:
            return []
        names = {measure.name for condition in conditions for measure in measures_in(condition)}
        return conditions if names <= self.summary["outputs"].keys() else []
