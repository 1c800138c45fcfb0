"""The cases of a study: what each is, and which of them governs each requirement."""

from collections.abc import Sequence

from spinward.models.case_names import in_case
from spinward.reports.components import Label, PageSection, PlainSection, Table, TerminalBlock
from spinward.reports.formatting import Quantities, listed
from spinward.reports.study.shell.formatting import breach_probability_text, runs_text
from spinward.reports.study.stress import is_unverified, stress_sentences
from spinward.studies.case_summary import CasesSummary, Governing, cases_summary, results_of_case
from spinward.studies.optimization.plan import HEADLINE_OUTPUTS
from spinward.studies.shell.paths import MARGIN
from spinward.studies.shell.summary import shell_role, shell_summary
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results

_DESIGNS = {
    "to build": "the design to build",
    "recommended": "the search's design",
    "starting": "the starting design",
}
_ENERGY = "containment.energy"
_MAIN_OUTPUTS = (_ENERGY, *HEADLINE_OUTPUTS)
_NOT_COVERED = "–"
# The usual label names the kind of fragment, which need not be the same in all cases.
_LABELS = {"containment.energy": "Energy of the fragment"}


def cases_section(results: Results) -> PageSection | None:
    """The section of the page, or None for a study without cases."""
    cases = cases_summary(results)
    if cases is None:
        return None
    tables = [
        *_governing_table(results, cases),
        *_output_table(results, cases),
        _files_table(cases),
    ]
    note = (
        "The governing case comes nearest to the limit, or misses it most. Each value is that of "
        "one case alone. A statistic of least(…) or most(…) takes the extreme in each draw, so it "
        "can be worse than any of them."
    )
    if cases["governing"]:
        lead = f"Which case governs each requirement, at {_DESIGNS[cases['design']]}."
    else:
        lead = "The study has no requirement for a case to govern."
        note = ""
    lead = " ".join([lead, *case_stress_sentences(results)])
    return PlainSection("cases", "The cases", lead, tables=tables, note=note).on_page()


def cases_terminal(results: Results) -> list[TerminalBlock]:
    """The governing cases, and the main figures of each."""
    cases = cases_summary(results)
    if cases is None:
        return []
    blocks: list[TerminalBlock] = []
    for table in _governing_table(results, cases):
        blocks += [f"The cases, at {_DESIGNS[cases['design']]}:", table, ""]
    return [*blocks, *_output_table(results, cases, _quoted_in_terminal(results, cases))]


def first_case_notice(results: Results) -> list[PageSection]:
    """The drawings and diagrams are of one machine, so say which."""
    cases = cases_summary(results)
    if cases is None or not results.designs["parts"]:
        return []
    first = next(iter(cases["each"]))
    text = (
        f'The drawings, diagrams, inputs and outputs below are of the case "{first}". '
        "For another, run spinward analyze on its file."
    )
    return [PageSection("caution.html", text)]


def governing_sentences(results: Results) -> list[str]:
    """For each case that governs, the requirements that it does."""
    cases = cases_summary(results)
    by_case: dict[str, list[str]] = {}
    for text, governing in cases["governing"].items() if cases else ():
        if governing["case"]:
            by_case.setdefault(governing["case"], []).append(_in_a_sentence(text))
    return [f'The case "{case}" governs {listed(texts)}.' for case, texts in by_case.items()]


def _in_a_sentence(requirement: str) -> str:
    if not requirement.startswith("[shell]"):
        return requirement
    return "the required life" if "retirement" in requirement else "the shell"


def file_sentences(results: Results) -> list[str]:
    """Where the recommended machine of each case is."""
    cases = cases_summary(results)
    records = cases["each"].values() if cases else ()
    files = [record["recommended_file"] for record in records if "recommended_file" in record]
    return [f"Each case's machine is in a file: {listed(files)}."] if files else []


def case_stress_sentences(results: Results) -> list[str]:
    """Where the stresses of each case come from, and whether a direct solve confirms them."""
    cases = cases_summary(results)
    sentences = []
    for case in cases["each"] if cases else ():
        own = stress_sentences(results_of_case(results, case))
        if own:
            sentences += [f'Case "{case}":', *own]
    return sentences


def has_unverified_case(results: Results) -> bool:
    """Whether a direct solve has failed to confirm the stresses of any case."""
    cases = results.designs.get("cases", ())
    return any(is_unverified(results_of_case(results, case)) for case in cases)


def _governing_table(results: Results, cases: CasesSummary) -> list[Table]:
    if not cases["governing"]:
        return []
    quantities = Quantities(results.summary)
    rows = [["Requirement", "Governed by", *cases["each"]]]
    for text, governing in cases["governing"].items():
        row = [text, governing["case"] or ("all alike" if governing["values"] else "several")]
        for case in cases["each"]:
            if case not in governing["values"]:
                row.append(_NOT_COVERED)
                continue
            value = _value_text(quantities, governing, case)
            if text.startswith("[shell]: breached"):
                shell = shell_summary(results)
                value = breach_probability_text(shell["cases"][case][shell_role(shell)])
            elif text.startswith("[shell]: retirement"):
                value = runs_text(number(governing["values"][case]))
            is_missed = not governing["meets"][case] and governing["values"][case] is not None
            row.append(f"{value} (misses)" if is_missed else value)
        rows.append(row)
    return [Table(rows, text_columns=2)]


def _value_text(quantities: Quantities, governing: Governing, case: str) -> str:
    """A probability that no sample showed is given as the bound that it is."""
    name = governing["measure"]
    interval = governing.get("intervals", {}).get(case)
    estimate = {"values": {name: governing["values"][case]}, "intervals": {name: interval}}
    return quantities.estimate(name, estimate)


def _quoted_in_terminal(results: Results, cases: CasesSummary) -> list[str]:
    """The main outputs that were asked for, since the warnings about the others are held back."""
    asked = results.summary.get("asked_outputs")
    if asked is None:
        return list(_MAIN_OUTPUTS)
    names = [
        name
        for name in _MAIN_OUTPUTS
        if any(in_case(case, name) in asked for case in cases["each"])
    ]
    return list(dict.fromkeys([_ENERGY, *names])) if MARGIN in names else names


def _output_table(
    results: Results, cases: CasesSummary, names: Sequence[str] = _MAIN_OUTPUTS
) -> list[Table]:
    """The main outputs without scatter. With `[shell]`, those of the shell that it puts forward."""
    quantities = Quantities(results.summary)
    role = results.summary["studied_design"]
    outputs = {case: results.designs["cases"][case][role]["outputs"] for case in cases["each"]}
    shell = shell_summary(results) if "shell" in results.summary else None
    rows = [[f"Without scatter, {role} design", *outputs]]
    for name in names:
        is_of_old_shell = shell and name in (MARGIN, "containment.mass")
        if not is_of_old_shell and any(name in own for own in outputs.values()):
            cells = [
                quantities.text(name, own[name]) if name in own else _NOT_COVERED
                for own in outputs.values()
            ]
            rows.append([Label(_LABELS.get(name) or quantities.label(name), name), *cells])
    if shell:
        of_role = shell_role(shell)
        each = shell["cases"].values()
        margins = [quantities.text(MARGIN, own[of_role][MARGIN]) for own in each]
        rows.append([f"Margin of the {of_role} shell", *margins])
        limits = [
            runs_text(own["retirement"]["limit"]) if "retirement" in own else _NOT_COVERED
            for own in each
        ]
        rows.append(["Retirement limit in runs, with scatter", *limits])
    return [Table(rows)] if len(rows) > 1 else []


def _files_table(cases: CasesSummary) -> Table:
    rows = [["Case", "Machine", "Sets", "As studied", "To build"]]
    for case, record in cases["each"].items():
        settings = ", ".join(f"{path} = {value}" for path, value in record["set"].items())
        files = [record.get("file", ""), record.get("recommended_file", "")]
        rows.append(
            [case, *(cell or _NOT_COVERED for cell in (record["machine"], settings, *files))]
        )
    return Table(rows, text_columns=5)
