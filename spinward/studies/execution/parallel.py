"""Run chunks of work through joblib, in order, with progress bars.

Callers fix the chunks and their random numbers, and BLAS has one thread in every process, so the
results do not depend on the number of workers.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import Any, Self, TypeVar

from joblib import cpu_count
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from threadpoolctl import threadpool_limits

from spinward.errors import InputError, SolveError, printable
from spinward.limits import MOST_JOBS
from spinward.studies.execution.checkpoints import Journal
from spinward.studies.execution.process_pool import Call, Pool, WorkerLost

Result = TypeVar("Result")

# Workers take about this many seconds to start, so less work than that is done without them.
_WORTH_A_POOL = 1.0
# Chunks in memory at a time: at the least, and for each worker.
_WINDOW, _EACH = 64, 8
_DEATHS = 4


class Workers:
    """A pool that lasts for a whole study. With no number of `jobs`, it uses every core.

    Attributes:
        journal: Where each chunk's result is kept as it comes, and looked for first.
        resumed: How many chunks were found there, from an earlier run.
    """

    def __init__(
        self, jobs: int | None = None, progress: bool = False, scheduler: str | None = None
    ) -> None:
        if jobs is not None and (
            type(jobs) is not int or not (0 < jobs <= MOST_JOBS or jobs == -1)
        ):
            raise InputError(
                f"jobs: found {jobs!r}; allowed: 1 to {MOST_JOBS}, or -1 for all cores."
            )
        if scheduler is not None and jobs is not None:
            raise InputError("jobs: has no effect beside a scheduler, whose workers are all used.")
        self.journal: Journal | None = None
        self.resumed, self._asked = 0, set[str]()
        self._scheduler, self._pool = scheduler, Pool(cpu_count() if jobs in (None, -1) else jobs)
        self._serial_seconds = _WORTH_A_POOL if jobs is None and scheduler is None else 0.0
        self._stack = ExitStack()
        self._progress = Progress(
            TextColumn("{task.description}"),
            BarColumn(),
            TaskProgressColumn(),
            TimeRemainingColumn(elapsed_when_finished=True),
            console=Console(stderr=True),
            disable=not progress,
        )

    def __enter__(self) -> Self:
        if self._scheduler is not None:
            self._pool = _cluster(self._scheduler)
        self._stack.callback(self._pool.close)
        self._stack.enter_context(threadpool_limits(1))
        if not self._progress.disable:
            self._stack.enter_context(self._progress)
        return self

    def __exit__(self, *error: Any) -> None:
        self._stack.__exit__(*error)

    @property
    def scratch(self) -> Path | None:
        """A folder for what is too large for memory, or None for the system's own."""
        return self.journal.folder if self.journal else None

    def say(self, text: str) -> None:
        """A line beside the progress bars, if they are shown."""
        if not self._progress.disable:
            self._progress.console.out(printable(text), highlight=False)

    def bar(self, title: str, total: int) -> Callable[[int], None]:
        """Show a progress bar, and return the function that advances it."""
        task = self._progress.add_task(title, total=total)
        return lambda steps: self._progress.advance(task, steps)

    def map(
        self, function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]]
    ) -> Iterator[Result]:
        """`function(*task)` for each task, in order."""
        remaining, journal = iter(tasks), self.journal
        while window := list(islice(remaining, max(_WINDOW, _EACH * self._pool.size))):
            done: dict[int, Any] = {}
            paths = [journal.path((function, task)) for task in window] if journal else []
            if journal:
                done = {n: found for n, path in enumerate(paths) for found in journal.read(path)}
                self.resumed += len({paths[n].name for n in done} - self._asked)
                self._asked |= {path.name for path in paths}
            new = self._run([Call(n, function, t) for n, t in enumerate(window) if n not in done])
            for wanted in range(len(window)):
                while wanted not in done:
                    index, done[index] = next(new)
                    if journal:
                        journal.write(paths[index], done[index])
                yield done.pop(wanted)

    def _run(self, calls: Sequence[Call]) -> Iterator[tuple[int, Any]]:
        """Each call's index and result, in any order."""
        left, deaths = {call.index: call for call in calls}, 0
        while left and (self._pool.size == 1 or self._serial_seconds > 0):
            call, start = left.pop(min(left)), time.perf_counter()
            result = call.function(*call.task)
            self._serial_seconds -= time.perf_counter() - start
            yield call.index, result
        while left:
            last = None
            try:
                for index, result in self._pool.run(list(left.values())):
                    deaths, last = 0, (left.pop(index).index, result)
                    # The pool must finish its call before the caller, who may start another.
                    if left:
                        yield last
            except WorkerLost:
                if (deaths := deaths + 1) == _DEATHS:
                    raise SolveError(
                        f"Workers died {_DEATHS} times on the same chunk. They may have run out "
                        "of memory, or a model of your own may crash."
                    ) from None
            if last and not left:
                yield last


def _cluster(address: str) -> Pool:
    try:
        from spinward.studies.execution.dask_pool import Cluster
    except ImportError:
        raise InputError('--scheduler: needs Dask. Install "spinward[cluster]".') from None
    return Cluster(address)
