"""Results that several callers need from the same machine or batch, computed once."""

from collections.abc import Callable
from typing import Any, Self, TypeVar, cast

Result = TypeVar("Result")


class Memo:
    """A base class that caches functions of its instances. The cache is not pickled."""

    def once(self, compute: Callable[[Self], Result]) -> Result:
        """`compute(self)`, cached for the next caller, who must not change it."""
        cache: dict[Any, Any] = vars(self).setdefault("_cache", {})
        if compute not in cache:
            cache[compute] = compute(self)
        return cast(Result, cache[compute])

    def if_known(self, compute: Callable[[Self], Result]) -> Result | None:
        """What `once` has cached for `compute`, or None. It computes nothing."""
        return cast(Result | None, vars(self).get("_cache", {}).get(compute))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_cache"}
