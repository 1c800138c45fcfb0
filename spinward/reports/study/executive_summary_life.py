"""What the first screen says of life: how long, how surely, and what ends it."""

from collections.abc import Iterator, Mapping
from typing import Any

from spinward import units as u
from spinward.reports.design import life
from spinward.reports.formatting import Quantities, Stored
from spinward.reports.study import shell_text
from spinward.reports.study.sensitivity import RANKED_BY
from spinward.studies.storage.results import Results, number

_ROTOR, _MACHINE = "life.cycles", "life.machine_cycles"
_FOR_EVER = 1e15


class Lives:
    """`verdict` is what a search has verified of the design to build."""

    def __init__(self, results: Results, verdict: Mapping[str, Any]) -> None:
        self.summary, self.names, self.verdict = (
            results.summary,
            Quantities(results.summary),
            verdict,
        )
        self.nominal = results.designs[self.summary["studied_design"]]["outputs"]
        sampled = self.summary.get("monte_carlo", {}).get("outputs", {})
        self.sampled = {name: sampled[name] for name in (_ROTOR, _MACHINE) if name in sampled}
        searched = verdict.get("intervals", ())
        self.quantile = next((n for n in searched if n.startswith(f"quantile({_ROTOR},")), "")

    def lasts(self) -> Iterator[str]:
        rotor, shells = self.sampled.get(_ROTOR), self.summary.get("shell", {})
        if name := self.quantile:
            share = 100 - 100 * float(name.removesuffix(")").rpartition(",")[2])
            starting = self.summary["optimize"]["starting"]
            new, old = (self._runs(each["values"][name]) for each in (self.verdict, starting))
            yield f"By the life model, {share:.10g} % of rotors last {new}, against {old} before."
        elif rotor:
            yield f"By the life model, 99 % of rotors last {self._runs(rotor['B1']['value'])}."
        if rotor:
            yield f"Half of them last {self._runs(rotor['median']['value'])}."
        yield from shell_text.retirement(shells)[:1]
        if not (name or rotor or "retirement" in shells) and self.nominal.get(_ROTOR) is not None:
            runs = self._runs(self.nominal[_ROTOR])
            yield "This study gives no safe life; a [shell] section would."
            yield f"Without any scatter, a rotor lasts {runs}, but many fail far sooner."
        if machine := self.sampled.get(_MACHINE):
            runs = self._runs(machine["B1"]["value"])
            yield f"Counting the shaft and the rated bearings too, 99 % of machines last {runs}."
        elif number(self.nominal.get(_MACHINE)) < 0.999 * number(self.nominal.get(_ROTOR)):
            runs = self._runs(self.nominal[_MACHINE])
            yield f"The shaft or a bearing fails before the rotor: without scatter, after {runs}."

    def sure(self) -> Iterator[str]:
        sampled = self.sampled.get(_ROTOR, {}).get("B1", {}).get("interval", [None])
        ends = self.verdict["intervals"][self.quantile] if self.quantile else sampled
        if None not in ends and number(ends[0]) < _FOR_EVER:
            interval = self.names.interval(_ROTOR, ends)
            yield f"The first of those lives has a 95 % interval of {interval} runs."

    def limits(self) -> Iterator[str]:
        if causes := (self.sampled.get(_MACHINE) or self.sampled.get(_ROTOR, {})).get("causes"):
            first = max(causes, key=lambda name: causes[name]["early"])
            if share := causes[first]["early"]:
                yield f"{life.cause(first)} ends {100 * share:.0f} % of the earliest lives."
        section = self.summary.get("sensitivity", {})
        entry = section.get("outputs", {}).get(_ROTOR)
        if entry and entry["converged"] and section["over"] == "scatter":
            key, indices = RANKED_BY[section["method"]][0], entry["indices"]
            path = max(indices, key=lambda each: number(indices[each][key]))
            cause = f"the parts' own, {path}" if "_score" in path else f"that of {path}"
            yield f"The scatter that matters most for the rotor's life is {cause}."

    def _runs(self, runs: Stored) -> str:
        if runs is None:
            return "an unknown time"
        if number(runs) > _FOR_EVER:
            return "for ever"
        text, nominal = f"{self.names.text(_ROTOR, runs)} runs", number(self.nominal.get(_ROTOR))
        seconds = number(self.nominal.get("life.running_time"))
        if 0 < nominal < _FOR_EVER and seconds > 0 and not self.summary["model"]:
            return f"{text} ({u.show(number(runs) * seconds / nominal, u.HOURS, 2)})"
        return text
