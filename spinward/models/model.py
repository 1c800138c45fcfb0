"""The small interface that makes a model work in every study and report."""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass

from spinward.arrays import Floats
from spinward.caveats import Caveat
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.units import Kind

# As a need: what carries the samples, of either kind.
CARRIER = "bucket|disc"
# The kind of an output that is 1 or 0, and so never near a limit.
YES_OR_NO = Kind("yes or no", "", "")


@dataclass(frozen=True)
class Score:
    """An input that carries scatter of life into an output, as a standard normal score.

    Attributes:
        count: The input that says how many parts draw one each, where the weakest counts.
        fitted: It stands for the uncertainty of a fit, and not for a difference between parts.
    """

    path: str
    count: str = ""
    fitted: bool = False


@dataclass(frozen=True)
class Output:
    """One named result of a model.

    Attributes:
        needs: The optional tables and inputs without which it cannot be computed.
        higher_is_better: Which end is the unfavourable one, where failed samples are ranked.
        logarithmic: It spans decades, so it is plotted and analysed on a log scale.
        scatter: The inputs that carry the material's own scatter into it.
        blind_to: Inputs that would move it in a real machine, but that its model does not see.
        causes: The lives of which it is the shortest.
        optional: Few files have what it needs, so its absence is no surprise.
    """

    kind: Kind
    description: str
    needs: tuple[str, ...] = ()
    higher_is_better: bool = False
    logarithmic: bool = False
    scatter: tuple[Score, ...] = ()
    blind_to: tuple[str, ...] = ()
    causes: tuple[str, ...] = ()
    optional: bool = False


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
    remarks: Callable[[Batch, Mapping[str, float]], Sequence[Remark | Caveat]]
