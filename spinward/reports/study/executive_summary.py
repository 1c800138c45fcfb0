"""The answer in sentences: what to build, what that saves, its life, and how sure it is."""

from collections.abc import Sequence

from spinward.reports.formatting import Quantities, format_change, listed
from spinward.reports.study.cases import (
    case_stress_sentences,
    file_sentences,
    governing_sentences,
)
from spinward.reports.study.design_comparison import design_values, is_at_bound
from spinward.reports.study.executive_summary_life import LifeSentences
from spinward.reports.study.executive_summary_requirements import (
    requirement_sentence,
    search_reservations,
    starting_design_sentences,
)
from spinward.reports.study.executive_summary_scatter import scatter_sentences
from spinward.reports.study.reliability import probability_sentence
from spinward.reports.study.saving import saving_sentences
from spinward.reports.study.shell import sentences as shell_sentences
from spinward.reports.study.stress import stress_sentences
from spinward.studies.optimization.summary import (
    OptimizationSummary,
    RecommendedDesign,
    optimization_summary,
)
from spinward.studies.saving.summary import saving_summary
from spinward.studies.shell.paths import MARGIN, MASS, MATERIAL, THICKNESS
from spinward.studies.shell.summary import ShellSummary, candidate_rows, shell_summary
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results, is_only_in_memory
from spinward.studies.verdict import unfit_verdict

_MOST_VARIABLES = 8


def executive_answers(results: Results) -> dict[str, str]:
    """The answer to each question that the study answers. None, if it found nothing to build."""
    search = optimization_summary(results)
    shell = shell_summary(results) if "shell" in results.summary else None
    if (search and "nearest" in search) or (shell and not shell["to_build"]):
        return {}
    design = _DesignSentences(results, search, shell)
    life = LifeSentences(results, search, design.verified, shell)
    if not (search or shell or life.is_sampled):
        return {}
    answers = {
        "What to build": design.what_to_build(),
        "What that saves": design.savings(life.searched_quantile),
        "How long it lasts": life.how_long(),
        "How sure that is": life.certainty() + design.certainty(life.sampled_figures()),
        "What limits it": governing_sentences(results) + design.limits() + life.limits(),
    }
    return {question: " ".join(sentences) for question, sentences in answers.items() if sentences}


def objective_sentence(results: Results, name: str) -> str:
    """One objective of a search's recommended design, against the starting design's."""
    search = optimization_summary(results)
    assert search is not None
    design = _DesignSentences(results, search, None)
    return design.objective_sentence(name, search, search["recommended"])


class _DesignSentences:
    """The sentences about the design to build: a search's, a new shell, or both.

    Attributes
    ----------
    verified
        What the search has verified of that design, with its new shell if it gets one.
    """

    def __init__(
        self, results: Results, search: OptimizationSummary | None, shell: ShellSummary | None
    ) -> None:
        self._results = results
        self._quantities = Quantities(results.summary)
        self._search = search
        self._shell = shell
        self._objectives = search["objectives"] if search else {}
        self._shell_changes = shell.get("changes", {}) if shell else {}

        self.verified: RecommendedDesign | None = search["recommended"].copy() if search else None
        if self.verified and shell and self._shell_changes:
            self.verified["values"] = shell["with_chosen"]["values"]
            self.verified["intervals"] = shell["with_chosen"]["intervals"]
            self.verified["meets"] = shell["with_chosen"]["meets"]
        self._before = design_values(results, "starting")
        self._after = design_values(results, results.summary["studied_design"])
        if self.verified:
            self._after |= self.verified["values"]
        # A catalogue's cost follows from its row, and a stock plate replaces a search's own.
        self._variables = {
            path: bounds
            for path, bounds in (search["variables"] if search else {}).items()
            if "cost" not in path.split(".") and path not in self._shell_changes
        }

    def what_to_build(self) -> list[str]:
        sentences = []
        paths = list(self._variables)
        shell_sentence = self._shell_sentence()
        if shell_sentence:
            sentences.append(shell_sentence)
            paths = [path for path in paths if path not in (MATERIAL, THICKNESS)]
        settings = [f"{path} to {self._quantities.text(path, self._after[path])}" for path in paths]
        if len(settings) > _MOST_VARIABLES:
            settings[_MOST_VARIABLES:] = [f"{len(paths) - _MOST_VARIABLES} more, as below"]
        if settings:
            verb = "With it, set" if shell_sentence else "Set"
            sentences.append(f"{verb} {listed(settings)}.")
        files = file_sentences(self._results)
        if "recommended_file" in self._results.designs:
            files.insert(0, "That machine is in recommended.toml.")
        if files and is_only_in_memory(self._results):
            files = ["For a machine file of that design, call results.save(folder)."]
        sentences += files
        if sentences and unfit_verdict(self._results):
            sentences.insert(0, "Nothing yet. What follows is for the unfit design.")
        return sentences

    def _shell_sentence(self) -> str:
        """Which shell to build, if a shell study or the search has chosen one."""
        if self._shell:
            return shell_sentences.shell_to_build_sentence(self._shell)
        varies_plate = MATERIAL in self._variables or THICKNESS in self._variables
        if not varies_plate or self._results.summary["model"]:
            return ""
        designs = self._results.designs
        thickness = self._quantities.text(THICKNESS, designs["recommended"]["inputs"][THICKNESS])
        material = self._after.get(MATERIAL, designs["choices"][MATERIAL])
        if designs["parts"].get("shell_layer"):
            return f"A first layer of {material}, {thickness} thick, inside the shell's others."
        return f"A shell of {material}, {thickness} thick."

    def savings(self, life_quantile: str) -> list[str]:
        """Each objective against the starting design's, but for the `life_quantile`."""
        sentences = []
        stated_elsewhere = [life_quantile]
        saving = saving_summary(self._results)
        if saving:
            sentences += saving_sentences(saving)
        elif self._shell:
            sentences.append(shell_sentences.mass_sentence(self._shell, self._before.get(MASS)))
        if self._shell:
            sentences += shell_sentences.replaced_shell_sentences(self._shell)
        if saving or self._shell:
            stated_elsewhere.append(MASS)
        if not (self._search and self.verified):
            return sentences
        for name in self._objectives:
            if name not in stated_elsewhere:
                sentences.append(self.objective_sentence(name, self._search, self.verified))
        if MASS in self._objectives and not self._shell:
            sentences += self._lightest_on_front(life_quantile)
        return sentences + starting_design_sentences(self._search)

    def objective_sentence(
        self, name: str, search: OptimizationSummary, verified: RecommendedDesign
    ) -> str:
        if name.startswith("probability("):
            old = self._quantities.estimate(name, search["starting"])
            new = self._quantities.estimate(name, verified)
            change = " (a loss)" if self._is_surely_worse(name, search, verified) else ""
        else:
            old = self._quantities.text(name, self._before[name])
            new = self._quantities.text(name, self._after[name])
            change = self._change_in_brackets(name)
        statement = f"{self._quantities.label(name)} is {new}"
        if self._before[name] is None:
            return f"{statement}."
        if old == new:
            return f"{statement}, as before."
        return f"{statement} in place of {old}{change}."

    def _is_surely_worse(
        self, name: str, search: OptimizationSummary, verified: RecommendedDesign
    ) -> bool:
        """Whether a statistic's whole interval is worse than the starting design's."""
        old_lower, old_upper = map(number, search["starting"]["intervals"][name])
        new_lower, new_upper = map(number, verified["intervals"][name])
        if self._objectives[name] == "minimize":
            return new_lower > old_upper
        return new_upper < old_lower

    def _change_in_brackets(self, name: str) -> str:
        change = format_change(self._before[name], self._after[name])
        if change == "none":
            return ""
        has_risen = number(self._after[name]) > number(self._before[name])
        is_worse = has_risen == (self._objectives[name] == "minimize")
        remarks = [change] if change else []
        if is_worse:
            remarks.append("a loss")
        return f" ({', '.join(remarks)})" if remarks else ""

    def _lightest_on_front(self, life_quantile: str) -> list[str]:
        """The price of the front's lightest shell, unless that is the recommended one."""
        front = self._results.pareto
        lightest = front.iloc[int(front[MASS].argmin())]
        if not lightest[MASS] < 0.999 * number(self._after[MASS]):
            return []
        if lightest.get(MARGIN, 1) < 1:
            fragment = "sector" if self._results.designs["parts"].get("disc") else "bucket"
            price = f"and does not hold a {fragment}"
        elif life_quantile:
            price = f"for {self._quantities.text(life_quantile, lightest[life_quantile])} runs"
        else:
            price = "at a cost elsewhere"
        mass = self._quantities.text(MASS, lightest[MASS])
        return [f"The lightest shell on the front weighs {mass}, {price}."]

    def certainty(self, sampled_lives: Sequence[str]) -> list[str]:
        """`sampled_lives` names the figures on life that allow for scatter, beside the search's."""
        requirements = requirement_sentence(self._results)
        sentences = [requirements] if requirements else []
        sentences += search_reservations(self._results)
        sampled_figures = list(sampled_lives)
        if self._shell:
            sentences += shell_sentences.breach_probability_sentences(self._shell)
            sampled_figures.append("the share of breaches")
        # That probability is of the design with its old shell.
        if "reliability" in self._results.summary and not self._shell_changes:
            sentences.append(probability_sentence(self._results))
            sampled_figures.append("the study of reliability")
        sentences += stress_sentences(self._results) + case_stress_sentences(self._results)
        return sentences + scatter_sentences(self._results, sampled_figures)

    def limits(self) -> list[str]:
        sentences = []
        active = self.verified["binding"] if self.verified else []
        if self._shell_changes:
            # Constraints on the containment were active with the old shell.
            active = [constraint for constraint in active if "containment." not in constraint]
        if active:
            sentences.append(f"The design is held back by {listed(active)}.")
        elif self._search and len(self._objectives) > 1 and not self._shell_changes:
            sentences.append(_trade_off_sentence(self._search))
        at_bounds = [
            path
            for path, bounds in self._variables.items()
            if is_at_bound(bounds, self._after[path])
        ]
        if at_bounds:
            sentences.append(f"At an end of the range that was searched: {listed(at_bounds)}.")
        if self._shell:
            candidates = candidate_rows(self._results)
            sentences += shell_sentences.lighter_candidate_sentences(self._shell, candidates)
        return sentences


def _trade_off_sentence(search: OptimizationSummary) -> str:
    """What limits a design of several objectives at which no constraint is active."""
    finding = "objectives trade against each other"
    if search["front_size"] == 1:
        finding = "search found no trade-off between the objectives"
    return f"No requirement binds: the {finding}." if search["requirements"] else f"The {finding}."
