"""Works out how long a search would take on many workers, on one core.

    python benches/cluster/scaling.py models/hard/katsura12.mbx 1 100 1000

First it measures what a task costs the client and the scheduler of a real local cluster. Then the
real coordinator runs the real tasks one after another. Each is timed in CPU seconds, and its report
is held back until a simulated clock says that it would have come.
"""

import argparse
import heapq
import pickle
import statistics
import time
from typing import Any

from distributed import Client, LocalCluster

import boxwood as bw
from boxwood import _core
from boxwood._cluster import TASKS_OF_A_THREAD, Cluster, search_slice
from boxwood._options import check


class Counting(Cluster):
    """A real cluster, which counts its tasks."""

    tasks = 0

    def submit(self, piece: bytes) -> None:
        self.tasks += 1
        super().submit(piece)


def cost_of_a_task(problem: _core.Problem, options: dict[str, Any]) -> float:
    """The CPU seconds of this process, which is both client and scheduler, for each tiny task."""
    local = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with local, Client(local) as client:
        cluster, start = Counting(client, problem, options, False), time.process_time()
        _core.solve(problem, options | {"client": cluster, "task_seconds": 0.0, "timeout": 10.0})
        seconds = time.process_time() - start
        cluster.close()
    return seconds / cluster.tasks


class Simulated:
    """Workers of one thread each, behind a scheduler that handles one task at a time."""

    def __init__(self, job: bytes, workers: int, cost: float) -> None:
        self.job, self.cost = job, cost
        self.failure: BaseException | None = None
        self.now = 0.0
        self.free = [0.0] * workers
        self.out: list[tuple[float, bytes]] = []
        self.sizes: list[float] = []

    def capacity(self) -> int:
        return TASKS_OF_A_THREAD * len(self.free)

    def submit(self, piece: bytes) -> None:
        start = time.thread_time()
        report = search_slice(self.job, piece)
        self.sizes.append(time.thread_time() - start)
        self.now += self.cost / 2
        # A worker is taken to pay as much for a task as the scheduler does.
        end = max(self.free[0], self.now) + self.cost + self.sizes[-1]
        heapq.heapreplace(self.free, end)
        heapq.heappush(self.out, (end, report))

    def receive(self, seconds: float) -> bytes:
        end, report = heapq.heappop(self.out)
        self.now = max(self.now, end) + self.cost / 2
        return report


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("workers", type=int, nargs="+")
    parser.add_argument("--task-seconds", type=float, default=1.0)
    arguments = parser.parse_args()
    problem = bw.load(arguments.model)._problem()
    options = check(bw.SolveOptions, {}, problem.names())
    job = pickle.dumps((problem, options, False))

    cost = cost_of_a_task(problem, options)
    print(f"a task costs the client and the scheduler {1000 * cost:.1f} ms")
    print("workers  seconds  CPU seconds  splits  tasks  median task  longest task")
    for workers in arguments.workers:
        run = Simulated(job, workers, cost)
        chosen = {"client": run, "task_seconds": arguments.task_seconds}
        answer, raised, _ = _core.solve(problem, options | chosen)
        if failure := raised or run.failure:
            raise failure
        print(
            f"{workers:7} {run.now:8.1f} {sum(run.sizes):12.1f} {answer.splits:7} "
            f"{len(run.sizes):6} {statistics.median(run.sizes):12.3f} {max(run.sizes):13.3f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
