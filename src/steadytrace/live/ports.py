"""What a source and sink of live rows must do, and the loop that runs a stream between them."""

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Protocol

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io import vocabulary
from steadytrace.io.labels import split_unit
from steadytrace.io.recording import Recording, Role
from steadytrace.io.roles import role_of
from steadytrace.live.stream import Stream
from steadytrace.outcome import Cleaned


class Port(Protocol):
    """Reads rows, and writes them once they are cleaned."""

    def layout(self, fs: float) -> Recording:
        """Wait until the columns are known, and describe them."""

    def begin(self, chosen: Sequence[int], sensors: Sequence[int]) -> None:
        """Get ready to write the `chosen` columns. Those and the `sensors` are all that is used."""

    def read(self) -> Floats | None:
        """Wait for more rows, and return them, or None at the end."""

    def write(self, part: Cleaned) -> None:
        """Send on the next part, which has a column for each chosen one."""


def layout_of(labels: Sequence[str], first: Floats, fs: float) -> Recording:
    """Describe columns by their labels and their first row, so that flags can pick among them."""
    names, units = ([split_unit(label)[k] for label in labels] for k in (0, 1))
    roles: list[Role] = [
        "clock" if vocabulary.TIME.occurs_in(name) else role_of(name, unit, first[k : k + 1])
        for k, (name, unit) in enumerate(zip(names, units, strict=True))
    ]
    return Recording(first[None], fs, names, units, "live", roles, list(range(len(names))))


def relay(
    port: Port,
    stream: Stream,
    chosen: Sequence[int],
    sensors: Sequence[int],
    watch: Callable[[Cleaned], None],
) -> None:
    """Clean all that a port gives, and show each part to `watch`.

    However that ends, what is held is flushed before the error is passed on.
    """

    def hand_on(part: Cleaned) -> None:
        if part.signal.ndim == 2:  # a stream that never had a row has no columns
            watch(part)
            port.write(part)

    port.begin(chosen, sensors)
    with _interruptible_waits() as wait:
        try:
            while (rows := wait(port.read)) is not None:
                rows[np.isinf(rows)] = np.nan
                hand_on(stream.push(rows[:, chosen], rows[:, sensors] if sensors else None))
        finally:
            hand_on(stream.flush())


@contextmanager
def _interruptible_waits() -> Iterator[Callable[[Callable[[], Any]], Any]]:
    """Put off Ctrl-C and `kill` until the next wait, so that no hop is left half done."""
    is_waiting = is_interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal is_interrupted
        if is_waiting or is_interrupted:  # the second time, nothing is waited for
            raise KeyboardInterrupt
        is_interrupted = True

    def wait(read: Callable[[], Any]) -> Any:
        nonlocal is_waiting
        try:
            is_waiting = True
            if is_interrupted:
                raise KeyboardInterrupt
            return read()
        finally:
            is_waiting = False

    is_main = threading.current_thread() is threading.main_thread()
    usual = signal.default_int_handler
    numbers = [n for n in signal.valid_signals() if is_main and signal.getsignal(n) is usual]
    for number in numbers:
        signal.signal(number, interrupt)
    try:
        yield wait
    finally:
        for number in numbers:
            signal.signal(number, usual)
