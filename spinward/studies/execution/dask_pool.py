"""A Dask cluster as a pool. Machine, model and random numbers travel with each chunk."""

import concurrent.futures
import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

from distributed import Client, KilledWorker
from joblib import parallel_config
from joblib._dask import DaskDistributedBackend

from spinward.errors import InputError, SolveError
from spinward.studies.execution.fingerprint import code_fingerprint
from spinward.studies.execution.process_pool import Call, ProcessPool, WorkerLost

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 120
_WATCH_SECONDS = 0.5
_FEWEST_CHUNKS_IN_FLIGHT = 32
_EVENT_LOOP_LOG = logging.getLogger("tornado.application")
_CONNECTION_LOST = "The connection to the scheduler was lost."
_INSTALL_HINT = "Install the same Spinward, NumPy and SciPy for the scheduler and every worker."


class _Backend(DaskDistributedBackend):  # type: ignore[misc]
    """joblib's own waits for ever on a chunk that Dask gave up, and keeps work from one worker.

    It also waits for ever on a chunk that it submits once the scheduler is gone.
    """

    def __init__(self, client: Client) -> None:
        super().__init__(client=client)
        self._unfinished: set[concurrent.futures.Future[Any]] = set()

    def effective_n_jobs(self, n_jobs: int) -> int:
        return max(n_jobs, 2)

    def submit(self, func: Any, callback: Callable[[Any], None]) -> Any:
        def pass_on(done: Any) -> None:
            self._unfinished.discard(done)
            if done.exception():
                callback(done.exception())

        future = super().submit(func, callback)
        self._unfinished.add(future)
        future.add_done_callback(pass_on)
        return future

    def fail_unfinished(self) -> None:
        """End the wait for every chunk that has no result."""
        for future in self._unfinished.copy():
            with suppress(concurrent.futures.InvalidStateError):
                future.set_exception(concurrent.futures.CancelledError())

    def retrieve_result_callback(self, out: Any) -> Any:
        if isinstance(out, KilledWorker):
            raise WorkerLost from out
        if isinstance(out, concurrent.futures.CancelledError):
            raise SolveError(_CONNECTION_LOST) from out
        return super().retrieve_result_callback(out)


class DaskPool(ProcessPool):
    """Every worker of the scheduler at an `address`, and those that join later."""

    def __init__(self, address: str) -> None:
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f'--scheduler: found "{address}", where no Dask scheduler answers: {error}'
            ) from None
        except (RuntimeError, TypeError) as error:
            # This is how Dask says that the address and its own security settings do not match.
            raise InputError(
                f'--scheduler: found "{address}", which Dask cannot use as it is set up. A tls:// '
                f"address needs the certificates in Dask's distributed.comm.tls settings: {error}"
            ) from None
        try:
            super().__init__(self._check_workers())
        except BaseException:
            self._client.close()
            raise
        self._backend: _Backend | None = None
        self._is_closed = threading.Event()
        threading.Thread(target=self._watch_connection, daemon=True).start()
        _EVENT_LOOP_LOG.addFilter(self._is_worth_logging)

    def _is_worth_logging(self, _record: logging.LogRecord) -> bool:
        """Once the scheduler is gone, Dask's event loop logs a traceback for each chunk."""
        return bool(self._client.status == "running")

    def _watch_connection(self) -> None:
        while not self._is_closed.wait(_WATCH_SECONDS):
            if self._backend is not None and self._client.status != "running":
                self._backend.fail_unfinished()

    def _check_workers(self) -> int:
        """Wait for a worker, check that all run this code, and return the pool's size."""
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(f"--scheduler: has had no worker for {_WORKER_SECONDS} s.") from None
        try:
            fingerprints = self._client.run(code_fingerprint)
            fingerprints["the scheduler"] = self._client.run_on_scheduler(code_fingerprint)
        except ImportError as error:
            raise InputError(f"--scheduler: the cluster says: {error}. {_INSTALL_HINT}") from None
        for name, their_fingerprint in fingerprints.items():
            if their_fingerprint != code_fingerprint():
                raise InputError(f"--scheduler: {name} runs other code than this. {_INSTALL_HINT}")
        # Chunks that wait at the scheduler cost little, and feed the workers that join later.
        return max(sum(self._client.nthreads().values()), _FEWEST_CHUNKS_IN_FLIGHT)

    def run(self, calls: Iterable[Call]) -> Iterator[tuple[int, Any]]:
        if self._client.status != "running":
            raise SolveError(_CONNECTION_LOST)
        return super().run(calls)

    def backend(self) -> Any:
        self._backend = _Backend(self._client)
        return parallel_config(self._backend)

    def close(self) -> None:
        self._is_closed.set()
        super().close()
        self._client.close()
        _EVENT_LOOP_LOG.removeFilter(self._is_worth_logging)
