"""Cleans whole channels on threads, so the result is the library's and has no seams."""

import math
import os
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.pool import ThreadPool
from typing import TypeVar

from steadytrace.cli import console

Result = TypeVar("Result")

_SAMPLES_AT_ONCE = 64_000_000  # two day-long channels; more threads would only cost memory
_LONG_SAMPLES = 4_000_000
_TRIAL_SHARE = 1 / 200


def map_channels(
    work: Callable[[int], Result],
    trial: Callable[[int], object],
    shape: tuple[int, ...],
    threads: int | None,
) -> list[Result]:
    """`work(channel)` for each channel of samples × channels, showing progress.

    A method cannot say how far it is, so a long recording's time is estimated from `trial(n)`,
    which cleans n samples for nothing.
    """
    length, count = shape
    workers = min(threads or _cores(), count, max(_SAMPLES_AT_ONCE // length, 2))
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
        for channel, result in pool.imap_unordered(lambda i: (i, work(i)), range(count)):
            results[channel] = result
    return [results[channel] for channel in range(count)]


def _seconds_a_channel(trial: Callable[[int], object], length: int) -> float:
    with suppress(ValueError):  # only the real run may decide that the input is bad
        trial(round(length * _TRIAL_SHARE))  # loads the compiled kernels
        started = time.monotonic()
        trial(round(length * _TRIAL_SHARE))
        return (time.monotonic() - started) / _TRIAL_SHARE
    return 0.0


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
