"""What `designs.json` holds of the machine and of each design, and how a report reads it back."""

from collections.abc import Mapping
from typing import TypedDict, cast

import numpy as np

from spinward.arrays import Floats
from spinward.models.containment.evidence import ShellEvidence
from spinward.models.devices.balancer.diagram import BalancerDiagram, BalancerRelease
from spinward.models.devices.drive.diagram import DriveDiagram
from spinward.models.devices.swing.diagram import SwingDiagram
from spinward.models.dynamics.diagrams.campbell import CampbellDiagram
from spinward.models.dynamics.diagrams.mode_shapes import ModesAtSpeed
from spinward.models.dynamics.diagrams.steady_response import (
    DeflectedShape,
    OrderCurves,
    ResponseCurves,
)
from spinward.models.dynamics.diagrams.stiffness_map import StiffnessMap
from spinward.models.dynamics.diagrams.time_histories import LargeAngleHistory, RampHistory
from spinward.studies.design.derating import DeratingTable
from spinward.studies.design.service_life import LifeDistribution
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results
from spinward.studies.storage.stored_caveats import StoredWarnings
from spinward.studies.storage.summary import MachineRecord

ROLES = ("starting", "recommended")
"""The keys under which `designs.json` may hold a design. It always has the first."""

_STORED_NON_FINITE = (None, "inf", "-inf")


class Diagrams(TypedDict, total=False):
    """The numbers behind a design's figures. One is absent if it does not apply, or if it failed.

    Attributes
    ----------
    stiffness_maps
        By the kind of support: "bearing", "pedestal" or "mounts".
    order_responses
        One for each order of excitation other than 1.
    snapshots
        At the top speed, and then at the highest peak if that lies below it.
    passages
        By "run_up" and "run_down".
    damage
        The damage curve of a median rotor.
    lives
        By "life.cycles" for the rotor, and "life.machine_cycles" for the machine.
    """

    campbell: CampbellDiagram
    modes: ModesAtSpeed
    stiffness_maps: dict[str, StiffnessMap]
    response: ResponseCurves
    order_responses: list[OrderCurves]
    snapshots: list[DeflectedShape]
    passages: dict[str, RampHistory]
    large_angle: LargeAngleHistory
    damage: dict[str, Floats]
    derating: DeratingTable
    lives: dict[str, LifeDistribution]
    balancer: BalancerDiagram
    balancer_release: BalancerRelease
    swing: SwingDiagram
    drive: DriveDiagram
    shell_evidence: ShellEvidence


class DesignRecord(Diagrams, StoredWarnings):
    """All that a report shows of one design. `load_caveats(record)` gives its warnings.

    Attributes
    ----------
    inputs
        By path, in SI. A rigid support is infinite.
    outputs
        By name, in SI, without scatter. One that failed is NaN.
    assumptions
        What the models take for granted, in sentences.
    """

    inputs: dict[str, float]
    outputs: dict[str, float]
    assumptions: list[str]


def stored_machine(results: Results) -> MachineRecord:
    """The keys of `designs.json` that describe the machine."""
    return cast(MachineRecord, results.designs)


def design_records(results: Results) -> dict[str, DesignRecord]:
    """Each stored design by its role, with its numbers as they were computed.

    JSON holds NaN as null, infinity as "inf", and an array as a list. Here they are floats and
    arrays again, as the TypedDicts declare. An empty array stays an empty list.
    """
    return {
        role: cast(DesignRecord, _restore_numbers(results.designs[role]))
        for role in ROLES
        if role in results.designs
    }


def _restore_numbers(stored: object) -> object:
    """Undo `to_json_value`."""
    if isinstance(stored, Mapping):
        return {key: _restore_numbers(value) for key, value in stored.items()}
    if isinstance(stored, list):
        items = [_restore_numbers(item) for item in stored]
        if items and all(isinstance(item, int | float | np.ndarray) for item in items):
            return np.array(items, float)
        return items
    if isinstance(stored, str | None) and stored in _STORED_NON_FINITE:
        return number(stored)
    return stored
