"""Check the `[shell]` table, and read its catalogue and its burst tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
from scipy.special import ndtri

from spinward.errors import InputError, under
from spinward.io.spreadsheet.reader import UserTable
from spinward.models.evaluation import find_outputs
from spinward.studies.problem import design_variables
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.study import Study
from spinward.studies.shell import burst_tests
from spinward.studies.shell.burst_calibration import COV
from spinward.studies.shell.catalogue import SIZES, made_of, materials_in, shells
from spinward.studies.shell.plan import Candidate, ShellPlan
from spinward.studies.shell.schema import ShellTable
from spinward.studies.uncertainty.distributions import Spread

FACTOR = "containment.model_factor"
ASSUMED_FACTOR = Spread("lognormal", cov=COV)
MATERIALS = ("S235", "S355", "304", "5083-H111", "6061-T6", "polycarbonate")
STOCK = [f"{mm} mm" for mm in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50)]

_REQUIRED = {"catalogue": ("material", "thickness"), "burst_tests": burst_tests.REQUIRED}
_MOST_CANDIDATES = 5000


@dataclass(frozen=True)
class Offer:
    """The `[shell]` table with its files, read before the machine, which needs their materials."""

    table: ShellTable
    files: Mapping[str, UserTable]

    @property
    def listed(self) -> Sequence[str]:
        return () if self.table.catalogue else self.table.materials or MATERIALS

    @property
    def materials(self) -> list[str]:
        return [*self.listed, *(n for each in self.files.values() for n in materials_in(each))]


def read_offer(table: ShellTable, reader: Reader) -> Offer:
    if table.catalogue and (table.materials or table.thicknesses):
        raise InputError("shell: has a catalogue, so leave out materials and thicknesses.")
    files = {}
    for key, required in _REQUIRED.items():
        if given := getattr(table, key):
            with under(f"shell.{key}"):
                files[key] = reader.table(key, given, required)
    return Offer(table, files)


def shell_plan(study: Study, offer: Offer) -> ShellPlan:
    table, machine = offer.table, study.machine
    with under("shell"):
        find_outputs(study.nominal(), ["containment.mass", "containment.margin"])
    candidates, warnings = _candidates(study, offer)
    calibrations: dict[str, Any] = {}
    if "burst_tests" in offer.files:
        with under("shell.burst_tests"):
            calibrations, doubts = burst_tests.calibrations(offer.files["burst_tests"], machine)
        warnings += doubts

    worst = _condemning(study, calibrations)
    if worst:
        warnings.append(
            f"The burst tests of {worst} show that the formulas promise too much. Materials "
            "without tests of their own get the same factor."
        )

    def scattered(candidate: Candidate) -> Candidate:
        material = str(candidate.machine.choices["containment.material"])
        if found := calibrations.get(material, calibrations.get(worst)):
            own = Spread("lognormal", found["mean"], cov=found["cov"])
            return replace(
                candidate, inputs={**candidate.inputs, FACTOR: found["mean"]}, scatter={FACTOR: own}
            )
        return candidate

    resized = "disc.height" if machine.has("disc") else "bucket.wall_scale"
    span = None
    if table.resize:
        resized = table.resize.input
        span = design_variables.span(machine, resized, table.resize, "shell.resize")
        if resized.startswith("containment."):
            raise InputError(
                f"shell.resize.input: found {resized}; expected an input of the rotor."
            )
    for path in {resized, *(path for each in candidates for path in each.inputs)}:
        given = study.uncertainty.inputs.get(path)
        uncut = isinstance(given, Spread) and given.low <= 0 and given.high == np.inf
        if given and not (uncut and getattr(given, "mean", None) is None):
            raise InputError(
                f"uncertain.{path}: [shell] varies it, so its scatter must be centred on each "
                "design's own value. Give std or cov alone."
            )
    tail = min(1 - table.confidence, table.failure_probability, table.risk)
    if table.samples and table.samples * tail < 4.999:
        raise InputError(
            f"shell.samples: {table.samples} cannot show a probability of {tail:.3g}. Give at "
            f"least {5 / tail:.0f}, or leave it out."
        )
    own = [str(machine.choices["containment.material"]), *study.options("containment.material")]
    currency = offer.files["catalogue"].unit("cost") if candidates[0].cost is not None else ""
    return ShellPlan(
        tuple(map(scattered, candidates)),
        {name: scattered(Candidate("present", made_of(machine, name), {}, {})) for name in own},
        table.confidence,
        table.failure_probability,
        table.retirement,
        table.risk,
        resized,
        span,
        table.samples,
        {"calibrations": calibrations, "currency": currency},
        tuple(warnings),
    )


def _condemning(study: Study, calibrations: Mapping[str, Any]) -> str:
    """The material, if any, whose breaches show a lower factor than the study would assume.

    Tests that a shell passed speak for its own material alone, but a failure warns of all.
    """
    assumed = study.uncertainty.inputs.get(FACTOR, ASSUMED_FACTOR)
    low, median = assumed.values(ndtri(np.array([0.01, 0.5])), study.nominal()[FACTOR])
    lower = {
        name: found["low"]
        for name, found in calibrations.items()
        if found["breached"] and found["median"] < median and found["low"] < low
    }
    return min(lower, key=lower.__getitem__, default="")


def _candidates(study: Study, offer: Offer) -> tuple[list[Candidate], list[str]]:
    machine, thickness = study.machine, SIZES["thickness"]
    if catalogue := offer.files.get("catalogue"):
        with under("shell.catalogue"):
            _require_few(len(catalogue))
            rows, costs = shells(catalogue, machine, SIZES), [None] * len(catalogue)
            if "cost" in catalogue:
                values = catalogue.numbers("cost")[0]
                catalogue.require("cost", values >= 0, "at least 0")
                costs = values.tolist()
        names = catalogue.texts("name") if "name" in catalogue else [""] * len(catalogue)
        found = zip(names, rows, costs, strict=True)
        unread = catalogue.unread([*SIZES, "material", "cost", "name"])
        return [Candidate(name, *row, {}, cost) for name, row, cost in found], unread
    with under("shell.materials"):
        machines = [made_of(machine, name) for name in dict.fromkeys(offer.listed)]
    with under("shell.thicknesses"):
        stock = {machine.inputs[thickness].parse(each) for each in offer.table.thicknesses or STOCK}
        _require_few(len(machines) * len(stock))
    return [Candidate("", m, {thickness: t}, {}) for m, t in product(machines, sorted(stock))], []


def _require_few(count: int) -> None:
    if count > _MOST_CANDIDATES:
        raise InputError(f"makes {count:,} candidates; allowed: at most {_MOST_CANDIDATES:,}.")
