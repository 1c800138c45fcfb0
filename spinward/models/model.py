"""The small interface that makes a model work in every study and report.

A model imports all of it from here. `Output` is defined in `output`, because a machine holds the
outputs of a user's solver and this module builds on the machine.
"""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass

from spinward.arrays import Floats
from spinward.caveats import Caveat
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.output import CARRIER, YES_OR_NO, Output, Score

__all__ = ["CARRIER", "YES_OR_NO", "Model", "Output", "Remark", "Score"]


@dataclass(frozen=True)
class Remark:
    """An assumption that a reader must know to trust a result.

    With `warning`, it is a warning about this design that has no code. Prefer a `Caveat`.
    A `prominent` one is printed in the terminal too, and not in the report alone.
    """

    text: str
    warning: bool = False
    prominent: bool = False


@dataclass(frozen=True)
class Model:
    """Three functions: what a model offers, how to compute that, and what to say about one design.

    Attributes
    ----------
    outputs
        Declares the outputs for a machine, by name.
    compute
        Gets a batch and the wanted names. Returns at least those outputs, in SI, each of shape
        (designs,) or (1,). For a design that it cannot solve it returns NaN, and tells
        `batch.fail` why.
    remarks
        Gets a batch of one, and the values of the model's available outputs for it. Returns its
        assumptions as `Remark`, and its warnings as `Caveat`.
    """

    outputs: Callable[[Machine], dict[str, Output]]
    compute: Callable[[Batch, Set[str]], dict[str, Floats]]
    remarks: Callable[[Batch, Mapping[str, float]], Sequence[Remark | Caveat]]
