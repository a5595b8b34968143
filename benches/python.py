"""Measures what the Python package adds to a search. Run it where the package is installed."""

import statistics
import time
from typing import Any

import numpy as np

import boxwood as bw


def ring(x: Any) -> Any:
    return [x[0] ** 2 + x[1] ** 2 - 1, x[1] - np.exp(x[0]) + 1]


def broyden(x: Any) -> Any:
    padded = np.concatenate([[0.0], x, [0.0]])
    return (3 - 2 * x) * x - padded[:-2] - 2 * padded[2:] + 1


def overhead() -> float:
    """The seconds of a small solve that lie outside the search, with reading its result."""
    start = time.perf_counter()
    result = bw.roots(ring, [(-2, 2), (-2, 2)])
    assert len(result.x) == 2
    return time.perf_counter() - start - result.seconds


def tracing(equations: int) -> float:
    """The CPU seconds to trace and compile a system, and to start a search that has no time."""
    start = time.process_time()
    bw.roots(broyden, [(-100, 100)] * equations, timeout=0, threads=1)
    return time.process_time() - start


if __name__ == "__main__":
    median = statistics.median(overhead() for _ in range(1000))
    print(f"A small solve, beyond its search: {1000 * median:.2f} ms")
    for size in (1_000, 10_000, 100_000):
        print(f"Tracing {size:,} equations: {tracing(size):.2f} s")
