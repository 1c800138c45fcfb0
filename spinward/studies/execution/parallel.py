"""Run chunks of work through joblib, in order, with progress bars.

Callers fix the chunks and their random numbers, and BLAS has one thread in every process, so the
results do not depend on the number of workers.
"""

import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from types import FrameType
from typing import Any, Self, TypeVar

from joblib import cpu_count
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from threadpoolctl import threadpool_limits

from spinward.errors import InputError, SolveError, printable
from spinward.limits import MOST_JOBS
from spinward.studies.execution.checkpoints import MISSING, Checkpoints
from spinward.studies.execution.process_pool import Call, ProcessPool, WorkerLost

Result = TypeVar("Result")

# Workers take about this long to start, so less work than that is done without them.
_POOL_START_SECONDS = 1.0
# A window is the chunks that are in memory at one time.
_SMALLEST_WINDOW = 64
_WINDOW_PER_WORKER = 8
_MOST_DEATHS_IN_A_ROW = 4


class Workers:
    """A pool of workers that lasts for a whole study. Use it in a `with` block.

    Parameters
    ----------
    jobs
        The number of processes, or -1 for one on each core. By default it also uses every core,
        but only once there has been enough work to pay for their start.
    progress
        Whether to show progress bars on standard error.
    scheduler
        The address of a Dask scheduler, whose workers then do the work.

    Attributes
    ----------
    checkpoints
        Where each chunk's result is kept as it comes, and looked for first.
    resumed_chunks
        How many chunks were found there, from an earlier run.
    """

    def __init__(
        self, jobs: int | None = None, progress: bool = False, scheduler: str | None = None
    ) -> None:
        _check_jobs(jobs, scheduler)
        self.checkpoints: Checkpoints | None = None
        self.resumed_chunks = 0
        self._chunks_of_this_run: set[str] = set()
        self._scheduler = scheduler
        self._pool = ProcessPool(cpu_count() if jobs in (None, -1) else jobs)
        may_stay_serial = jobs is None and scheduler is None
        self._serial_seconds_left = _POOL_START_SECONDS if may_stay_serial else 0.0
        self._cleanup = ExitStack()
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
            self._pool = _connect(self._scheduler)
        self._cleanup.enter_context(_exit_on_sigterm())
        self._cleanup.callback(self._pool.close)
        self._cleanup.enter_context(threadpool_limits(1))
        if not self._progress.disable:
            self._cleanup.enter_context(self._progress)
        return self

    def __exit__(self, *error: Any) -> None:
        self._cleanup.__exit__(*error)

    @property
    def scratch_folder(self) -> Path | None:
        """A folder for what is too large for memory, or None for the system's own."""
        return self.checkpoints.folder if self.checkpoints else None

    def print_status(self, text: str) -> None:
        """Print a line beside the progress bars, if they are shown."""
        if not self._progress.disable:
            self._progress.console.out(printable(text), highlight=False)

    def progress_bar(self, title: str, total: int) -> Callable[[int], None]:
        """Show a progress bar, and return the function that advances it by some steps."""
        task = self._progress.add_task(title, total=total)
        return lambda steps: self._progress.advance(task, steps)

    def map(
        self, function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]]
    ) -> Iterator[Result]:
        """Yield `function(*task)` for each task, in order.

        Parameters
        ----------
        function
            A module-level function, whose result depends on its arguments alone and is made of
            arrays, plain values and the dataclasses that `checkpoints` accepts.
        tasks
            The arguments of each chunk. They are taken a window at a time.
        """
        remaining = iter(tasks)
        window_size = max(_SMALLEST_WINDOW, _WINDOW_PER_WORKER * self._pool.size)
        while True:
            window = list(islice(remaining, window_size))
            if not window:
                return
            yield from self._map_window(function, window)

    def _map_window(
        self, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        checkpoints = self.checkpoints
        paths = []
        finished: dict[int, Any] = {}
        if checkpoints:
            paths = [checkpoints.path((function, task)) for task in tasks]
            finished = self._read_checkpoints(checkpoints, paths)
        calls = [Call(i, function, task) for i, task in enumerate(tasks) if i not in finished]
        arrivals = self._run(calls)
        for next_index in range(len(tasks)):
            while next_index not in finished:
                index, result = next(arrivals)
                finished[index] = result
                if checkpoints:
                    checkpoints.write(paths[index], result)
            yield finished.pop(next_index)

    def _read_checkpoints(self, checkpoints: Checkpoints, paths: Sequence[Path]) -> dict[int, Any]:
        """The stored results, by their index in `paths`."""
        stored = {}
        for index, path in enumerate(paths):
            result = checkpoints.read(path)
            if result is not MISSING:
                stored[index] = result
        # A run may ask twice for the same chunk, which is no sign of an interruption.
        names = {paths[index].name for index in stored}
        self.resumed_chunks += len(names - self._chunks_of_this_run)
        self._chunks_of_this_run |= {path.name for path in paths}
        return stored

    def _run(self, calls: Sequence[Call]) -> Iterator[tuple[int, Any]]:
        """Each call's index and result, in any order."""
        pending = {call.index: call for call in calls}
        while pending and (self._pool.size == 1 or self._serial_seconds_left > 0):
            call = pending.pop(min(pending))
            start = time.perf_counter()
            result = call.function(*call.task)
            self._serial_seconds_left -= time.perf_counter() - start
            yield call.index, result
        yield from self._run_on_pool(pending)

    def _run_on_pool(self, pending: dict[int, Call]) -> Iterator[tuple[int, Any]]:
        """Run the `pending` calls, and again those that were lost when a worker died."""
        deaths_in_a_row = 0
        latest = None
        while pending:
            try:
                for index, result in self._pool.run(list(pending.values())):
                    deaths_in_a_row = 0
                    del pending[index]
                    latest = (index, result)
                    if pending:
                        yield latest
            except WorkerLost:
                deaths_in_a_row += 1
                if deaths_in_a_row == _MOST_DEATHS_IN_A_ROW:
                    raise SolveError(
                        f"Workers died {_MOST_DEATHS_IN_A_ROW} times on the same chunk. They may "
                        "have run out of memory, or a model of your own may crash."
                    ) from None
        # The last result waits until the pool has finished, since the caller may then reuse it.
        if latest is not None:
            yield latest


@contextmanager
def _exit_on_sigterm() -> Iterator[None]:
    """Make SIGTERM unwind as Ctrl-C does, since by default it leaves the workers running.

    A program's own handler is left alone, and only the main thread can have one.
    """
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return

    def leave(number: int, _frame: FrameType | None) -> None:
        raise SystemExit(128 + number)

    signal.signal(signal.SIGTERM, leave)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _check_jobs(jobs: int | None, scheduler: str | None) -> None:
    if jobs is None:
        return
    if type(jobs) is not int or not (0 < jobs <= MOST_JOBS or jobs == -1):
        raise InputError(f"jobs: found {jobs!r}; allowed: 1 to {MOST_JOBS}, or -1 for all cores.")
    if scheduler is not None:
        raise InputError("jobs: has no effect beside a scheduler, whose workers are all used.")


def _connect(address: str) -> ProcessPool:
    try:
        from spinward.studies.execution.dask_pool import DaskPool
    except ImportError:
        raise InputError('--scheduler: needs Dask. Install "spinward[cluster]".') from None
    return DaskPool(address)
