"""What a machine records of a user's own solver. `user_model` attaches it and runs it."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias
from uuid import uuid4

from spinward.arrays import Floats
from spinward.caveats import Caveat
from spinward.models.output import Output

if TYPE_CHECKING:
    import pandas as pd  # Slow to import, and reading a machine file does not need it.

# From a table of inputs in SI to a table of outputs, one row a design.
Function: TypeAlias = Callable[["pd.DataFrame"], Any]


@dataclass(frozen=True)
class ResultColumn:
    """Where an output stands in the function's table, and the size of its unit in SI."""

    heading: Hashable
    si_factor: float


@dataclass(frozen=True)
class Chain:
    """How a solver is joined to the built-in models. `user_chain` makes one.

    Attributes
    ----------
    needs
        The built-in outputs that it gets as columns.
    sets
        The inputs of the built-in models that it returns.
    evaluate
        Gets a `Batch`, the names of outputs, and `must_run`. Returns those outputs.
    set_inputs
        Gets a `Batch`. Returns the value of each input that the solver sets.
    """

    needs: tuple[str, ...]
    sets: tuple[str, ...]
    evaluate: Callable[[Any, Sequence[str], bool], dict[str, Floats]]
    set_inputs: Callable[[Any], dict[str, Floats]]


@dataclass(frozen=True)
class Solver:
    """A user's function, with the outputs that it gave for the starting design.

    Attributes
    ----------
    name
        The function, as messages name it.
    declared
        Its outputs, by name.
    columns
        The column of each output, and of each input that it sets, in the table that it returns.
    caveats
        The warnings about its outputs, which hold for every design.
    signature
        A text that changes with the function's source, or with what it gives for the starting
        design.
    token
        By which a worker knows it again, since it gets a new copy with each chunk.
    chain
        None unless it needs built-in outputs, or sets inputs.
    """

    name: str
    function: Function
    declared: dict[str, Output]
    columns: Mapping[str, ResultColumn]
    caveats: tuple[Caveat, ...]
    signature: str
    token: str = field(default_factory=lambda: uuid4().hex, compare=False)
    chain: Chain | None = None

    @property
    def needs(self) -> tuple[str, ...]:
        """The built-in outputs that it gets as columns."""
        return self.chain.needs if self.chain else ()

    @property
    def sets(self) -> tuple[str, ...]:
        """The inputs of the built-in models that it returns."""
        return self.chain.sets if self.chain else ()
