"""Cleans whole channels side by side, so the result is the library's and has no seams."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.pool import ThreadPool
from typing import Any, TypeVar

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.assembly import counted
from steadytrace.recordings.progress import Progress, silent
from steadytrace.recordings.workers import Work, can_fork, cores, in_processes

Result = TypeVar("Result")

_ALWAYS_AFFORDABLE_BYTES = 10**9
_LONG_SAMPLES = 4_000_000
_TRIAL_SHARE = 1 / 200
_WORTH_FORKING_VALUES = 1_000_000


def map_channels(
    work: Callable[[int], Result],
    trial: Callable[[int], object],
    signals: Floats,
    jobs: int | None,
    progress: Progress = silent,
) -> list[Result]:
    """Return `work(channel)` for each channel.

    Args:
        work: Cleans the channel at a position.
        trial: Cleans so many samples for nothing. A method cannot say how far it is, so a long
            recording's time is estimated from this.
        signals: The samples × channels, from `shared_columns`.
        jobs: The most channels to clean at once, or None for one on each core.
        progress: Shows how far the work has come.
    """
    length, count = signals.shape
    workers = min(jobs or cores(), count, affordable_workers(signals))
    results: dict[int, Result] = {}
    expected_s = _seconds_a_channel(trial, length) if length >= _LONG_SAMPLES else 0.0
    expected_end = time.monotonic() + expected_s * math.ceil(count / workers)

    def state() -> str:
        left_s = expected_end - time.monotonic()
        estimate = f", about {left_s:.0f} s left" if left_s >= 1 else ""
        return f", {len(results)} of {counted(count, 'channel')} done{estimate}"

    # beatwise makes so many short NumPy calls that threads mostly wait for the GIL. Processes
    # need `fork` to share the recording.
    is_large = signals.size >= _WORTH_FORKING_VALUES
    run = in_processes if workers > 1 and is_large and can_fork() else _on_threads
    with run(work, count, workers) as finished, progress("cleaning", state):
        for channel, answer in finished:
            if isinstance(answer, Exception):
                raise answer
            results[channel] = answer
    return [results[channel] for channel in range(count)]


def affordable_workers(signals: Floats) -> int:
    """As many as keep the working copies within twice the recording's size, or 1 GB.

    `auto` holds two copies of a channel, and a third if there are gaps to bridge.
    """
    copies = 3 if np.isnan(signals.max()) else 2
    budget_bytes = max(2 * signals.nbytes, _ALWAYS_AFFORDABLE_BYTES)
    return max(budget_bytes // (copies * signals[:, 0].nbytes), 1)


@contextmanager
def _on_threads(work: Work, count: int, workers: int) -> Iterator[Iterator[tuple[int, Any]]]:
    # Unlike concurrent.futures, this pool does not wait for its threads after an error or Ctrl-C.
    with ThreadPool(workers) as pool:
        yield enumerate((pool.imap if workers > 1 else map)(work, range(count)))


def _seconds_a_channel(trial: Callable[[int], object], length: int) -> float:
    with suppress(ValueError):  # only the real run may decide that the input is bad
        trial(round(length * _TRIAL_SHARE))  # loads the compiled kernels
        started = time.monotonic()
        trial(round(length * _TRIAL_SHARE))
        return (time.monotonic() - started) / _TRIAL_SHARE
    return 0.0
