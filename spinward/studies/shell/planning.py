"""Check the `[shell]` section against its study, and turn it into a `ShellPlan`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from spinward.caveats import Caveat
from spinward.errors import InputError, under
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.containment import unchecked_size_caveats
from spinward.models.evaluation import find_outputs
from spinward.models.machine import Machine
from spinward.models.stress.source import uses_finite_elements
from spinward.optimize.design_space import Range
from spinward.studies.problem.cases import case_studies
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.study import Study
from spinward.studies.problem.variable_ranges import parse_range
from spinward.studies.shell.burst_tests import REQUIRED_BURST_TEST_COLUMNS, calibrate_materials
from spinward.studies.shell.candidates import (
    CATALOGUE_COLUMNS,
    REQUIRED_CATALOGUE_COLUMNS,
    catalogue_candidates,
    stock_candidates,
    stock_materials,
)
from spinward.studies.shell.catalogue import materials_in, with_shell_material
from spinward.studies.shell.model_factor import (
    most_overestimated_material,
    overestimate_caveat,
    with_calibrated_factor,
)
from spinward.studies.shell.paths import LIFE, MARGIN, MASS, MATERIAL
from spinward.studies.shell.plan import Candidate, ShellPlan
from spinward.studies.shell.schema import ShellTable
from spinward.studies.shell.summary import MaterialCalibration
from spinward.studies.uncertainty.distributions import ByMoments, Distribution

# A stated number of samples must be expected to show the rarest event at least this often.
_LEAST_EVENTS = 5
# So that rounding does not refuse exactly enough samples.
_EVENT_TOLERANCE = 1e-3


@dataclass(frozen=True)
class ShellFiles:
    """The tables that the section names. They are read first: the machine needs their materials."""

    catalogue: UserTable | None
    burst_tests: UserTable | None


def read_files(table: ShellTable, reader: Reader) -> ShellFiles:
    """Read the catalogue and the burst tests, where the section names them."""
    if table.catalogue and (table.materials or table.thicknesses):
        raise InputError("shell: has a catalogue, so leave out materials and thicknesses.")
    catalogue = None
    if table.catalogue:
        with under("shell.catalogue"):
            catalogue = reader.table(
                "catalogue",
                table.catalogue,
                REQUIRED_CATALOGUE_COLUMNS,
                notes=table.notes,
                has_named_rows=True,
            )
    tests = None
    if table.burst_tests:
        with under("shell.burst_tests"):
            tests = reader.table(
                "burst_tests", table.burst_tests, REQUIRED_BURST_TEST_COLUMNS, notes=table.notes
            )
    return ShellFiles(catalogue, tests)


def materials_named(table: ShellTable, files: ShellFiles) -> list[str]:
    """Every material that a candidate or a tested shell is made of."""
    materials = list(stock_materials(table))
    for file in (files.catalogue, files.burst_tests):
        if file is not None:
            materials += materials_in(file)
    return materials


def plan_shell_cases(study: Study, table: ShellTable, files: ShellFiles) -> ShellPlan:
    """The same candidates for each case. Burst tests are of the study's own machine file."""
    if files.burst_tests is not None and study.base_machine is None:
        raise InputError(
            "shell.burst_tests: are tests of one rotor. Name its file as the study's machine."
        )
    plans = {}
    for name, own in case_studies(study).items():
        own_table = table
        if table.resize and table.resize.input not in own.machine.inputs:
            own_table = table.model_copy(update={"resize": None})
        with under(f"case.{name}"):
            plans[name] = plan_shell(own, own_table, files)
    ranges = [plan.resized_range for plan in plans.values() if plan.resized_range]
    if table.resize and not ranges:
        parse_range(study.machine, table.resize.input, table.resize, "shell.resize")
    first = next(iter(plans.values()))
    return replace(first, cases=plans, resized_range=ranges[0] if ranges else None)


def plan_shell(study: Study, table: ShellTable, files: ShellFiles) -> ShellPlan:
    """List the candidates, calibrate their model uncertainty factors, and check the other keys.

    Raises
    ------
    InputError
        For any mistake in the section or in its files.
    """
    with under("shell"):
        find_outputs(study.nominal(), [MASS, MARGIN])
    if table.required_life is not None:
        with under("shell.required_life"):
            find_outputs(study.nominal(), [LIFE])

    caveats: list[Caveat] = []
    currency = ""
    if files.catalogue is None:
        candidates = stock_candidates(study.machine, table)
    else:
        candidates = catalogue_candidates(study.machine, files.catalogue)
        caveats += files.catalogue.check_columns(CATALOGUE_COLUMNS)
        caveats += unchecked_size_caveats(study.nominal(), _sizes_that_differ(study, candidates))
        if "cost" in files.catalogue:
            currency = files.catalogue.unit("cost")

    calibrations: dict[str, MaterialCalibration] = {}
    if files.burst_tests is not None:
        with under("shell.burst_tests"):
            tested = study.base_machine or study.machine
            calibrations, test_caveats = calibrate_materials(files.burst_tests, tested)
        caveats += test_caveats
    fallback_material = most_overestimated_material(study, calibrations)
    if fallback_material is not None:
        caveats.append(overestimate_caveat(fallback_material))

    resized_input, resized_range = _resized_input_and_range(study.machine, table)
    _check_scatter_is_centred(study, candidates, resized_input)
    _check_samples(table)

    def calibrated(shell: Candidate) -> Candidate:
        return with_calibrated_factor(shell, calibrations, fallback_material)

    return ShellPlan(
        candidates=tuple(calibrated(shell) for shell in candidates),
        present_shells={shell.material: calibrated(shell) for shell in _present_shells(study)},
        confidence=table.confidence,
        failure_probability=table.failure_probability,
        required_life=table.required_life or _required_life_of_machine(study),
        stated_retirement=table.retirement,
        risk=table.risk,
        resized_input=resized_input,
        resized_range=resized_range,
        samples=table.samples,
        calibrations=calibrations,
        currency=currency,
        caveats=tuple(caveats),
    )


def _required_life_of_machine(study: Study) -> float | None:
    nominal = study.nominal()
    path = "operation.required_life"
    return float(nominal[path][0]) if path in nominal else None


def _sizes_that_differ(study: Study, candidates: Sequence[Candidate]) -> set[str]:
    """The paths in which some candidate differs from the machine's own shell."""
    nominal = study.nominal()
    paths = set()
    for candidate in candidates:
        for path, value in candidate.inputs.items():
            if not np.isclose(value, nominal[path][0]):
                paths.add(path)
    return paths


def _present_shells(study: Study) -> list[Candidate]:
    """The machine's own shell, in its own material and in each that a search may choose."""
    materials = [str(study.machine.choices[MATERIAL]), *study.options(MATERIAL)]
    return [
        Candidate(with_shell_material(study.machine, material), name="present")
        for material in materials
    ]


def _resized_input_and_range(machine: Machine, table: ShellTable) -> tuple[str, Range | None]:
    """The input through which the rotor gets stronger, and its range if the section gives one.

    No single dimension does that for every shape, so a part with a shape or a stress table has no
    default, and gets "".
    """
    if table.resize is None and uses_finite_elements(machine):
        return "", None
    if table.resize is None:
        default = "disc.height" if machine.has("disc") else "bucket.wall_scale"
        return default, None
    path = table.resize.input
    resized_range = parse_range(machine, path, table.resize, "shell.resize")
    if path.startswith("containment."):
        raise InputError(f"shell.resize.input: found {path}; expected an input of the rotor.")
    return path, resized_range


def _check_scatter_is_centred(
    study: Study, candidates: Sequence[Candidate], resized_input: str
) -> None:
    """Refuse a distribution that would overwrite a value which this study varies."""
    varied = [resized_input]
    for candidate in candidates:
        varied.extend(candidate.inputs)
    for path in dict.fromkeys(varied):
        distribution = study.uncertainty.inputs.get(path)
        if distribution is not None and not _follows_the_design(distribution):
            raise InputError(
                f"uncertain.{path}: [shell] varies it, so its scatter must be centred on each "
                "design's own value. Give std or cov alone."
            )


def _follows_the_design(distribution: Distribution) -> bool:
    """Whether it has no mean of its own, and cuts off no positive value."""
    if not isinstance(distribution, ByMoments):
        return False
    return distribution.mean is None and distribution.low <= 0 and distribution.high == np.inf


def _check_samples(table: ShellTable) -> None:
    """Refuse a number of samples that is too small for the least of the three probabilities."""
    if table.samples is None:
        return
    rarest = min(1 - table.confidence, table.failure_probability, table.risk)
    if table.samples * rarest < _LEAST_EVENTS - _EVENT_TOLERANCE:
        raise InputError(
            f"shell.samples: {table.samples} cannot show a probability of {rarest:.3g}. Give at "
            f"least {_LEAST_EVENTS / rarest:.0f}, or leave it out."
        )
