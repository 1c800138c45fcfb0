"""Find what a study's cases contradict, or leave unsaid."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError, under
from spinward.models.batch import Batch
from spinward.models.case_names import in_case, plain_name
from spinward.models.cases import about_cases, each_case
from spinward.models.evaluation import declared_outputs, find_outputs
from spinward.models.model import Output
from spinward.studies.problem.cases import case_studies
from spinward.studies.problem.study import Study
from spinward.studies.study_file.uncertain_inputs import check_centre
from spinward.studies.study_kind import AnyKind
from spinward.studies.sweep.plan import SweepPlan
from spinward.studies.uncertainty.distributions import ByMoments
from spinward.studies.uncertainty.joint_distribution import is_centred

CASES_DIFFER_IN_SHARED_PART = CaveatType(
    "cases-differ-in-shared-part",
    Severity.SERIOUS,
    "The study chooses one shell or one set of mounts, but its cases describe different ones.",
)
SCATTER_REPLACES_CASE_VALUES = CaveatType(
    "scatter-replaces-case-values",
    Severity.CAUTION,
    "A distribution with values of its own replaces an input in which the cases' machines differ.",
)
OUTPUT_NOT_IN_EVERY_CASE = CaveatType(
    "output-not-in-every-case",
    Severity.CAUTION,
    "The study names an output that only some cases have, so it says nothing of the others.",
)

# By table, what the cases are to share.
_SHARED_PARTS = {"containment": "shell", "mounts": "set of mounts"}
# These keys of [containment] describe the fragment, or the model, and not the shell.
_SHELL_KEYS = ("material", "thickness", "inner_radius", "height")


def check_before_planning(study: Study) -> None:
    """Raise an `InputError` if a variable or a distribution would undo what a case sets."""
    varied = {
        path: column for each in study.variables.values() for path, column in each.reach.items()
    }
    _refuse_set_and_varied(study, varied, "a variable")
    for name, own in case_studies(study).items():
        for path, distribution in own.uncertainty.inputs.items():
            if path in study.cases[name].settings and not is_centred(distribution):
                raise InputError(
                    f"uncertain.{path}: has values of its own, which would replace the one that "
                    f'the case "{name}" sets. Give std or cov alone, to centre it on each case.'
                )
            if isinstance(distribution, ByMoments):
                with under(f"case.{name}: uncertain.{path}"):
                    check_centre(own.nominal(), path, distribution, varied)


def check_plans(study: Study, sections: Mapping[str, AnyKind]) -> Study:
    """The study with the warnings about its cases."""
    varied = [path for variable in study.variables.values() for path in variable.reach]
    sweep = study.plan_of_type(SweepPlan)
    in_table = list(sweep.design_table.designs) if sweep and sweep.design_table else []
    _refuse_set_and_varied(study, in_table, "the table of sweep.designs")
    named = _outputs_named(study, sections)
    caveats = [
        *_shared_part_caveats(study, [*varied, *in_table]),
        *_replaced_value_caveats(study),
        *_partial_output_caveats(study, named),
    ]
    return replace(study, caveats=(*caveats, *study.caveats), named_outputs=named)


def _refuse_set_and_varied(study: Study, paths: Iterable[str], setter: str) -> None:
    for path in paths:
        for name, case in study.cases.items():
            if any(path == own or path.startswith(f"{own}.") for own in case.settings):
                raise InputError(
                    f"case.{name}.set: sets {path}, which {setter} sets in every case. Leave it "
                    "out of one of the two."
                )


def _shared_part_caveats(study: Study, varied: list[str]) -> Iterator[Caveat]:
    batches = each_case(study.nominal())
    for table, part in _SHARED_PARTS.items():
        chosen = {path for path in varied if path.startswith(f"{table}.")}
        if table == "containment" and "shell" in study.plans:
            chosen |= {"containment.material", "containment.thickness"}
        if not chosen:
            continue
        paths = [
            path
            for path in (*study.machine.choices, *study.machine.inputs)
            if _describes(table, path) and path not in chosen and _differs(batches, path)
        ]
        if paths:
            yield CASES_DIFFER_IN_SHARED_PART(
                f"The study chooses one {part} for all cases, but they differ in "
                f"{', '.join(paths)}. Each case is judged with its own values, so no single {part} "
                "has been checked against all of them. Give every case the same."
            )


def _describes(table: str, path: str) -> bool:
    owner, _, key = path.partition(".")
    if owner != table:
        return False
    return table != "containment" or key in _SHELL_KEYS or key.startswith("layer.")


def _differs(batches: Mapping[str, Batch], path: str) -> bool:
    """Whether the cases have different values, or only some have one."""
    numbers = [batch[path][0] for batch in batches.values() if path in batch]
    if numbers:
        return len(numbers) < len(batches) or not np.allclose(numbers, numbers[0], 1e-9, 0)
    return len({batch.machine.choices.get(path) for batch in batches.values()}) > 1


def _replaced_value_caveats(study: Study) -> Iterator[Caveat]:
    batches = each_case(study.nominal())
    for path, distribution in study.uncertainty.inputs.items():
        having = {case: batch for case, batch in batches.items() if path in batch}
        if not is_centred(distribution) and _differs(having, path):
            yield SCATTER_REPLACES_CASE_VALUES(
                f"The cases' machines differ in {path}, but its distribution has values of its "
                "own, which all of them get. Give std or cov alone, to centre it on each case."
            )


def _partial_output_caveats(study: Study, names: Iterable[str]) -> Iterator[Caveat]:
    for name, meaning in study.case_outputs(names).items():
        lacking = [case for case in study.cases if case not in meaning.cases]
        if lacking and name != in_case(meaning.cases[0], meaning.output):
            yield OUTPUT_NOT_IN_EVERY_CASE(
                f"{about_cases(lacking)}There is no {meaning.output}, so {name} covers only "
                f"{', '.join(meaning.cases)}.",
                [name],
            )


def _outputs_named(study: Study, sections: Mapping[str, AnyKind]) -> dict[str, Output]:
    """The outputs that stand in the texts of the sections, whichever keys those have."""
    # `shell.resize` names an input to change, and nothing that a case is judged by.
    tables = [section.table.model_dump(exclude={"resize"}) for section in sections.values()]
    text = " ".join(map(str, tables))
    words = re.findall(r"(?:least|most) ?\([^()]*\)|[\w.-]+", text)
    known = {*declared_outputs(study.machine), *study.machine.inputs}
    outputs: dict[str, Output] = {}
    for word in dict.fromkeys(words):
        if plain_name(word) in known:
            with suppress(InputError):  # It is some other text, since the sections are planned.
                outputs |= find_outputs(study.nominal(), [word])
    return outputs
