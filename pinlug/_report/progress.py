"""Showing the progress of a long job on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from fe._progress import Progress

_SILENT_FOR = 2.0  # seconds
_EVERY = {True: 0.2, False: 10.0}  # seconds, on a terminal and in a log


@contextmanager
def progress_line(shown: bool = True) -> Iterator[Progress]:
    """Yield a callback that rewrites one line on a terminal, or now and then adds one to a log."""
    terminal, start = sys.stderr.isatty(), time.monotonic()
    due, width = start + _SILENT_FOR, 0

    def report(stage: str, done: float) -> None:
        nonlocal due, width
        if shown and (now := time.monotonic()) >= due:
            line = f"[{now - start:4.0f} s] {stage[:60]}{f' {done:.0%}' if done else ''}"
            print(line.ljust(width), end="\r" if terminal else "\n", file=sys.stderr, flush=True)
            due, width = now + _EVERY[terminal], len(line) if terminal else 0

    try:
        yield report
    finally:
        if width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)
