"""How far a run has come, and the line that shows it."""

import math
import shutil
import sys
from typing import NamedTuple

from . import _core

# A shorter run shows nothing.
_PATIENCE = 0.5


class Progress(NamedTuple):
    """What a `progress` function gets, about ten times a second."""

    seconds: float
    splits: int
    #: The share of the search that is finished, from 0 to 1. An optimisation has none.
    done: float | None
    #: The solutions that are proved so far.
    solutions: int
    #: The bounds on the optimum so far.
    lower: float = -math.inf
    upper: float = math.inf

    def __str__(self) -> str:
        minutes, seconds = divmod(int(self.seconds), 60)
        cost = f"{self.splits:,} splits  {minutes}:{seconds:02}"
        if self.done is None:
            bounds = _core.format_interval(self.lower, self.upper, 8)
            return f"{bounds}  gap {self.upper - self.lower:.1e}  {cost}"
        # Rounded down, so that 100% means finished.
        bar, percent = "#" * int(16 * self.done), int(1000 * self.done) / 10
        return f"[{bar:16}] {percent:5.1f}%  {self.solutions:,} proved  {cost}"


def is_watched() -> bool:
    """Whether standard error is a terminal or a notebook."""
    stream = sys.stderr
    is_notebook = type(stream).__module__.partition(".")[0] == "ipykernel"
    return is_notebook or (hasattr(stream, "isatty") and not stream.closed and stream.isatty())


class Line:
    """One line on standard error, which each call rewrites."""

    def __init__(self) -> None:
        self._width = 0

    def __call__(self, progress: Progress) -> None:
        if progress.seconds >= _PATIENCE:
            text = str(progress)[: shutil.get_terminal_size().columns - 1]
            self._width = max(self._width, len(text))
            self._write(f"\r{text:{self._width}}")

    def wipe(self) -> None:
        """Leave nothing behind."""
        if self._width:
            self._write(f"\r{'':{self._width}}\r")

    def _write(self, text: str) -> None:
        try:
            print(text, end="", file=sys.stderr, flush=True)
        except (OSError, ValueError):
            # The run is worth finishing without its terminal.
            self._width = 0
