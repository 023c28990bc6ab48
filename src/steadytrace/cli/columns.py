"""Copies of a recording's columns, kept where a day-long file can afford them."""

import mmap
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from steadytrace.arrays import Floats

_MOST_SPARE_BYTES = 50_000_000  # in memory; a larger copy goes to disk


def shared_columns(signals: Floats, columns: Sequence[int]) -> Floats:
    """A copy of the columns, each contiguous, that forked workers can clean in place."""
    memory = mmap.mmap(-1, 8 * len(signals) * len(columns))
    rows = np.frombuffer(memory).reshape(len(columns), len(signals))
    for row, column in zip(rows, columns, strict=True):
        row[:] = signals[:, column]
    return rows.T


def spare_columns(signals: Floats, columns: Sequence[int], folder: Path) -> Floats:
    """A copy of the columns. A large one takes no memory until it is read.

    It lies in a nameless file in `folder`, and not in the system's temporary folder, which is
    often held in memory.
    """
    if 8 * len(signals) * len(columns) <= _MOST_SPARE_BYTES:
        return signals[:, list(columns)]
    with tempfile.TemporaryFile(dir=folder) as file:
        for column in columns:
            file.write(np.ascontiguousarray(signals[:, column]).data)
        file.flush()
        memory = mmap.mmap(file.fileno(), 0)
    return np.frombuffer(memory).reshape(len(columns), len(signals)).T


@contextmanager
def gathered(signals: Floats, columns: Sequence[int], folder: Path) -> Iterator[Floats]:
    """Two or more rising columns as one array, whose changes reach `signals`."""
    steps = set(np.diff(columns).tolist())
    if len(steps) == 1:  # evenly spaced, so a view will do
        yield signals[:, columns[0] : columns[-1] + 1 : steps.pop()]
        return
    copy = spare_columns(signals, columns, folder)
    yield copy
    for column, samples in zip(columns, copy.T, strict=True):
        signals[:, column] = samples
