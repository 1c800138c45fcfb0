"""A study's `[optimize]` as a problem for any of pymoo's algorithms."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pymoo.core.problem import Problem

from spinward.arrays import Floats
from spinward.caveats import texts_of
from spinward.errors import InputError
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.costs import VALUE, constraint_violations
from spinward.studies.optimization.measurement import merge_estimates
from spinward.studies.optimization.plan import OptimizationPlan
from spinward.studies.optimization.staged_search import common_samples, first_pilot_points
from spinward.studies.optimization.verification import verify_designs
from spinward.studies.problem.constraints import margin
from spinward.studies.problem.design_variables import at_points
from spinward.studies.problem.statistics import Estimates, evaluate_nominal, evaluate_statistics
from spinward.studies.problem.study import Study

# Stands for infinity and for a failed design. Its square is still finite.
_HUGE = 1e100
# Where there is no G, each objective of an infeasible design is at least this.
_PENALTY = 1e90
_IS_SOLVED = "the design can be evaluated"


class StudyProblem(Problem):  # type: ignore[misc]
    """A vectorised pymoo `Problem`. Make one with `to_pymoo`.

    A row of X has a number from 0 to 1 for each variable, so that algorithms for real variables
    serve all kinds. It runs over a range, evenly or by its logarithm. Steps, choices and the rows
    of a catalogue each take an equal share of it. `designs` gives the values.

    F holds the objectives in SI, and **one that is maximised is negated**. G is at most 0 where a
    requirement is met: it is ±ln(1 + distance from the limit / |limit|). A design that cannot be
    evaluated has 1e100 in all of F and G. So that it counts as infeasible, a study without
    requirements has one constraint too.

    Every design gets its statistics from the same random numbers, so F and G depend on X alone.

    Attributes
    ----------
    variable_names, objective_names, constraint_names
        Those of the columns of X, F and G.
    signs
        For each objective, −1 if it is maximised and else 1. `F * signs` are the true values.
    """

    def __init__(
        self, study: Study, plan: OptimizationPlan, workers: Workers, constrained: bool
    ) -> None:
        self.variable_names = list(study.variables)
        self.objective_names = [objective.measure.name for objective in plan.objectives]
        constraints = plan.measurement.constraints
        self.constraint_names = [constraint.text for constraint in constraints] or [_IS_SOLVED]
        if not constrained:
            self.constraint_names = []
        self.signs = np.array([-1 if objective.maximize else 1 for objective in plan.objectives])
        self._study = study
        self._measurement = plan.measurement
        pilots = first_pilot_points(study)
        self._samples = common_samples(study, plan, pilots, 0, 0.0, workers)
        super().__init__(
            n_var=len(self.variable_names),
            n_obj=len(self.objective_names),
            n_ieq_constr=len(self.constraint_names),
            xl=0.0,
            xu=1.0,
            vtype=float,
        )

    def designs(self, X: ArrayLike) -> pd.DataFrame:
        """The designs that rows of X stand for.

        Parameters
        ----------
        X
            Of shape (designs, variables), or (variables,) for one design.

        Returns
        -------
        A row for each, with a column for each input or choice that the variables set, in SI.
        """
        return pd.DataFrame(at_points(self._study.variables, self._points(X)))

    def verify(self, X: ArrayLike) -> pd.DataFrame:
        """Measure designs on fresh and larger samples, as a study's own search does at its end.

        An optimizer presses against the errors of its one sample, so verify what it has found.

        Parameters
        ----------
        X
            Of shape (designs, variables), or (variables,) for one design.

        Returns
        -------
        The columns of `designs`, then each measure in SI with its true sign, `meets`, `status` and
        `reason`. A design `meets` the requirements if they hold over each statistic's whole 95 %
        interval. `attrs["warnings"]` lists any warnings about the estimates.
        """
        designs = at_points(self._study.variables, self._points(X))
        with Workers(jobs=1) as workers:
            measured, caveats = verify_designs(
                self._study, self._measurement, designs, workers, title="Verifying"
            )
        is_solved = measured.reasons == ""
        violations = constraint_violations(self._measurement.constraints, measured)
        table = pd.DataFrame(designs | measured.column(VALUE))
        table["meets"] = is_solved & (violations == 0).all(axis=1)
        table["status"] = np.where(is_solved, "ok", "failed")
        table["reason"] = measured.reasons
        table.attrs["warnings"] = texts_of(caveats)
        return table

    def _points(self, X: ArrayLike | None) -> Floats:
        if X is None:
            raise InputError("X: found None, which pymoo gives if no design is feasible.")
        points = np.atleast_2d(np.asarray(X, dtype=float))
        if points.ndim != 2 or points.shape[1] != self.n_var or not points.size:
            raise InputError(
                f"X: has the shape {points.shape}; expected rows of {self.n_var} numbers."
            )
        if not np.isfinite(points).all():
            raise InputError("X: has a value that is not finite; expected numbers from 0 to 1.")
        return points

    def _evaluate(self, X: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        measured = self._measure(self._points(X))
        values = measured.column(VALUE)
        costs = np.column_stack([values[name] for name in self.objective_names]) * self.signs
        constraints = self._constraint_values(measured)
        is_unknown = np.isnan(costs).any(axis=1) | np.isnan(constraints).any(axis=1)
        failed = is_unknown | (measured.reasons != "")
        if self.constraint_names:
            out["G"] = np.where(failed[:, None], _HUGE, constraints)
        else:
            violation = constraints.clip(0).sum(axis=1, keepdims=True)
            costs = np.where(violation > 0, _PENALTY * (1 + violation), costs)
        out["F"] = np.where(failed[:, None], _HUGE, costs.clip(-_HUGE, _HUGE))

    def _measure(self, points: Floats) -> Estimates:
        machine = self._study.machine
        designs = at_points(self._study.variables, points)
        nominal = evaluate_nominal(machine, designs, len(points), self._measurement.nominal_outputs)
        if not self._samples:
            return nominal
        sampled = evaluate_statistics(machine, designs, len(points), self._samples)
        return merge_estimates(nominal, sampled)

    def _constraint_values(self, measured: Estimates) -> Floats:
        """(designs, constraints). A met one is negative, for algorithms that follow a slope."""
        constraints = self._measurement.constraints
        if not constraints:
            return np.zeros((len(measured.reasons), 1))
        violations = constraint_violations(constraints, measured)
        values = measured.column(VALUE)
        margins = np.column_stack([margin(constraint, values) for constraint in constraints])
        room = np.log1p(np.nan_to_num(margins).clip(0, _HUGE))
        return np.where(violations == 0, -room, violations)
