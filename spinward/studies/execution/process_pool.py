"""Where chunks run: on processes of this machine, or on a Dask cluster. Both through joblib."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from typing import Any

from joblib import Parallel, delayed, parallel_config
from joblib.externals.loky import BrokenProcessPool
from threadpoolctl import threadpool_limits


class WorkerLost(Exception):
    """A worker died. The chunks that have no result yet can be tried again."""


@dataclass(frozen=True)
class Call:
    """A chunk as one small object. Dask would keep a large argument on one mortal worker alone."""

    index: int
    function: Callable[..., Any]
    task: tuple[Any, ...]

    def run(self) -> tuple[int, Any]:
        """The chunk's index and its result, computed in a worker."""
        _limit_blas_to_one_thread()
        return self.index, self.function(*self.task)


@cache
def _limit_blas_to_one_thread() -> None:
    """With more threads, as a cluster's workers may have, sums come in another order."""
    import scipy.linalg  # noqa: F401  It loads a BLAS of its own.

    threadpool_limits(1)


class ProcessPool:
    """Processes that start with the first chunk, and again after one of them has died."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._cleanup = ExitStack()
        self._parallel: Any = None

    def backend(self) -> Any:
        """The context in which joblib sends its calls to this pool."""
        return parallel_config("loky", inner_max_num_threads=1)

    def run(self, calls: Iterable[Call]) -> Iterator[tuple[int, Any]]:
        """Each call's index and result, as they finish."""
        if self._parallel is None:
            self._cleanup.enter_context(self.backend())
            options = {"return_as": "generator_unordered", "batch_size": 1, "max_nbytes": None}
            self._parallel = self._cleanup.enter_context(Parallel(self.size, **options))
        try:
            yield from self._parallel(delayed(Call.run)(call) for call in calls)
        except (BrokenProcessPool, WorkerLost) as error:
            self._parallel = None
            self._cleanup.close()
            raise WorkerLost from error

    def close(self) -> None:
        """End the workers' part in this study."""
        self._cleanup.close()
