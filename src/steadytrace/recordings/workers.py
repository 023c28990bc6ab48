"""Worker processes. The standard pools hang or give up all their work if one worker is killed."""

import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

Work = Callable[[int], Any]
Fits = Callable[[int, Collection[int]], bool]

_TIDYING_S = 2.0  # for a stopped worker to remove its partial files


@dataclass(frozen=True, eq=False)
class _Worker:
    process: BaseProcess
    pipe: Connection


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def can_fork() -> bool:
    """Only on Linux is that safe, and the worker of a caller's own pool may have no children."""
    return sys.platform == "linux" and not multiprocessing.current_process().daemon


@contextmanager
def in_processes(
    work: Work, count: int, workers: int, fits: Fits = lambda *_: True
) -> Iterator[Iterator[tuple[int, Any]]]:
    """Run `work(0)` to `work(count - 1)` in other processes, which end with the block.

    Args:
        work: The function. Unless `can_fork()`, it must be one that can be pickled.
        count: The number of tasks.
        workers: The most tasks to run at once.
        fits: Whether a task may start beside those that are running. Alone, it always may.

    Yields:
        An iterator over each task's number and answer, as they finish. The answer is an exception
            if the task raised one, or if its worker was killed.
    """
    started: list[_Worker] = []

    def start() -> _Worker:
        context: Any = multiprocessing.get_context("fork" if can_fork() else "spawn")
        ours, theirs = context.Pipe()
        with theirs:
            process = context.Process(target=_serve, args=(work, theirs))
            process.start()
        started.append(_Worker(process, ours))
        return started[-1]

    try:
        # Started now, before the caller has a thread that shows progress.
        idle = [start() for _ in range(min(workers, count))]
        yield _answers(deque(range(count)), idle, start, fits)
    finally:
        for worker in started:
            worker.process.terminate()
        for worker in started:
            worker.process.join(_TIDYING_S)
            worker.process.kill()
            worker.process.join()
            worker.pipe.close()


def _answers(
    waiting: deque[int], idle: list[_Worker], start: Callable[[], _Worker], fits: Fits
) -> Iterator[tuple[int, Any]]:
    busy: dict[_Worker, int] = {}
    while waiting or busy:
        while waiting and idle and (not busy or fits(waiting[0], busy.values())):
            worker = idle.pop()
            busy[worker] = waiting.popleft()
            with suppress(ConnectionError):  # a dead worker is noticed below
                worker.pipe.send(busy[worker])
        ready = wait([worker.pipe for worker in busy])
        for worker in [worker for worker in busy if worker.pipe in ready]:
            task = busy.pop(worker)
            try:
                answer = worker.pipe.recv()
                idle.append(worker)
            except (EOFError, ConnectionError):
                answer = OSError("a worker was killed, likely for lack of memory; try --channel")
                idle += [start()] if waiting else []
            yield task, answer


def _serve(work: Work, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, and ends its workers
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that partial files are removed
    parent = multiprocessing.parent_process()
    assert parent
    with suppress(KeyboardInterrupt, EOFError, ConnectionError):
        while parent.sentinel not in wait([pipe, parent.sentinel]):
            task = pipe.recv()
            try:
                pipe.send(work(task))
            except Exception as error:
                pipe.send(error)
