"""Cleans whole channels on threads, so the result is the library's and has no seams."""

import math
import os
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.pool import ThreadPool
from typing import TypeVar

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.cli import console

Result = TypeVar("Result")

_ALWAYS_AFFORDABLE_BYTES = 10**9
_LONG_SAMPLES = 4_000_000
_TRIAL_SHARE = 1 / 200


def map_channels(
    work: Callable[[int], Result],
    trial: Callable[[int], object],
    signals: Floats,
    threads: int | None,
) -> list[Result]:
    """`work(channel)` for each channel of `signals`, showing progress.

    A method cannot say how far it is, so a long recording's time is estimated from `trial(n)`,
    which cleans n samples for nothing.
    """
    length, count = signals.shape
    workers = min(threads or _cores(), count, affordable_threads(signals))
    results: dict[int, Result] = {}
    expected_end = 0.0

    def state() -> str:
        left_s = expected_end - time.monotonic()
        estimate = f", about {left_s:.0f} s left" if left_s >= 1 else ""
        return f", {len(results)} of {console.counted(count, 'channel')} done{estimate}"

    # Unlike concurrent.futures, this pool does not wait for its threads after an error or Ctrl-C.
    with console.progress("cleaning", state), ThreadPool(workers) as pool:
        if length >= _LONG_SAMPLES:
            expected_s = _seconds_a_channel(trial, length) * math.ceil(count / workers)
            expected_end = time.monotonic() + expected_s
        each = pool.imap_unordered if workers > 1 else map
        for channel, result in each(lambda i: (i, work(i)), range(count)):
            results[channel] = result
    return [results[channel] for channel in range(count)]


def affordable_threads(signals: Floats) -> int:
    """As many as keep the working copies within twice the recording's size, or 1 GB.

    `auto` holds two copies of a channel, and a third if there are gaps to bridge.
    """
    copies = 3 if np.isnan(signals.max()) else 2
    budget_bytes = max(2 * signals.nbytes, _ALWAYS_AFFORDABLE_BYTES)
    return max(budget_bytes // (copies * signals[:, 0].nbytes), 1)


def _seconds_a_channel(trial: Callable[[int], object], length: int) -> float:
    with suppress(ValueError):  # only the real run may decide that the input is bad
        trial(round(length * _TRIAL_SHARE))  # loads the compiled kernels
        started = time.monotonic()
        trial(round(length * _TRIAL_SHARE))
        return (time.monotonic() - started) / _TRIAL_SHARE
    return 0.0


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
