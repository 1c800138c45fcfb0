"""What a machine records of a user's own solver. `user_model` attaches it and runs it."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias
from uuid import uuid4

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
class Solver:
    """A user's function, with the outputs that it gave for the starting design.

    Attributes
    ----------
    name
        The function, as messages name it.
    declared
        Its outputs, by name.
    columns
        The column of each output in the table that it returns.
    caveats
        The warnings about its outputs, which hold for every design.
    signature
        A text that changes with the function's source, or with what it gives for the starting
        design.
    token
        By which a worker knows it again, since it gets a new copy with each chunk.
    """

    name: str
    function: Function
    declared: dict[str, Output]
    columns: Mapping[str, ResultColumn]
    caveats: tuple[Caveat, ...]
    signature: str
    token: str = field(default_factory=lambda: uuid4().hex, compare=False)
