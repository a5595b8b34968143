"""Times a model on one thread, and then on a local Dask cluster.

python benches/cluster/speedup.py models/hard/katsura12.mbx --workers 2
"""

import argparse
import time
from typing import Any

from distributed import Client, LocalCluster

import boxwood as bw


def timed(title: str, model: bw.Model, **options: Any) -> tuple[float, bw.Paving]:
    """Solve the model, and print what that took."""
    start = time.perf_counter()
    result = model.solve(progress=False, **options)
    seconds = time.perf_counter() - start
    roots = len(result.solutions)
    print(f"{title}: {seconds:.1f} s, {result.splits} splits, {roots} roots", flush=True)
    return seconds, result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("--workers", type=int, default=2)
    arguments = parser.parse_args()
    model = bw.load(arguments.model)

    alone, expected = timed("one thread", model, threads=1)
    cluster = LocalCluster(
        n_workers=arguments.workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        shared, found = timed(f"{arguments.workers} workers", model, client=client)

    a, b = expected.solutions, found.solutions
    if a.shape != b.shape or ((a[..., 0] > b[..., 1]) | (b[..., 0] > a[..., 1])).any():
        raise SystemExit("the two runs have different roots")
    print(f"speed-up: {alone / shared:.2f}")


if __name__ == "__main__":
    main()
