"""The first screen, in sentences: what to build, what that saves, its life, and how sure it is."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

from spinward.reports.components import Alerts
from spinward.reports.formatting import Quantities, change
from spinward.reports.study import reliability, shell_text
from spinward.reports.study.executive_summary_life import Lives
from spinward.reports.study.recommendation import at_an_end, values_of
from spinward.studies.storage.results import Results, number

_MASS, _MATERIAL, _THICKNESS = (f"containment.{key}" for key in ("mass", "material", "thickness"))
_MOST_VARIABLES = 8
Sentences = Iterator[str]


def answer(results: Results) -> dict[str, str]:
    """Each question that the study answers. Where it has found nothing to build, there is none."""
    asked = _Answer(results)
    lives = Lives(results, asked.verdict)
    if "nearest" in asked.search or (asked.shell and not asked.shell["to_build"]):
        return {}
    if not (asked.search or asked.shell or lives.sampled):
        return {}
    found = {
        "What to build": asked.build(),
        "What that saves": asked.saves(lives.quantile),
        "How long it lasts": lives.lasts(),
        "How sure that is": chain(lives.sure(), asked.sure()),
        "What limits it": chain(asked.limits(), lives.limits()),
    }
    return {question: text for question, each in found.items() if (text := " ".join(each))}


class _Answer:
    """`changes` are those that a new shell makes to the studied design."""

    def __init__(self, results: Results) -> None:
        self.results, self.summary = results, results.summary
        self.names, self.search = Quantities(self.summary), self.summary.get("optimize", {})
        self.shell = self.summary.get("shell", {})
        self.changes = self.shell.get("changes", {})
        self.verdict = self.search.get("recommended", {})
        if self.changes and self.verdict:
            self.verdict = self.verdict | self.shell["with_chosen"]
        self.before = values_of(results, "starting")
        self.after = values_of(results, self.summary["studied_design"])
        self.after |= self.verdict.get("values", {})
        # A catalogue's cost follows from its row, and a stock plate replaces a search's own.
        self.variables = {
            path: ends
            for path, ends in self.search.get("variables", {}).items()
            if "cost" not in path.split(".") and path not in self.changes
        }

    def build(self) -> Sentences:
        others, plate = list(self.variables), {_MATERIAL, _THICKNESS}
        first = shell_text.to_build(self.shell) if self.shell else ""
        if not first and plate & {*others} and not self.summary["model"]:
            thickness = self.results.designs["recommended"]["inputs"][_THICKNESS]
            material = self.after.get(_MATERIAL, self.results.designs["choices"][_MATERIAL])
            first = f"A shell of {material}, {self.names.text(_THICKNESS, thickness)} thick."
        if first:
            others = [path for path in others if path not in plate]
            yield first
        listed = [f"{path} to {self.names.text(path, self.after[path])}" for path in others]
        if (more := len(listed) - _MOST_VARIABLES) > 0:
            listed[_MOST_VARIABLES:] = [f"{more} more, as below"]
        if listed:
            yield f"{'With it, set' if first else 'Set'} {_all(listed)}."
        if "recommended_file" in self.results.designs:
            yield "That machine is in recommended.toml."

    def saves(self, said: str) -> Sentences:
        """All objectives but the one that is `said` elsewhere."""
        if self.shell:
            yield from shell_text.savings(self.shell, self.before.get(_MASS))
        skipped = (said, _MASS) if self.shell else (said,)
        yield from (self._gain(n) for n in self.search.get("objectives", ()) if n not in skipped)
        if _MASS in self.search.get("objectives", ()) and not self.shell:
            yield from self._lightest(said)
        meets = self.search.get("starting", {}).get("meets", {})
        if missed := [text for text, met in meets.items() if not met]:
            yield f"The starting design misses {_all(missed)}."

    def _gain(self, name: str) -> str:
        before, after, by = self.before[name], self.after[name], ""
        old, new = self.names.text(name, before), self.names.text(name, after)
        if name.startswith("probability("):
            verdicts = self.search["starting"], self.verdict
            old, new = (self.names.estimate(name, each) for each in verdicts)
        elif share := change(before, after):
            is_up = number(after) > number(before)
            is_worse = is_up == (self.search["objectives"][name] == "minimize")
            by = f" ({share}{', a loss' * is_worse})" * (share != "none")
        against = ", as before" if old == new else f" in place of {old}{by}"
        return f"{self.names.label(name)} is {new}{against * (before is not None)}."

    def _lightest(self, life: str) -> Sentences:
        lightest = self.results.pareto.iloc[int(self.results.pareto[_MASS].argmin())]
        if lightest[_MASS] < 0.999 * number(self.after[_MASS]):
            price = "at a cost elsewhere"
            if lightest.get("containment.margin", 1) < 1:
                piece = "sector" if self.results.designs["parts"].get("disc") else "bucket"
                price = f"and does not hold a {piece}"
            elif life:
                price = f"for {self.names.text(life, lightest[life])} runs"
            weight = self.names.text(_MASS, lightest[_MASS])
            yield f"The lightest shell on the front weighs {weight}, {price}."

    def sure(self) -> Sentences:
        if self.search.get("requirements"):
            how = ", those with scatter on fresh random numbers" * bool(self.search["samples"])
            who = "With that shell, the design" if self.changes else "The design"
            yield f"{who} meets every requirement{how}."
        if self.shell:
            yield from shell_text.certainty(self.shell)
        if "reliability" in self.summary and not self.changes:
            yield reliability.sentences(self.summary)[0]
        if self.summary["uncertain"]:
            yield "These figures allow for the assumed scatter, and not for errors of the models."
        else:
            yield "Nothing scatters in this study, so a real machine may miss these values."

    def limits(self) -> Sentences:
        binding = self.verdict.get("binding", ())
        if binding := [text for text in binding if not (self.changes and "containment." in text)]:
            yield f"The design is held back by {_all(binding)}."
        elif len(self.search.get("objectives", ())) > 1 and not self.changes:
            yield "No requirement binds: the objectives trade against each other."
        if ends := [p for p, each in self.variables.items() if at_an_end(each, self.after[p])]:
            yield f"At an end of the range that was searched: {_all(ends)}."
        if self.shell:
            yield from shell_text.limits(self.shell, self.results.shell.to_dict("records"))


def _all(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


@dataclass(frozen=True)
class ExecutiveSummary:
    """The view of `study/executive_summary.html`: the answer to each question."""

    answers: Mapping[str, str]
    alerts: Alerts
