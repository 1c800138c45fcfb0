"""Run each section of a study, and gather the results."""

from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import replace

from spinward.caveats import Caveat, held_back_unless_about, in_reading_order
from spinward.errors import SolveError
from spinward.io.result_tables import table_shape
from spinward.models.batch import Batch
from spinward.models.case_outputs import merge_caveats
from spinward.models.cases import settings_of
from spinward.models.evaluation import analyze, one_design
from spinward.models.stress.source import with_stresses
from spinward.studies import recommendation
from spinward.studies.asked_outputs import (
    asked_outputs,
    of_swept_design,
    sizes_shell,
    with_quoted_lives,
)
from spinward.studies.damping_caveats import unguarded_damping_caveats
from spinward.studies.design.record import DesignRecord
from spinward.studies.design.recording import record_design
from spinward.studies.design.service_life import ROTOR_LIFE, life_distributions
from spinward.studies.execution.fingerprint import code_fingerprint, fingerprint
from spinward.studies.execution.parallel import Workers
from spinward.studies.idle_inputs import ineffective_input_caveats, unused_input_caveats
from spinward.studies.optimization.plan import OptimizationPlan
from spinward.studies.problem.cases import case_studies
from spinward.studies.problem.study import Study
from spinward.studies.storage.json_values import to_json_value
from spinward.studies.storage.results import Results, Tables
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.storage.stored_caveats import load_caveats, store_caveats
from spinward.studies.storage.summary import (
    machine_record,
    model_name,
    provenance,
    quantity_records,
)
from spinward.studies.stress.cases import (
    UNVERIFIED_HEADER,
    prepare_all_stresses,
)
from spinward.studies.stress.direct_check import check_search
from spinward.studies.stress.direct_check_cases import check_cases
from spinward.studies.stress.recording import solved_table_text, summarize_stresses
from spinward.studies.stress.shortcuts import shortcut_caveats
from spinward.studies.stress.summary import UNVERIFIED, DirectCheck
from spinward.studies.study_caveats import setup_caveats
from spinward.studies.study_kind import RunContext, kind_of_section
from spinward.studies.verdict import unfit_verdict


def study_fingerprint(study: Study) -> str:
    """Two runs with the same fingerprint give the same results."""
    return fingerprint((code_fingerprint(), replace(study, caveats=())))


def folder_settings(study: Study) -> dict[str, object]:
    """What a folder must share with a study, beside its input files, to take its results."""
    return {"seed": study.seed, "model": model_name(study.machine)}


def run(study: Study, workers: Workers) -> Results:
    """Run the sections in the registry's order, and build the results in memory.

    The sections after `[optimize]` study the design that it recommends. `[calibrate]` comes
    before it, since measurements are of the machine that was built.
    """
    run_fingerprint = study_fingerprint(study)
    study = prepare_all_stresses(study, workers)
    direct_check = None
    case_checks: dict[str, DirectCheck] = {}
    context = RunContext(workers)
    sections: dict[str, SectionResult] = {}
    for key, plan in study.plans.items():
        section = _run_section(study, key, plan, context)
        if isinstance(plan, OptimizationPlan):
            checked = check_search(study, plan, section, workers)
            study = checked.study
            section = checked.section
            direct_check = checked.check
            study, section, case_checks = check_cases(study, plan, section, workers)
        sections[key] = section
        if section.recommended is not None:
            context.designs["recommended"] = section.recommended
    to_build = recommendation.recommend(study, sections, workers)

    # Without cases, the study itself is the only one. The first fills the top of `designs.json`.
    each_case = case_studies(study)
    batches = {case: _reported_designs(own, context) for case, own in each_case.items()}
    case_records = {case: _record(own, batches[case]) for case, own in each_case.items()}
    first = next(iter(each_case))
    records = case_records[first]
    by_case = {case: load_caveats(own[context.studied_role]) for case, own in case_records.items()}
    design_caveats = merge_caveats(by_case) if study.cases else by_case[first]
    design_caveats += shortcut_caveats(study, context.designs.get("recommended"))
    design_caveats += unused_input_caveats(study)
    design_caveats += unguarded_damping_caveats(study)
    design_caveats += ineffective_input_caveats(study, sections, workers)
    described = [batch for own in reversed(batches.values()) for batch in own.values()]

    case_summary = {}
    case_designs = {}
    if study.cases:
        # Imported here, so that a study without cases does not wait for it.
        from spinward.studies.case_results import CaseResults

        cases = CaseResults(study, to_build.design, case_records, case_checks)
        case_summary = {"cases": cases.summarize(sections, context, workers)}
        design_caveats += cases.caveats
        described = [*map(study.nominal, context.designs.values()), *described]
        each = {
            case: {**machine_record(own.machine), **case_records[case]}
            for case, own in each_case.items()
        }
        case_designs = {"cases": each, "case_files": cases.files}

    studied_outputs = {
        case: own[context.studied_role]["outputs"] for case, own in case_records.items()
    }
    asked = with_quoted_lives(study, asked_outputs(study), studied_outputs)
    recommends = to_build.design is not None or "recommended" in context.designs
    caveats = _all_caveats(study, design_caveats, sections, asked, recommends)

    problems: list[str] = []
    computed_tables = {}
    for section in sections.values():
        problems += section.problems
        computed_tables.update(section.tables)
    tables = Tables(computed_tables)
    shapes = {
        name: table_shape(next(tables.pieces(name)), len(table))
        for name, table in computed_tables.items()
    }
    summary = {
        **provenance(study.name, study.machine, study.seed, study.sources),
        "fingerprint": run_fingerprint,
        "studied_design": context.studied_role,
        "problems": problems,
        **store_caveats(caveats),
        "asked_outputs": None if asked is None else sorted(asked),
        "sizes_shell": sizes_shell(study, asked),
        **{key: section.summary for key, section in sections.items()},
        **({"saving": to_build.saving} if to_build.saving else {}),
        **case_summary,
        "tables": shapes,
        **_sampled_distributions(study, sections.values()),
        "quantities": quantity_records(described, sections.values(), study.named_outputs),
    }
    designs = {
        **machine_record(each_case[first].machine),
        **records,
        **to_build.files,
        **case_designs,
    }
    if study.stress is not None:
        outputs = records[context.studied_role]["outputs"]
        summary["stress"] = summarize_stresses(study, outputs, direct_check)
    if direct_check and direct_check["status"] in UNVERIFIED and "recommended_file" in designs:
        designs["recommended_file"] = f"{UNVERIFIED_HEADER}{designs['recommended_file']}"
    if study.has_solved_table:
        designs["solved_stresses_file"] = solved_table_text(study)
    results = Results(to_json_value(summary), to_json_value(designs), tables)
    verdict = unfit_verdict(results)
    return replace(results, summary={**results.summary, "unfit": verdict}) if verdict else results


def _reported_designs(study: Study, context: RunContext) -> dict[str, Batch]:
    """A study that needs no stresses still gives those of the designs that it reports."""
    machine = study.machine
    if machine.stresses.mode == "withheld":
        machine = with_stresses(machine, mode="given")
    return {
        role: one_design(machine, settings_of(machine, design))
        for role, design in context.designs.items()
    }


def _record(study: Study, batches: Mapping[str, Batch]) -> dict[str, DesignRecord]:
    records = {role: record_design(batch, analyze(batch)) for role, batch in batches.items()}
    if "recommended" in records and _needs_safe_life(study, records["recommended"]["outputs"]):
        # If that fails, the verdict falls back on the life without scatter.
        with suppress(SolveError):
            lives = life_distributions(batches["recommended"], [ROTOR_LIFE])
            records["recommended"]["lives"] = lives
    return records


def _needs_safe_life(study: Study, outputs: Mapping[str, float]) -> bool:
    """Whether to sample the built-in life of a recommended design, to judge its fitness."""
    has_built_in_life = ROTOR_LIFE in outputs and not study.machine.solver
    return has_built_in_life and study.uncertainty.life_scatter and "shell" not in study.plans


def _run_section(study: Study, key: str, plan: object, context: RunContext) -> SectionResult:
    kind = kind_of_section(key)
    section = kind.run(study, plan, context)
    # An undeclared table could overwrite the folder's copy of a user's file of the same name.
    undeclared = section.tables.keys() - set(kind.result_files)
    if undeclared:
        raise ValueError(f"{kind.__name__}.result_files must list {min(undeclared)}.")
    return section


def _all_caveats(
    study: Study,
    design_caveats: list[Caveat],
    sections: Mapping[str, SectionResult],
    asked: Set[str] | None,
    recommends: bool,
) -> list[Caveat]:
    """Every warning, with those held back that do not bear on what was `asked`.

    A study that `recommends` a design shows all that is serious about it, asked for or not.
    """
    # The other sections study the design with the shell that it has.
    others = [key for key in sections if key not in ("optimize", "shell")]
    of_design = recommendation.mark_old_shell(
        design_caveats, sections, asked_outputs(study, others)
    )
    caveats = [*setup_caveats(study), *study.caveats, *of_swept_design(study, of_design)]
    caveats = held_back_unless_about(caveats, asked, keep_serious=recommends)
    for section in sections.values():
        caveats += section.caveats
    return in_reading_order(caveats)


def _sampled_distributions(study: Study, sections: Iterable[SectionResult]) -> dict[str, object]:
    """Every distribution that some section sampled, in words, and the correlations among them."""
    described_by_path = {}
    for section in sections:
        for path, distribution in section.scatter.items():
            described_by_path[path] = distribution.describe(study.machine.inputs[path].kind)
    correlations = []
    if described_by_path:
        for pair, coefficient in study.uncertainty.inputs.correlations.items():
            correlations.append({"inputs": pair, "coefficient": coefficient})
    return {"uncertain": described_by_path, "correlations": correlations}
