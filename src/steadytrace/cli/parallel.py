"""Cleans whole channels side by side, so the result is the library's and has no seams."""

import math
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.pool import ThreadPool
from typing import Any, TypeVar

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.cli import console

Result = TypeVar("Result")
Work = Callable[[int], Any]

_ALWAYS_AFFORDABLE_BYTES = 10**9
_LONG_SAMPLES = 4_000_000
_TRIAL_SHARE = 1 / 200
_WORTH_FORKING_VALUES = 1_000_000


def map_channels(
    work: Callable[[int], Result],
    trial: Callable[[int], object],
    signals: Floats,
    threads: int | None,
) -> list[Result]:
    """`work(channel)` for each channel of `signals`, from `shared_columns`, showing progress.

    A method cannot say how far it is, so a long recording's time is estimated from `trial(n)`,
    which cleans n samples for nothing.
    """
    length, count = signals.shape
    workers = min(threads or _cores(), count, affordable_workers(signals))
    results: list[Result] = []
    expected_s = _seconds_a_channel(trial, length) if length >= _LONG_SAMPLES else 0.0
    expected_end = time.monotonic() + expected_s * math.ceil(count / workers)

    def state() -> str:
        left_s = expected_end - time.monotonic()
        estimate = f", about {left_s:.0f} s left" if left_s >= 1 else ""
        return f", {len(results)} of {console.counted(count, 'channel')} done{estimate}"

    # beatwise makes so many short NumPy calls that threads mostly wait for the GIL. Processes
    # need `fork` to share the recording, and only on Linux is that safe.
    large = signals.size >= _WORTH_FORKING_VALUES
    run = _in_processes if workers > 1 and large and sys.platform == "linux" else _on_threads
    with run(work, count, workers) as finished, console.progress("cleaning", state):
        results.extend(finished)
    return results


def affordable_workers(signals: Floats) -> int:
    """As many as keep the working copies within twice the recording's size, or 1 GB.

    `auto` holds two copies of a channel, and a third if there are gaps to bridge.
    """
    copies = 3 if np.isnan(signals.max()) else 2
    budget_bytes = max(2 * signals.nbytes, _ALWAYS_AFFORDABLE_BYTES)
    return max(budget_bytes // (copies * signals[:, 0].nbytes), 1)


@contextmanager
def _on_threads(work: Work, count: int, workers: int) -> Iterator[Iterator[Any]]:
    # Unlike concurrent.futures, this pool does not wait for its threads after an error or Ctrl-C.
    with ThreadPool(workers) as pool:
        yield (pool.imap if workers > 1 else map)(work, range(count))


@contextmanager
def _in_processes(work: Work, count: int, workers: int) -> Iterator[Iterator[Any]]:
    """One pipe for each worker, and no pool: a pool waits for ever on a worker that is killed."""
    fork = multiprocessing.get_context("fork")
    receivers = []
    with ExitStack() as cleanup:
        for first in range(workers):
            receiver, sender = fork.Pipe(duplex=False)
            channels = range(first, count, workers)
            process = fork.Process(target=_serve, args=(work, channels, receiver, sender))
            process.start()
            sender.close()
            cleanup.callback(process.join)
            cleanup.callback(process.kill)
            receivers.append(cleanup.enter_context(receiver))
        yield (_receive(receivers[channel % workers]) for channel in range(count))


def _serve(work: Work, channels: range, receiver: Connection, sender: Connection) -> None:
    receiver.close()  # so that sending fails, and this worker ends, if the parent is gone
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, and ends its workers
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with suppress(BrokenPipeError):
        try:
            for channel in channels:
                sender.send(work(channel))
        except Exception as error:
            sender.send(error)


def _receive(receiver: Connection) -> Any:
    try:
        answer = receiver.recv()
    except EOFError:
        raise OSError("a worker was killed, likely for lack of memory; try --channel") from None
    if isinstance(answer, Exception):
        raise answer
    return answer


def _seconds_a_channel(trial: Callable[[int], object], length: int) -> float:
    with suppress(ValueError):  # only the real run may decide that the input is bad
        trial(round(length * _TRIAL_SHARE))  # loads the compiled kernels
        started = time.monotonic()
        trial(round(length * _TRIAL_SHARE))
        return (time.monotonic() - started) / _TRIAL_SHARE
    return 0.0


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
