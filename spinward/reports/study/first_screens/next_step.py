"""What a reader must do before acting on a study's answer, and where to find its design."""

from spinward.reports.kind_report import ReportContext
from spinward.reports.opening import UNFIT_STEP, serious_warnings
from spinward.reports.study.cases import has_unverified_case
from spinward.reports.study.stress import is_unverified
from spinward.studies.optimization.robustness import CONSTRAINT_MISSED_WITH_SCATTER
from spinward.studies.storage.results import Results, is_only_in_memory
from spinward.studies.verdict import unfit_verdict


def obstacle(results: Results) -> str:
    """The next step if the answer is not one to act on. Otherwise empty."""
    if unfit_verdict(results):
        return UNFIT_STEP
    if is_unverified(results) or has_unverified_case(results):
        return (
            "Do not build it yet: a direct solve does not confirm its stresses. Add solves near "
            "this design to the stress table, and run the study again."
        )
    if results.problems:
        return "Do not act on this yet. Settle the problem in red above, and run the study again."
    return ""


def next_step(context: ReportContext, action: str) -> str:
    """The `action`, a clause in lower case, unless something must come before it."""
    step = obstacle(context.results)
    if step:
        return step
    serious = serious_warnings(context.alerts, context.results.caveats) if context.alerts else []
    codes = {caveat.code for caveat in context.results.caveats if caveat.text in serious}
    if codes == {CONSTRAINT_MISSED_WITH_SCATTER.code}:
        return (
            "If the limit in the warning must hold with scatter, require its quantile and search "
            f"again. Otherwise {action}."
        )
    if serious:
        noun = "warning" if len(serious) == 1 else "warnings"
        return f"Remove the cause of the {noun} below, or show that it is harmless. Then {action}."
    return f"{action[0].upper()}{action[1:]}."


def design_file(results: Results) -> str:
    """Where the machine to build is written, as in "recommended.toml". Empty if it is nowhere."""
    cases = results.summary.get("cases", {}).get("each", {}).values()
    files = [case["recommended_file"] for case in cases if "recommended_file" in case]
    if "recommended_file" in results.designs:
        files = ["recommended.toml"]
    if not files:
        return ""
    if is_only_in_memory(results):
        return "the machine file that results.save(folder) writes"
    return files[0] if len(files) == 1 else f"{files[0]} and the other cases' files"
