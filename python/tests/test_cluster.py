"""Searches on a real Dask cluster of two processes."""

import json
import math
import os
import re
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from distributed import Client, LocalCluster

import boxwood as bw

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")

BRIEF = {"task_seconds": 0.02}


def local_cluster(**options: Any) -> LocalCluster:
    return LocalCluster(
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        **options,
    )


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    with local_cluster(n_workers=2, processes=True) as cluster, Client(cluster) as client:
        yield client


def lattice(reach: int) -> bw.Model:
    """The roots are the points with integer coordinates up to `reach`."""
    bounds = f"[-{reach}.5, {reach}.5]"
    return bw.parse(f"sin(pi*(x + y)) = 0; sin(pi*y) = 0; x in {bounds}; y in {bounds}")


def assert_is_lattice(result: bw.Paving, reach: int) -> None:
    steps = range(-reach, reach + 1)
    points = np.array([(x, y) for x in steps for y in steps])
    assert result.status == "complete"
    assert result.boxes.shape == result.solutions.shape == (len(points), 2, 2)
    assert ((result.solutions[..., 0] <= points) & (points <= result.solutions[..., 1])).all()


def test_roots_are_those_of_one_machine(client: Client) -> None:
    result = lattice(12).solve(client=client, **BRIEF)
    assert_is_lattice(result, 12)
    assert result.verify()


def test_a_traced_function_and_a_region(client: Client) -> None:
    disc = bw.region(lambda x: x @ x <= 1, [(-2, 2)] * 2, eps=0.002, client=client, **BRIEF)
    lo, hi = disc.volume.lo, disc.volume.hi
    assert disc.status == "complete" and lo <= math.pi <= hi < lo + 0.02


def test_an_optimum_with_all_its_minimizers(client: Client, repository: Path) -> None:
    model = bw.load(repository / "models/optima/shubert.mbx")
    alone = model.optimize(minimizers=True)
    best = model.optimize(minimizers=True, client=client, task_seconds=0.002)
    assert best.success and best.lower <= -186.7309088310238 <= best.upper
    assert len(best.boxes) == len(alone.boxes) == 18
    assert best.verify()


def test_nothing_is_lost_with_a_worker(client: Client) -> None:
    pids = client.run(os.getpid)
    killed: list[int] = []

    def kill_a_busy_worker(progress: bw.Progress) -> None:
        if killed or not progress.solutions:
            return
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        if busy:
            killed.append(pids[busy[0]])
            os.kill(killed[0], signal.SIGKILL)

    result = lattice(70).solve(client=client, progress=kill_a_busy_worker, **BRIEF)
    assert killed
    assert_is_lattice(result, 70)
    client.wait_for_workers(2)
    assert killed[0] not in client.run(os.getpid).values()


def test_a_checkpoint_holds_the_boxes_that_are_out(client: Client) -> None:
    model, copies = lattice(50), []

    def copy_and_interrupt(progress: bw.Progress) -> None:
        if progress.solutions and json.loads(Path("run.json").read_text())["stats"]["splits"]:
            copies.append(Path("run.json").read_bytes())
            raise KeyboardInterrupt

    with pytest.raises(bw.Interrupted) as stop:
        model.solve(
            client=client,
            checkpoint="run.json",
            checkpoint_period=0.02,
            progress=copy_and_interrupt,
            **BRIEF,
        )
    assert stop.value.result.status == "interrupted"
    Path("copy.json").write_bytes(copies[0])
    assert_is_lattice(model.solve(resume="copy.json"), 50)
    assert_is_lattice(model.solve(resume=stop.value.result, client=client), 50)


def test_a_cluster_with_no_workers_keeps_to_the_time_limit_and_may_close() -> None:
    model = lattice(2)
    with local_cluster(n_workers=0) as cluster, Client(cluster, set_as_default=False) as client:
        late = model.solve(client=client, timeout=0.2)
        assert late.status == "timeout"
        with pytest.raises(ConnectionError):
            model.solve(client=client, progress=lambda _: client.close())
    assert_is_lattice(model.solve(resume=bw.partial_result()), 2)


def test_options_that_do_not_fit_are_refused(client: Client) -> None:
    model = lattice(1)
    with pytest.raises(TypeError, match=r"distributed\.Client"):
        model.solve(client="a name")  # type: ignore[arg-type]
    with pytest.raises(ValueError, match="threads"):
        model.solve(client=client, threads=2)
    with pytest.raises(ValueError, match="projection"):
        model.solve(client=client, project="x")
    with pytest.raises(ValueError, match="needs a client"):
        model.solve(task_seconds=1)


def test_the_example_in_the_manual(client: Client, repository: Path) -> None:
    page = (repository / "docs/clusters.md").read_text(encoding="utf-8")
    (example,) = [
        block
        for block in re.findall(r"```python\n(.*?)```", page, re.DOTALL)
        if "client=client" in block
    ]
    Path("models").symlink_to(repository / "models")
    names: dict[str, Any] = {"client": client}
    exec(example, names)
    assert names["result"].status == "complete" and names["best"].success
