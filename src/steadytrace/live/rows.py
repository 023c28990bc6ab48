"""Rows of text, as a serial port gives them. They are written back with their signals cleaned."""

import codecs
import io
import math
from collections import deque
from collections.abc import Callable, Sequence
from typing import TextIO

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.recording import Recording
from steadytrace.live.ports import layout_of
from steadytrace.outcome import Cleaned

_DELIMITERS = ("\t", ";", ",")  # with none of them, spaces part the cells
_LONGEST_LINE = 65536  # characters; a source that never ends a line must not fill the memory
_MOST_SKIPPED = 1000  # lines before the first row
_TOLD_ROWS = 3  # so many bad rows get a notice each, and then only the 10th, the 100th and so on


class RowPort:
    """Reads lines as they come. A bad row is a gap, so that the rows after it keep their time.

    The table starts where two lines in a row have as many cells, which passes over a board's
    greeting and a row that was joined halfway. If the first has no number, it names the columns.
    """

    def __init__(
        self, source: io.BufferedIOBase, sink: TextIO, tell: Callable[[str], None]
    ) -> None:
        self._source, self._sink, self._tell = source, sink, tell
        decoder = codecs.getincrementaldecoder("utf-8-sig")("replace")
        self._decoder = io.IncrementalNewlineDecoder(decoder, translate=True)
        self._unended = ""
        self._lines: list[str] = []  # read, but not yet parsed
        self._held: deque[list[str]] = deque()  # the cells of rows that are not yet cleaned
        self._delimiter: str | None = None
        self._header: str | None = None
        self._width = self._rows = 0
        self._chosen: Sequence[int] = ()
        self._used: list[int] = []
        self.bad_rows = 0

    def layout(self, fs: float) -> Recording:
        """Wait until the columns are known, and describe them."""
        skipped = 0
        while True:
            while len(self._lines) < 2 and self._read_lines():
                pass
            if not self._lines or skipped > _MOST_SKIPPED:
                raise ValueError(
                    "standard input holds no rows of numbers; check the port's speed, or try "
                    "`steadytrace example --live | steadytrace live --fs 360`"
                )
            lines = self._lines[:2]
            self._delimiter = next((d for d in _DELIMITERS if d in lines[-1]), None)
            first, second = (line.split(self._delimiter) for line in (lines[0], lines[-1]))
            if len(second) == 1 and not any(map(_is_number, first)) and lines[0].strip():
                first = [lines[0]]  # the name of a lone column may hold spaces
            numbers = np.array([_number(cell) for cell in second])
            if len(first) == len(second) and np.isfinite(numbers).any():
                break
            skipped += 1
            del self._lines[0]
        if skipped:
            self._tell(f"lines passed over before the first row: {skipped}")
        self._width, labels = len(first), [f"column {k}" for k in range(len(first))]
        if not any(map(_is_number, first)):
            self._header, labels = self._lines.pop(0), [cell.strip(' "') for cell in first]
        return layout_of(labels, numbers, fs)

    def begin(self, chosen: Sequence[int], sensors: Sequence[int]) -> None:
        """Write the header, if there is one."""
        self._chosen, self._used = chosen, [*chosen, *sensors]
        if self._header is not None:
            self._send([self._header])

    def read(self) -> Floats | None:
        """Wait for more rows, and return them, or None at the end."""
        if not self._lines and not self._read_lines():
            return None
        lines, self._lines = self._lines, []
        rows = np.full((len(lines), self._width), np.nan)
        for row, line in zip(rows, lines, strict=True):
            cells = line.split(self._delimiter)
            self._rows += 1
            if len(cells) != self._width:
                cells = ["nan"] * self._width
                self._complain(line)
            elif not all(_is_number(cells[k]) for k in self._used):
                self._complain(line)
            row[self._used] = [_number(cells[k]) for k in self._used]
            self._held.append(cells)
        return rows

    def write(self, part: Cleaned) -> None:
        """Write the next rows, with the other columns as they came."""
        lines = []
        for values in part.signal.tolist():
            cells = self._held.popleft()
            for column, value in zip(self._chosen, values, strict=True):
                cells[column] = f"{value:.9g}"
            lines.append((self._delimiter or " ").join(cells))
        self._send(lines)

    def _send(self, lines: list[str]) -> None:
        if lines:
            self._sink.write("\n".join(lines) + "\n")
            self._sink.flush()

    def _read_lines(self) -> bool:
        """Wait for some input, and say whether there was any."""
        data = self._source.read1(_LONGEST_LINE)
        *lines, self._unended = (self._unended + self._decoder.decode(data, not data)).split("\n")
        if self._unended and (not data or len(self._unended) > _LONGEST_LINE):
            lines, self._unended = [*lines, self._unended], ""
        self._lines += [line for line in lines if not line.startswith("#")]
        return bool(data or lines)

    def _complain(self, line: str) -> None:
        self.bad_rows += 1
        if self.bad_rows <= _TOLD_ROWS or math.log10(self.bad_rows).is_integer():
            self._tell(f"row {self._rows} is a gap, as it cannot be read: {line[:40]!r}")


def _is_number(cell: str) -> bool:
    """Whether the cell is a finite number, or says "nan" for a missing one."""
    try:
        return not math.isinf(float(cell))
    except ValueError:
        return False


def _number(cell: str) -> float:
    return float(cell) if _is_number(cell) else math.nan
