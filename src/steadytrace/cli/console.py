"""Results go to standard output; notices, errors and progress to standard error."""

from __future__ import annotations

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from steadytrace.io.recording import Recording

_QUIET_S = 2.0  # work that ends sooner shows no progress
_TERMINAL_EVERY_S = 0.5
_LOG_EVERY_S = 10.0


def say(line: str = "") -> None:
    _print(line, sys.stdout)


def notice(line: str) -> None:
    _print(f"notice: {line}", sys.stderr)


def error(line: str) -> None:
    _print(f"steadytrace: error: {line}", sys.stderr)


def table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        say("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def duration(seconds: float) -> str:
    if seconds < 600:
        return f"{seconds:.4g} s"
    return f"{seconds / 60:.1f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(share: float) -> str:
    """Rounded down, so that 100% means all."""
    return f"{math.floor(round(1000 * share, 6)) / 10:g}%"


def headline(path: Path | None, recording: Recording) -> str:
    length = len(recording.signals)
    return (
        f"{path}: {counted(length, 'sample')} ({duration(length / recording.fs)}) "
        f"at {recording.fs:.8g} Hz, from {recording.fs_source}"
    )


@contextmanager
def progress(stage: str, state: Callable[[], str] = str) -> Iterator[None]:
    """While slow work runs, keep showing its stage, the time taken and its `state`."""
    stream, started, finished = sys.stderr, time.monotonic(), threading.Event()
    terminal = stream.isatty()

    def report() -> None:
        wait_s, width = _QUIET_S, 0
        while not finished.wait(wait_s):
            line = f"{stage}: {time.monotonic() - started:.0f} s{state()}".ljust(width)
            print(line, end="\r" if terminal else "\n", file=stream, flush=True)
            wait_s, width = (_TERMINAL_EVERY_S, len(line)) if terminal else (_LOG_EVERY_S, 0)
        if width:
            print(" " * width, end="\r", file=stream, flush=True)

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield
    finally:
        finished.set()
        reporter.join()


def _print(line: str, stream: TextIO) -> None:
    """One line, with no control character from a file and none that the stream cannot encode."""
    shown = "".join(letter if letter.isprintable() else " " for letter in line)
    encoding = stream.encoding or "utf-8"
    print(shown.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
