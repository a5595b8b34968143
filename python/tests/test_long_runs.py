"""The GIL, progress, Ctrl-C and checkpoints, on searches that never end by themselves."""

import contextlib
import io
import os
import signal
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import boxwood as bw
from boxwood import _progress

Search = Callable[..., Any]
WEIGHTS = np.random.default_rng(1).uniform(-9, 9, (14, 14))


def tangle(x: Any) -> Any:
    return np.sin(WEIGHTS @ x) + np.cos(WEIGHTS.T @ x**2)


@pytest.fixture(params=["roots", "minimum", "projection"])
def endless(request: pytest.FixtureRequest) -> Search:
    """Its time limit only keeps a failing test from hanging."""
    solver, function, options = {
        "roots": (bw.roots, tangle, {}),
        "minimum": (bw.minimize, lambda x: tangle(x).sum(), {}),
        "projection": (bw.roots, lambda x: tangle(x)[:10], {"project": [0, 1], "eps": 1e-6}),
    }[request.param]
    return lambda **more: solver(function, [(-9, 9)] * 14, timeout=60, **options, **more)


class Enough(Exception):
    pass


def enough(progress: bw.Progress) -> None:
    raise Enough


def test_ctrl_c_leaves_the_partial_result(endless: Search) -> None:
    # Nothing in the search calls Python code, so this thread runs only if the GIL is released.
    def press() -> None:
        while not ended.wait(0.01):
            if Path("run.json").exists():
                return os.kill(os.getpid(), signal.SIGINT)

    ended = threading.Event()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Thread(target=press).start()
        with pytest.raises(KeyboardInterrupt) as raised:
            endless(checkpoint="run.json", checkpoint_period=0.05, progress=False)
    finally:
        ended.set()
        signal.signal(signal.SIGINT, previous)
    assert isinstance(raised.value, bw.Interrupted)
    result = raised.value.result
    assert result is bw.partial_result() and result.status == "interrupted"
    assert len(result.pending) and result.resume(timeout=0).status == "timeout"


def test_an_exception_from_progress_stops_the_search(endless: Search) -> None:
    with pytest.raises(Enough):
        endless(progress=enough, checkpoint="run.json")
    assert np.array_equal(bw.load_result("run.json").boxes, bw.partial_result().boxes)


class Terminal(io.StringIO):
    """One whose user has had enough after two lines."""

    def isatty(self) -> bool:
        return True

    def flush(self) -> None:
        if self.getvalue().count("\r") == 2:
            raise Enough


def test_a_terminal_shows_one_line_that_is_wiped(endless: Search) -> None:
    assert not _progress.is_watched()
    with contextlib.redirect_stderr(Terminal()) as terminal, pytest.raises(Enough):
        endless()
    _, first, second, blank, end = terminal.getvalue().split("\r")
    assert "splits  0:" in first and "splits  0:" in second
    assert blank.isspace() and len(blank) >= len(second.rstrip()) and end == ""


def test_progress_in_words() -> None:
    assert str(bw.Progress(61, 999, None, 0, 1, 1.5)) == "[1, 1.5]  gap 5.0e-01  999 splits  1:01"
    assert " 99.9%  2 proved  1,000 splits" in str(bw.Progress(1, 1000, 0.99999, 2))


def test_a_failed_checkpoint_does_not_lose_the_result() -> None:
    def remove_folder(progress: bw.Progress) -> None:
        Path("folder").rmdir()
        raise KeyboardInterrupt

    Path("folder").mkdir()
    with pytest.warns(UserWarning, match="no checkpoint"), pytest.raises(bw.Interrupted):
        bw.roots(tangle, [(-9, 9)] * 14, timeout=60, checkpoint="folder/a", progress=remove_folder)
