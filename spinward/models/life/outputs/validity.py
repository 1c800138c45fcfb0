"""TRANSITIONAL: the whole module. Call `rotor_validity.rotor_caveats` in place of `of_runs`."""

from collections.abc import Mapping

from spinward.models.batch import Batch
from spinward.models.duty import Runs
from spinward.models.life.outputs.rotor_validity import rotor_caveats
from spinward.models.model import Remark


def of_runs(batch: Batch, runs: Runs, values: Mapping[str, float]) -> list[Remark]:  # TRANSITIONAL
    return [Remark(caveat.text, True) for caveat in rotor_caveats(batch, runs, values)]
