"""What a study recommends: a search's design, with a shell that holds, as a machine file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from spinward.caveats import Caveat
from spinward.errors import InputError
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization import result_rows
from spinward.studies.optimization.plan import Search
from spinward.studies.optimization.verification import UNUSED_TURN, check
from spinward.studies.problem.study import Design, Study
from spinward.studies.shell.catalogue import SIZES
from spinward.studies.storage.machine_writer import fill_template, machine_file_template
from spinward.studies.storage.section_result import SectionResult

_MASS = "containment.mass"


def recommend(
    study: Study, sections: Mapping[str, SectionResult], workers: Workers
) -> dict[str, Any]:
    """Settle what to build, and return the machine files that `designs.json` holds of it."""
    design = sections["optimize"].recommended if "optimize" in sections else None
    whole = design
    if "shell" in sections:
        whole = with_its_shell(study, design, sections["shell"], workers)
    return files(study, design, whole, sections)


def mark_old_shell(caveats: list[Caveat], sections: Mapping[str, SectionResult]) -> list[Caveat]:
    """Where a new shell is to be built, say which of a design's warnings are about the old one."""
    if "shell" not in sections or sections["shell"].summary["to_build"] != "chosen":
        return caveats
    starts = ("The shell ", "The perforation formula ")  # TRANSITIONAL: SHELL_CAVEAT_CODES
    return [c.prefixed("Of the old shell: ") if c.text.startswith(starts) else c for c in caveats]


def with_its_shell(
    study: Study, design: Design | None, section: SectionResult, workers: Workers
) -> Design | None:
    """The search's `design`, or the machine, with the shell to build. None if there is none.

    The shell that it has stays if that holds, unless the chosen one is lighter and keeps the
    search's requirements. The summary says which is `to_build`.
    """
    found = section.summary
    chosen, present, found["to_build"] = found.get("chosen"), found["present"], None
    if "optimize" in study.plans and design is None:
        return None
    kept = dict(design or {})
    if chosen and not (present["holds"] and present[_MASS] <= chosen[_MASS]):
        changes = {"containment.material": chosen["material"]}
        changes |= {p: chosen[p] for p in SIZES.values() if chosen[p] != present[p]}
        if not (misses := _misses(study, kept | changes, section, workers)):
            found |= {"to_build": "chosen", "changes": changes}
            return kept | changes
        text = f"The search's design is not feasible with the chosen shell. {misses}"
        if present["holds"]:
            section.caveats.append(f"{text} So it keeps its own, which holds.")
        else:
            section.problems.append(
                f"{text} Its own shell does not hold, so there is nothing to build. Put the "
                "chosen shell into the machine file, and search again."
            )
    found["to_build"] = "present" if present["holds"] else None
    return kept if present["holds"] else None


def _misses(study: Study, design: Design, section: SectionResult, workers: Workers) -> str:
    """Verify a design as the front was, and say what it misses."""
    plan = study.plan_of_type(Search)
    if plan is None:
        return ""
    row = {p: np.array([v], object if isinstance(v, str) else float) for p, v in design.items()}
    measured, said = check(study, plan, row, workers, UNUSED_TURN, "Verifying the chosen shell")
    section.summary["with_chosen"] = verdict = result_rows.verdict(plan, row, measured, 0)
    section.caveats += said
    is_feasible = all(verdict["meets"].values()) and not measured.reasons[0]
    return "" if is_feasible else result_rows.blocks(plan, measured, 0)


def files(
    study: Study, design: Design | None, whole: Design | None, sections: Mapping[str, SectionResult]
) -> dict[str, Any]:
    """The template for the front that the `design` is on, and the file of the `whole` machine."""
    found: dict[str, Any] = {}
    if (source := study.sources.get("machine")) is None:
        return found
    try:
        parts = machine_file_template(source, study.machine, design) if design else []
        if len(parts) > 1:
            found["file_template"] = parts
        if whole and whole != design:
            parts = machine_file_template(source, study.machine, whole)
        if whole and len(parts) > 1:
            found["recommended_file"] = fill_template(parts, study.machine, whole)
    except InputError as error:
        section = sections.get("optimize") or sections["shell"]
        section.caveats.append(f"There is no recommended.toml. {error}")
    return found
