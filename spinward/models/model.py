"""The small interface that makes a model work in every study and report."""

from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.units import Kind


@dataclass(frozen=True)
class Output:
    """One named result of a model.

    Attributes:
        needs: The optional tables and inputs without which it cannot be computed.
        higher_is_better: Which end is the unfavourable one, where failed samples are ranked.
        logarithmic: It spans decades, so it is plotted and analysed on a log scale.
        scatter: The inputs that carry the material's own scatter into it.
        blind_to: Inputs that would move it in a real machine, but that its model does not see.
    """

    kind: Kind
    description: str
    needs: tuple[str, ...] = ()
    higher_is_better: bool = False
    logarithmic: bool = False
    scatter: tuple[str, ...] = ()
    blind_to: tuple[str, ...] = ()


@dataclass(frozen=True)
class Remark:
    """What a reader must know to trust a result: an assumption, or a warning about this design."""

    text: str
    warning: bool = False


@dataclass(frozen=True)
class Model:
    """Three functions: what it offers, how to compute that, and what to say about one design.

    `compute` returns at least the wanted outputs, each of shape (designs,) or (1,). For a design
    that it cannot solve it returns NaN, and tells `batch.fail` why. `remarks` gets a batch of one,
    and the model's available outputs for it.
    """

    outputs: Callable[[Machine], dict[str, Output]]
    compute: Callable[[Batch, Set[str]], dict[str, Floats]]
    remarks: Callable[[Batch, Mapping[str, float]], list[Remark]]
