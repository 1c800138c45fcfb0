"""What a study recommends: a search's design, with a shell that holds, as a machine file."""

from collections.abc import Mapping, Set
from dataclasses import dataclass
from typing import TypedDict, cast

import numpy as np

from spinward.caveats import Caveat, CaveatType, Severity, held_back_unless_about
from spinward.errors import InputError
from spinward.models.containment import SHELL_CAVEAT_CODES
from spinward.models.crash import CRASH_MOVES_TOO_FAR
from spinward.models.evaluation import evaluate_batch
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.plan import OptimizationPlan
from spinward.studies.optimization.result_rows import infeasibility_reason, summarize_design
from spinward.studies.optimization.verification import ROUND_AFTER_REPAIRS, verify_designs
from spinward.studies.problem.study import Design, Study
from spinward.studies.saving.summary import SavingSummary
from spinward.studies.shell.paths import MASS, MATERIAL, SIZE_COLUMNS
from spinward.studies.shell.summary import CandidateRow, ShellSummary
from spinward.studies.storage.json_values import number
from spinward.studies.storage.machine_writer import fill_template, machine_file_template
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.stress.recording import table_in_folder

CHOSEN_SHELL_INFEASIBLE = CaveatType(
    "chosen-shell-infeasible",
    Severity.CAUTION,
    "With the lightest shell that holds, the search's design misses a requirement, so it keeps its "
    "own shell.",
)
NO_RECOMMENDED_FILE = CaveatType(
    "no-recommended-file",
    Severity.CAUTION,
    "The recommended design has values that a machine file may not have, so none is written.",
)


class MachineFiles(TypedDict, total=False):
    """The keys of `designs.json` that hold machine files.

    Attributes
    ----------
    file_template
        The file of any design on the Pareto front, as a `machine_writer.Template`.
    recommended_file
        The text of `recommended.toml`.
    """

    file_template: list[str]
    recommended_file: str


@dataclass(frozen=True)
class Recommendation:
    """The design to build as machine files, and what its shell saves if the study has chosen it."""

    files: MachineFiles
    saving: SavingSummary | None
    design: Design | None = None


def recommend(
    study: Study, sections: Mapping[str, SectionResult], workers: Workers
) -> Recommendation:
    """Settle what to build, add that to the shell's summary, and write it as a machine file."""
    search = sections.get("optimize")
    shell = sections.get("shell")
    searched_design = search.recommended if search else None
    design_to_build = searched_design
    if shell:
        _shell_summary(shell)["to_build"] = None
        if searched_design is not None or not search:
            design_to_build = _with_shell_to_build(study, searched_design or {}, shell, workers)
        # Imported here, so that a study without a shell does not wait for it.
        from spinward.studies.shell.cases import describe_shell_in_cases
        from spinward.studies.shell.run import describe_shell_to_build

        describe = describe_shell_in_cases if study.cases else describe_shell_to_build
        describe(study, searched_design or {}, _shell_summary(shell))

    files = MachineFiles()
    try:
        _add_machine_files(files, study, searched_design, design_to_build)
    except InputError as error:
        section = search or sections["shell"]
        section.caveats.append(NO_RECOMMENDED_FILE(f"There is no recommended.toml. {error}"))
    if design_to_build is None:
        return Recommendation(files, saving=None)
    # Imported here, so that a study that recommends nothing does not wait for it.
    from spinward.studies.saving.causes import measure_saving

    return Recommendation(files, measure_saving(study, design_to_build, workers), design_to_build)


def mark_old_shell(
    caveats: list[Caveat], sections: Mapping[str, SectionResult], still_asked: Set[str] | None
) -> list[Caveat]:
    """Mark a design's warnings about its own shell, where `[shell]` has replaced or repeated them.

    They are held back unless they bear on the outputs that are `still_asked` of that shell.
    """
    if "shell" not in sections:
        return caveats
    summary = _shell_summary(sections["shell"])
    is_replaced = summary["to_build"] == "chosen"
    is_repeated = summary["to_build"] == "present" and "chosen" not in summary
    codes = {*SHELL_CAVEAT_CODES, CRASH_MOVES_TOO_FAR.code}
    marked = []
    for caveat in caveats:
        if caveat.code in codes and is_replaced:
            marked += held_back_unless_about([caveat.prefixed("Of the old shell: ")], still_asked)
        elif caveat.code in codes and is_repeated:
            marked += held_back_unless_about([caveat], ())
        else:
            marked.append(caveat)
    return marked


def _shell_summary(section: SectionResult) -> ShellSummary:
    return cast(ShellSummary, section.summary)


def _with_shell_to_build(
    study: Study, design: Design, section: SectionResult, workers: Workers
) -> Design | None:
    """The `design` with the shell to build, or None if there is none.

    The shell that it has stays if that holds, unless the chosen one is lighter and keeps the
    search's requirements. The summary says which is `to_build`.
    """
    summary = _shell_summary(section)
    present = summary["present"]
    chosen = summary.get("chosen")
    if chosen and not (present["holds"] and number(present[MASS]) <= number(chosen[MASS])):
        changes: dict[str, float | str] = {}
        for own in summary.get("cases", {"": summary}).values():
            changes |= _shell_changes(own["present"], own["chosen"])
        with_chosen = {**design, **changes}
        misses = _missed_requirements(study, with_chosen, section, workers)
        if not misses:
            summary["to_build"] = "chosen"
            summary["changes"] = changes
            return with_chosen
        text = f"The search's design is not feasible with the chosen shell. {misses}"
        if present["holds"]:
            text += " So it keeps its own, which holds."
            section.caveats.append(CHOSEN_SHELL_INFEASIBLE(text, [MASS]))
        else:
            section.problems.append(
                f"{text} Its own shell does not hold, so there is nothing to build. Put the "
                "chosen shell into the machine file, and search again."
            )
    if not present["holds"]:
        return None
    summary["to_build"] = "present"
    return design


def _shell_changes(present: CandidateRow, chosen: CandidateRow) -> dict[str, float | str]:
    """The chosen shell's material, and those of its sizes that differ from the present one's."""
    present_sizes = cast(Mapping[str, float], present)
    chosen_sizes = cast(Mapping[str, float], chosen)
    changes: dict[str, float | str] = {MATERIAL: chosen["material"]}
    for path in SIZE_COLUMNS.values():
        if chosen_sizes[path] != present_sizes[path]:
            changes[path] = chosen_sizes[path]
    return changes


def _missed_requirements(
    study: Study, design: Design, section: SectionResult, workers: Workers
) -> str:
    """Verify a design as the search's front was, and say what it misses. Empty if nothing."""
    search = study.plan_of_type(OptimizationPlan)
    if search is None:
        return ""
    designs = {
        path: np.array([value], object if isinstance(value, str) else float)
        for path, value in design.items()
    }
    estimates, caveats = verify_designs(
        study,
        search.measurement,
        designs,
        workers,
        title="Verifying the chosen shell",
        round_number=ROUND_AFTER_REPAIRS,
    )
    section.caveats += caveats
    verified = summarize_design(search.measurement, designs, estimates, 0)
    _shell_summary(section)["with_chosen"] = verified
    if all(verified["meets"].values()) and not estimates.reasons[0]:
        return ""
    return infeasibility_reason(search.measurement, estimates, 0)


def with_set_inputs(study: Study, design: Design) -> Design:
    """The design with the values that a user's solver sets for it, which its file must hold too."""
    paths = study.machine.set_by_solver
    if not paths:
        return design
    result = evaluate_batch(study.nominal(design), paths)
    if result.failed[0]:
        raise InputError(result.reasons[0])
    return {**design, **{path: float(result.values[path][0]) for path in paths}}


def _add_machine_files(
    files: MachineFiles, study: Study, searched: Design | None, to_build: Design | None
) -> None:
    """A template of one part has no gap: the design sets nothing that a machine file holds."""
    source = study.sources.get("machine")
    if source is None or study.cases:
        return
    table = table_in_folder(study)
    searched = with_set_inputs(study, searched) if searched else None
    to_build = with_set_inputs(study, to_build) if to_build else None
    template = machine_file_template(source, study.machine, searched, table) if searched else []
    if len(template) > 1:
        files["file_template"] = template
    if not to_build:
        return
    if to_build != searched:
        template = machine_file_template(source, study.machine, to_build, table)
    if len(template) > 1:
        files["recommended_file"] = fill_template(template, study.machine, to_build)
