"""The hot spots that can set a rotor's life, so that the life laws are not run on the others."""

from collections.abc import Iterator

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.models.batch import Batch
from spinward.models.duty import Runs
from spinward.models.life.hot_spots import (
    HotSpot,
    finite_element_hot_spot,
    hot_spot_paths,
    loaded_hot_spot,
    peak_and_nominal,
    with_burst,
)
from spinward.models.stress.source import uses_finite_elements


def every_hot_spot(batch: Batch, runs: Runs) -> Iterator[tuple[str, HotSpot]]:
    """Each hot spot under these runs, with its path."""
    for part in hot_spot_paths(batch.machine):
        yield part, loaded_hot_spot(batch, part, runs.speed, runs.load)


def governing_hot_spots(batch: Batch, runs: Runs) -> Iterator[tuple[str, HotSpot]]:
    """Fewer hot spots than `every_hot_spot`, whose shortest life is the same in every design.

    Those of a finite-element model share their material and its scatter. So one lasts longer than
    another if, in every run, its peak is no higher, and either its nominal stress is no higher or
    its root stays elastic and does not relax. The first hot spot, under the rotor's own path, is
    each design's highest. Any that may not outlast it in some design follow.
    """
    machine = batch.machine
    if not uses_finite_elements(machine) or machine.choices["life.stress_state"] != "uniaxial":
        yield from every_hot_spot(batch, runs)
        return

    stresses = {
        part: peak_and_nominal(batch, part, runs.speed, runs.load)
        for part in hot_spot_paths(machine)
    }
    top_peak, top_nominal = next(iter(stresses.values()))
    for peak, nominal in list(stresses.values())[1:]:
        is_higher = runs.largest(peak) > runs.largest(top_peak)
        if is_higher.any():
            top_peak = np.where(is_higher, peak, top_peak)
            top_nominal = np.where(is_higher, nominal, top_nominal)
    highest = finite_element_hot_spot(batch, machine.carrier, top_peak, top_nominal)
    yield machine.carrier, with_burst(batch, highest, runs.speed, runs.load)

    elastic_limit = _elastic_limit(batch)
    for part, (peak, nominal) in stresses.items():
        is_elastic = np.maximum(peak, nominal) < elastic_limit
        may_govern: Bools = (peak > top_peak) | ((nominal > top_nominal) & ~is_elastic)
        if may_govern.any():
            yield part, finite_element_hot_spot(batch, part, peak, nominal)


def _elastic_limit(batch: Batch) -> Floats:
    """The peak in Pa below which a life does not depend on the nominal stress, (designs or 1,)."""
    machine = batch.machine
    if machine.choices["life.notch_stress"] == "relaxing":
        return np.zeros(1)
    material = machine.material(machine.carrier)
    least_yield = np.minimum(
        batch[f"{material}.yield_strength"], batch[f"{material}.calibration_yield"]
    )
    return least_yield * batch[f"{machine.carrier}.strength_factor"]
