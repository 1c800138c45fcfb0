"""Results that several callers need from the same machine or batch, computed once."""

from collections.abc import Callable
from typing import Any, Self, TypeVar, cast

Result = TypeVar("Result")


class Memo:
    def once(self, compute: Callable[[Self], Result]) -> Result:
        """`compute(self)`, kept for the next caller, who must not change it."""
        kept: dict[Any, Any] = vars(self).setdefault("_kept", {})
        if compute not in kept:
            kept[compute] = compute(self)
        return cast(Result, kept[compute])

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_kept"}
