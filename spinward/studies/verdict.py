"""What a study's answer must open with: that the design which it describes is unfit for service."""

from collections.abc import Iterator

from spinward import units as u
from spinward.models.cases import about_cases
from spinward.studies.case_summary import results_of_case
from spinward.studies.design.fitness import (
    REQUIRED_LIFE,
    ServiceDemand,
    counted_runs,
    service_demand,
    stated_demand,
    unfit_sentence,
)
from spinward.studies.design.service_life import LIVES, ROTOR_LIFE
from spinward.studies.monte_carlo.summary import monte_carlo_summary
from spinward.studies.optimization.summary import optimization_summary
from spinward.studies.shell.paths import MARGIN
from spinward.studies.shell.summary import Retirement, shell_summary
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results

_CURE = "Lower its speed or its load, or strengthen it."


def unfit_verdict(results: Results) -> str:
    """Why the studied design is unfit for service, in sentences. Empty if nothing says so.

    Only a study that recommends a design, chooses a shell or samples a life has a verdict.
    """
    if not results.designs["parts"]:
        return ""
    sentences = []
    notes = []
    for case in results.designs.get("cases", [""]):
        own = results_of_case(results, case) if case else results
        about_life = _life_sentences(own)
        if about_life:
            notes += _indirect_life_sentences(own)
        found = [*about_life, *_shell_sentences(own)]
        if found:
            sentences += [about_cases([case]) + found[0], *found[1:]]
    sentences += dict.fromkeys(notes)
    if not sentences and "cases" in results.summary:
        sentences = _least_life_sentences(results)
    search = optimization_summary(results)
    if sentences and search and "nearest" in search:
        sentences.append("That is the starting design, since the search found no feasible one.")
    return " ".join(sentences)


def _least_life_sentences(results: Results) -> list[str]:
    """That the least of the cases' sampled lives is too short, whichever case has it."""
    if "monte_carlo" not in results.summary:
        return []
    demand = _demand(results)
    for life in LIVES:
        sampled = monte_carlo_summary(results)["outputs"].get(f"least({life})")
        if demand and sampled:
            sentence = unfit_sentence(life, number(sampled["B1"]["value"]), 0.01, demand)
            if sentence:
                return [f"In the worst of the cases: {sentence}", _CURE]
    return []


def has_unfit_rotor(results: Results) -> bool:
    """Whether a `[shell]` study's retirement limit is too short for service."""
    if "cases" in results.summary:
        return any(
            has_unfit_rotor(results_of_case(results, case)) for case in results.designs["cases"]
        )
    retirement = shell_summary(results).get("retirement") if "shell" in results.summary else None
    demand = _demand(results)
    return bool(retirement and demand and retirement["limit"] < demand.runs)


def _life_sentences(results: Results) -> list[str]:
    demand = _demand(results)
    if demand is None:
        return []
    retirement = shell_summary(results).get("retirement") if "shell" in results.summary else None
    if retirement and retirement["limit"] < demand.runs:
        return _retirement_sentences(retirement, demand)
    for life in LIVES:
        # The retirement limit has the share of failures that the study allows, so it decides.
        if retirement and life == ROTOR_LIFE:
            continue
        runs, failed_share = next(_safe_lives(results, life), (float("nan"), 0.0))
        sentence = unfit_sentence(life, runs, failed_share, demand)
        if sentence and results.summary["studied_design"] == "recommended":
            return [sentence, f"Require a quantile of {life}, and search again."]
        if sentence:
            return [sentence, _CURE]
    return []


def _demand(results: Results) -> ServiceDemand | None:
    """What the design must last. None if it meets a search's own, more modest, requirement."""
    if "shell" in results.summary:
        retirement = shell_summary(results).get("retirement")
        if retirement and "required_life" in retirement:
            return stated_demand(retirement["required_life"])
    inputs = results.designs[results.summary["studied_design"]]["inputs"]
    demand = service_demand(inputs)
    search = optimization_summary(results)
    if search and "recommended" in search and REQUIRED_LIFE not in inputs:
        is_modest = search.get("required_life", demand.runs) < demand.runs
        return None if is_modest else demand
    return demand


def _indirect_life_sentences(results: Results) -> list[str]:
    """That a design was judged by the default demand, though its search asks for some life."""
    search = optimization_summary(results)
    if not search or "indirect_life_requirements" not in search:
        return []
    inputs = results.designs[results.summary["studied_design"]]["inputs"]
    if REQUIRED_LIFE in inputs or _demand(results) != service_demand(inputs):
        return []
    requirements = " or ".join(search["indirect_life_requirements"])
    return [
        f"This verdict reads no required life from {requirements}. "
        f"If fewer runs will do, give them as {REQUIRED_LIFE}."
    ]


def _retirement_sentences(retirement: Retirement, demand: ServiceDemand) -> list[str]:
    finding = "it is not safe for a single run"
    if retirement["limit"] >= 1:
        limit = counted_runs(retirement["limit"])
        finding = f"it would have to be retired after only {limit}, where {demand.clause}"
    sentences = [
        f"This rotor is unfit for service: {finding}.",
        f"{_CURE} Then choose the shell again.",
    ]
    if "limit_if_relaxing" in retirement:
        sentences.append(
            "That limit is set by holding the notch's stress constant. With life.notch_stress = "
            f'"relaxing" it is {counted_runs(retirement["limit_if_relaxing"])}, but no test '
            "confirms that setting."
        )
    return sentences


def _safe_lives(results: Results, life: str) -> Iterator[tuple[float, float]]:
    """What is known of a life, the best evidence first: runs, and the share failed by then."""
    if "monte_carlo" in results.summary:
        sampled = monte_carlo_summary(results)["outputs"].get(life)
        if sampled and sampled["B1"]["value"] is not None:
            yield number(sampled["B1"]["value"]), 0.01
    design = results.designs[results.summary["studied_design"]]
    search = optimization_summary(results)
    if search and "recommended" in search:
        recommended = search["recommended"]
        for name in recommended["intervals"]:
            if name.startswith(f"quantile({life},"):
                level = float(name.removesuffix(")").rpartition(",")[2])
                if level < 0.5:
                    yield number(recommended["values"][name]), level
        if life in design.get("lives", {}):
            yield number(design["lives"][life]["B1"]["cycles"]), 0.01
    elif "shell" not in results.summary:
        return
    yield number(design["outputs"].get(life)), 0.0


def _shell_sentences(results: Results) -> list[str]:
    """That a search recommends a shell which does not hold, unless `[shell]` judges it."""
    if results.summary["studied_design"] != "recommended" or "shell" in results.summary:
        return []
    margin = number(results.designs["recommended"]["outputs"].get(MARGIN))
    if not margin < 1:
        return []
    return [
        "The recommended shell is unfit for service: even without scatter the fragment gets "
        f"through, at a margin of {u.digits(margin)}. Require a quantile of {MARGIN} of at least 1."
    ]
