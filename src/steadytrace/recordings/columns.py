"""Copies of a recording's columns, kept where a day-long file can afford them."""

import mmap
import tempfile
import weakref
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


class Recorded:
    """A copy of samples × channels. A large one takes memory only while it is being read.

    It then lies in a nameless file in `folder`. The output's folder is a better place than the
    system's temporary one, which is taken for None, as that is often held in memory.
    """

    def __init__(
        self, signals: Floats, folder: Path | None, columns: Sequence[int] | None = None
    ) -> None:
        columns = range(signals.shape[1]) if columns is None else columns
        self.folder = folder
        self._shape = (len(columns), len(signals))
        self._small: Floats | None = None
        if 8 * len(signals) * len(columns) <= _MOST_SPARE_BYTES:
            self._small = signals[:, list(columns)]
            return
        self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115 (lives as long as this)
        weakref.finalize(self, self._file.close)
        for column in columns:
            self._file.write(np.ascontiguousarray(signals[:, column]).data)
        self._file.flush()

    def load(self) -> Floats:
        """The samples × channels. What was read of them is given back when the array is dropped."""
        if self._small is not None:
            return self._small
        return np.frombuffer(mmap.mmap(self._file.fileno(), 0)).reshape(self._shape).T


@contextmanager
def gathered(signals: Floats, columns: Sequence[int], folder: Path | None) -> Iterator[Floats]:
    """Two or more rising columns as one array, whose changes reach `signals`."""
    steps = set(np.diff(columns).tolist())
    if len(steps) == 1:  # evenly spaced, so a view will do
        yield signals[:, columns[0] : columns[-1] + 1 : steps.pop()]
        return
    copy = Recorded(signals, folder, columns).load()
    yield copy
    for column, samples in zip(columns, copy.T, strict=True):
        signals[:, column] = samples
