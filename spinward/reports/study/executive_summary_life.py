"""What the answer says of life: how long, how surely, and what ends it."""

from collections.abc import Mapping, Sequence

from spinward import units as u
from spinward.models.cases import about_cases
from spinward.reports.design.life import cause_label
from spinward.reports.formatting import Quantities
from spinward.reports.study.sensitivity import main_indices
from spinward.reports.study.shell.sentences import retirement_sentences
from spinward.studies.case_summary import results_of_case
from spinward.studies.design.service_life import MACHINE_LIFE, ROTOR_LIFE
from spinward.studies.monte_carlo.summary import monte_carlo_summary
from spinward.studies.optimization.summary import (
    DesignSummary,
    OptimizationSummary,
    optimization_summary,
)
from spinward.studies.sensitivity.summary import sensitivity_summary
from spinward.studies.shell.summary import ShellSummary
from spinward.studies.storage.json_values import Stored, number
from spinward.studies.storage.results import Results
from spinward.studies.verdict import has_unfit_rotor

# A life above this many runs never ends.
_ENDLESS_RUNS = 1e15


class LifeSentences:
    """The sentences about the life of the design to build.

    Parameters
    ----------
    verified
        What the `search` has verified of that design.

    Attributes
    ----------
    searched_quantile
        The name of the search's quantile of the rotor's life, or empty if it has none.
    is_sampled
        Whether a Monte Carlo run has sampled the life of the rotor or of the machine.
    """

    def __init__(
        self,
        results: Results,
        search: OptimizationSummary | None,
        verified: DesignSummary | None,
        shell: ShellSummary | None,
    ) -> None:
        self._results = results
        self._quantities = Quantities(results.summary)
        self._search = search
        self._verified = verified
        self._shell = shell
        self._is_unfit = has_unfit_rotor(results)
        studied = results.designs[results.summary["studied_design"]]
        self._nominal: Mapping[str, Stored] = studied["outputs"]

        has_samples = "monte_carlo" in results.summary
        sampled = monte_carlo_summary(results)["outputs"] if has_samples else {}
        self._rotor = sampled.get(ROTOR_LIFE)
        self._machine = sampled.get(MACHINE_LIFE)
        self.is_sampled = bool(self._rotor or self._machine)

        statistics = verified["intervals"] if verified else {}
        quantiles = [name for name in statistics if name.startswith(f"quantile({ROTOR_LIFE},")]
        self.searched_quantile = quantiles[0] if quantiles else ""

    def how_long(self) -> list[str]:
        """The rotor's life and its retirement limit, and then the whole machine's life."""
        if "cases" in self._results.summary:
            return self._how_long_by_case()
        sentences = self._rotor_life()
        if self._shell:
            sentences += retirement_sentences(self._shell, self._is_unfit)
        if not sentences:
            sentences = self._nominal_life()
        elif not self._results.summary["model"] and not self._has_life_scatter():
            sentences.append("That leaves out the parts' own scatter, so real rotors fail sooner.")
        return sentences + self._machine_life()

    def _how_long_by_case(self) -> list[str]:
        if self._shell:
            return retirement_sentences(self._shell, self._is_unfit)
        sentences = self._least_life()
        if sentences:
            return sentences
        for case in self._results.designs["cases"]:
            own = results_of_case(self._results, case)
            search = optimization_summary(own)
            verified = search.get("recommended") if search else None
            found = LifeSentences(own, search, verified, None).how_long()
            if found:
                sentences += [about_cases([case]) + found[0], *found[1:]]
        return sentences

    def _least_life(self) -> list[str]:
        """What a search or Monte Carlo has found of the shortest life among the cases."""
        least = f"least({ROTOR_LIFE})"
        shares: dict[float, Stored] = {}
        if "monte_carlo" in self._results.summary:
            sampled = monte_carlo_summary(self._results)["outputs"].get(least)
            if sampled:
                shares[0.01] = sampled["B1"]["value"]
        for name, runs in self._verified["values"].items() if self._verified else ():
            if name.startswith(f"quantile({least},"):
                shares[float(name.removesuffix(")").rpartition(",")[2])] = runs
        sentences = [
            f"By the life model, in every case at least {100 - 100 * level:.10g} % of rotors last "
            f"{self._quantities.text(least, runs)} runs."
            for level, runs in shares.items()
        ]
        if sentences and not self._results.summary["model"] and not self._has_life_scatter():
            sentences.append("That leaves out the parts' own scatter, so real rotors fail sooner.")
        return sentences

    def sampled_figures(self) -> list[str]:
        """What `how_long` gives from the samples of other sections than the search."""
        figures = ["the Monte Carlo lives"] if self.is_sampled else []
        if self._shell and "retirement" in self._shell:
            figures.append("the retirement limit")
        return figures

    def _has_life_scatter(self) -> bool:
        return any(path.endswith("_score") for path in self._results.summary["uncertain"])

    def _nominal_life(self) -> list[str]:
        life = self._nominal.get(ROTOR_LIFE)
        if life is None:
            return []
        if number(life) < 1:
            return ["Even without scatter, a rotor fails in its first run."]
        finding = f"Without any scatter, a rotor lasts {self._runs(life)}"
        if self._results.summary["model"] or number(life) > _ENDLESS_RUNS:
            return [f"{finding}.", "This study gives no safe life."]
        section = "[shell]" if self._results.designs["parts"]["containment"] else "[monte_carlo]"
        return [
            f"This study gives no safe life; a {section} section would.",
            f"{finding}, but many fail far sooner.",
        ]

    def _rotor_life(self) -> list[str]:
        sentences = []
        name = self.searched_quantile
        if name and self._search and self._verified:
            level = float(name.removesuffix(")").rpartition(",")[2])
            new = self._runs(self._verified["values"][name])
            old = self._runs(self._search["starting"]["values"][name])
            sentences.append(
                f"By the life model, {100 - 100 * level:.10g} % of rotors last {new}, against "
                f"{old} before."
            )
        elif self._rotor:
            runs = self._runs(self._rotor["B1"]["value"])
            sentences.append(f"By the life model, 99 % of rotors last {runs}.")
        if self._rotor:
            sentences.append(f"Half of them last {self._runs(self._rotor['median']['value'])}.")
        return sentences

    def _machine_life(self) -> list[str]:
        if self._machine:
            runs = self._runs(self._machine["B1"]["value"])
            return [f"Counting the shaft and the rated bearings too, 99 % of machines last {runs}."]
        machine_life = self._nominal.get(MACHINE_LIFE)
        if number(machine_life) < 0.999 * number(self._nominal.get(ROTOR_LIFE)):
            runs = self._runs(machine_life)
            return [
                f"The shaft or a bearing fails before the rotor: without scatter, after {runs}."
            ]
        return []

    def certainty(self) -> list[str]:
        """The interval of the life that `how_long` gives first."""
        ends: Sequence[Stored]
        if self.searched_quantile and self._verified:
            ends = self._verified["intervals"][self.searched_quantile]
        elif self._rotor:
            ends = self._rotor["B1"]["interval"]
        else:
            return []
        if None in ends or number(ends[0]) >= _ENDLESS_RUNS:
            return []
        interval = self._quantities.interval(ROTOR_LIFE, ends)
        return [f"The first of those lives has a 95 % interval of {interval} runs."]

    def limits(self) -> list[str]:
        """What ends the earliest lives, and whose scatter matters most."""
        return self._main_cause() + self._main_scatter()

    def _main_cause(self) -> list[str]:
        distribution = self._machine or self._rotor
        causes = distribution.get("causes") if distribution else None
        if not causes:
            return []
        early_shares = {name: shares["early"] for name, shares in causes.items()}
        cause = max(early_shares, key=early_shares.__getitem__)
        if not early_shares[cause]:
            return []
        percent = 100 * early_shares[cause]
        return [f"{cause_label(cause)} ends {percent:.0f} % of the earliest lives."]

    def _main_scatter(self) -> list[str]:
        if "sensitivity" not in self._results.summary:
            return []
        summary = sensitivity_summary(self._results)
        sensitivity = summary["outputs"].get(ROTOR_LIFE)
        if not (sensitivity and sensitivity["converged"] and summary["over"] == "scatter"):
            return []
        indices = main_indices(summary["method"], sensitivity)
        path = max(indices, key=indices.__getitem__)
        scatter = f"the parts' own, {path}" if "_score" in path else f"that of {path}"
        return [f"The scatter that matters most for the rotor's life is {scatter}."]

    def _runs(self, runs: Stored) -> str:
        """A life in runs, and where the length of a run is known, in hours."""
        if runs is None:
            return "an unknown time"
        if number(runs) > _ENDLESS_RUNS:
            return "for ever"
        count = self._quantities.text(ROTOR_LIFE, runs)
        text = "1 run" if count == "1" else f"{count} runs"
        nominal_runs = number(self._nominal.get(ROTOR_LIFE))
        nominal_seconds = number(self._nominal.get("life.running_time"))
        has_run_time = 0 < nominal_runs < _ENDLESS_RUNS and nominal_seconds > 0
        # A user's model replaces the life, and the built-in running time does not follow it.
        if not has_run_time or self._results.summary["model"]:
            return text
        seconds = number(runs) * nominal_seconds / nominal_runs
        return f"{text} ({u.show(seconds, u.HOURS, 2)})"
