"""Carrying the slices of a search to a Dask cluster. The compiled half cuts and merges them."""

from __future__ import annotations

import functools
import pickle
import queue
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from typing import TYPE_CHECKING, Any

from . import _core

if TYPE_CHECKING:
    from distributed import Client

# Each thread has a second task waiting, so that it need not wait for the network.
TASKS_OF_A_THREAD = 2
_SECONDS_BETWEEN_COUNTS = 1.0
_STAYING_HERE = ("client", "resume", "progress", "checkpoint")


class Cluster:
    """One search's use of a client. The compiled half calls it from a thread of its own."""

    def __init__(
        self, client: Client, problem: _core.Problem, options: Mapping[str, Any], optimizing: bool
    ) -> None:
        if not all(hasattr(client, name) for name in ("get_executor", "nthreads")):
            raise TypeError(f"client must be a distributed.Client, not {client!r}")
        if client.asynchronous:
            raise ValueError("client must not be asynchronous, since a search waits for its end")
        if options["threads"] is not None:
            raise ValueError(
                "threads does not apply with a client; each worker uses all of its own"
            )
        self.failure: BaseException | None = None
        self._client: Any = client
        self._executor = client.get_executor(pure=False)  # type: ignore[no-untyped-call]
        # The model goes with each task. Data that was sent ahead could be lost with its worker.
        choices = {key: value for key, value in options.items() if key not in _STAYING_HERE}
        self._job = pickle.dumps((problem, choices, optimizing))
        self._ended: queue.SimpleQueue[Future[bytes]] = queue.SimpleQueue()
        self._threads, self._next_count = 0, time.monotonic()

    def capacity(self) -> int:
        """How many tasks should be out. Workers may come and go."""
        if time.monotonic() >= self._next_count:
            self._threads = sum(self._client.nthreads().values())
            self._next_count = time.monotonic() + _SECONDS_BETWEEN_COUNTS
        return TASKS_OF_A_THREAD * self._threads

    def submit(self, piece: bytes) -> None:
        """Start a task. If its worker dies, Dask gives it to another."""
        self._executor.submit(search_slice, self._job, piece).add_done_callback(self._ended.put)

    def receive(self, seconds: float) -> bytes | None:
        """A task's report, if one comes in time."""
        try:
            task = self._ended.get(timeout=seconds)
        except queue.Empty:
            return None
        if task.cancelled():
            raise ConnectionError("the cluster cancelled a task of the search, or was closed")
        return task.result()

    def close(self) -> None:
        """Withdraw the tasks that are still out."""
        if self._client.status == "running":
            self._executor.shutdown(wait=False)


def search_slice(job: bytes, piece: bytes) -> bytes:
    """A task, as a worker runs it."""
    return _prepared(job)(piece)


@functools.lru_cache(maxsize=4)
def _prepared(job: bytes) -> Callable[[bytes], bytes]:
    problem, options, optimizing = pickle.loads(job)
    if optimizing:
        return functools.partial(_core.optimize_slice, problem)
    return functools.partial(_core.solve_slice, problem, options)
