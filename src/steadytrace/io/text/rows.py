"""Parse the rows of a table, a batch at a time.

A C parser takes every batch that is regular. Any other is read line by line, which allows
what people and devices leave in files and keeps count of it.
"""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io import vocabulary
from steadytrace.io.limits import check_shape
from steadytrace.io.text.cells import is_comment, is_missing, split
from steadytrace.io.text.layout import Layout
from steadytrace.io.text.numerals import DecimalMarks, is_number, parse_number
from steadytrace.io.text.regular import parse_regular, text_cells
from steadytrace.io.text.stamps import STAMP_DTYPE, is_stamp, parse_stamps
from steadytrace.io.text.words import Words

_FEW_LINES = 1000
_LARGE_CELLS = 1_000_000
_LINES_KEPT = 200  # of each interruption, to look for a new header in
_BLANKS_FOR_A_GAP = 3


@dataclass
class Tally:
    """How many lines had some flaw, and the first of them."""

    count: int = 0
    first_line: int = 0
    example: str = ""

    def add(self, line: int, example: str = "", count: int = 1) -> None:
        if count and not self.count:
            self.first_line, self.example = line, example
        self.count += count


@dataclass
class Interruption:
    """Lines of text among or below the rows."""

    row: int  # the row that follows
    line: int
    lines: list[str] = field(default_factory=list)


class Rows:
    """The values parsed so far, and all that was odd about them."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.count = 0
        self.marks = DecimalMarks(layout.shape.delimiter)
        self.interruptions: list[Interruption] = []
        self.bad_cells, self.bad_rows, self.text_lines = Tally(), Tally(), Tally()
        self.skipped_blanks, self.empty_rows, self.comments = Tally(), Tally(), Tally()
        self.words: dict[int, Words] = defaultdict(Words)  # by column number
        self._text_columns = [i for i, f in enumerate(layout.fields) if f.kind == "text"]
        self._fields = {i: f for i, f in enumerate(layout.fields) if f.kind != "text"}
        self._lead = next(i for i, f in self._fields.items() if f.kind != "missing")
        self._buffers = {number: bytearray() for number in self._fields}  # grow without a copy
        self._line = layout.start  # the number of the last line read
        self._blanks = self._empties = 0  # held back, because those at the end do not count

    def columns(self) -> dict[int, Floats]:
        """Hands over the values, by column number."""
        return {number: np.frombuffer(self._buffers.pop(number)) for number in self._fields}

    def add(self, lines: list[str]) -> None:
        lines = self.layout.unwrap(lines)
        if not self.count:
            self._learn_marks([split(line, self.layout.shape.delimiter) for line in lines[:500]])
        self._add(lines)

    def _add(self, lines: list[str]) -> None:
        columns = None if self._blanks or self._empties else self._parse_regular(lines)
        if columns is not None:
            if numbers := [n for n in self._text_columns if not self.words[n].is_full]:
                found = text_cells(lines, self.layout.shape.delimiter, numbers)
                for number, cells in zip(numbers, found, strict=True):
                    self.words[number].add(self.count, cells)
            self._line += len(lines)
            self.count += len(lines)
        elif len(lines) > _FEW_LINES:  # one odd line should not slow the whole batch
            for start in range(0, len(lines), _FEW_LINES):
                self._add(lines[start : start + _FEW_LINES])
            return
        else:
            columns = self._parse_irregular(lines)
        check_shape(self.count, len(columns))
        for number, values in columns.items():
            self._buffers[number] += np.where(np.isinf(values), np.nan, values).tobytes()

    def _learn_marks(self, rows: list[list[str]]) -> None:
        self.marks.learn(
            {
                number: [own.bare(row[number]) for row in rows if number < len(row)]
                for number, own in self._fields.items()
                if own.kind != "stamp" and number not in self.marks.by_column
            }
        )

    def _parse_regular(self, lines: list[str]) -> dict[int, Floats] | None:
        fields = self.layout.fields[: self.layout.usual_cells]
        columns = parse_regular(
            lines,
            self.layout.shape.delimiter,
            [own.kind for own in fields],
            set(self.marks.by_column.values()),
            is_large=self.count * len(fields) > _LARGE_CELLS and len(lines) > _FEW_LINES,
        )
        nothing = np.full(len(lines), np.nan)
        return columns and {number: columns.get(number, nothing) for number in self._fields}

    def _parse_irregular(self, lines: list[str]) -> dict[int, Floats]:
        split_lines = [split(line, self.layout.shape.delimiter) for line in lines]
        self._learn_marks(split_lines)
        nothing = [b"" if own.kind == "stamp" else math.nan for own in self._fields.values()]
        rows: list[list[float | bytes]] = []
        for line, cells in zip(lines, split_lines, strict=True):
            self._line += 1
            if not line.strip():
                self._blanks += 1
            elif not any(cells) and len(cells) > 1:
                self._empties += 1
            elif self._is_text(line, cells):
                self._interrupt(line, self.count + len(rows))
            else:
                rows += [nothing] * self._missing_before(self.count + len(rows))
                rows.append(self._parse_row(cells, self.count + len(rows)) or nothing)
        self.count += len(rows)
        return {
            number: parse_stamps(np.array(cells, STAMP_DTYPE))
            if own.kind == "stamp"
            else np.array(cells, float)
            for (number, own), cells in zip(
                self._fields.items(), zip(*rows, strict=True), strict=False
            )
        }

    def _is_text(self, line: str, cells: list[str]) -> bool:
        if is_comment(line):
            return True
        if len(cells) <= self._lead:
            return not any(map(is_number, cells))
        cell = self._fields[self._lead].bare(cells[self._lead])
        if is_number(cell) or is_stamp(cell):
            return False
        if is_missing(cell):  # a row of names may start with an empty cell
            words = [c for c in cells if not is_missing(c)]
            return bool(words) and not any(re.search(r"(?<![^\W\d])\d", word) for word in words)
        return not re.fullmatch(r"[-+.,\d\s()']*\d[-+.,\d\s()'eE]*", cell)

    def _interrupt(self, line: str, row: int) -> None:
        self._blanks = self._empties = 0
        if not self.interruptions or self.interruptions[-1].row != row:
            self.interruptions.append(Interruption(row, self._line))
        if len(self.interruptions[-1].lines) < _LINES_KEPT:
            self.interruptions[-1].lines.append(line)
        (self.comments if is_comment(line) else self.text_lines).add(self._line)

    def _missing_before(self, row: int) -> int:
        """How many of the empty lines just passed stand for missing samples."""
        blanks, empties = self._blanks, self._empties
        self._blanks = self._empties = 0
        if not blanks + empties or (self.interruptions and self.interruptions[-1].row == row):
            return 0
        first = self._line - blanks - empties
        if self.layout.usual_cells == 1 and blanks >= _BLANKS_FOR_A_GAP:
            blanks, empties = 0, empties + blanks
        self.skipped_blanks.add(first, count=blanks)
        self.empty_rows.add(first, count=empties)
        return empties

    def _parse_row(self, cells: list[str], row: int) -> list[float | bytes] | None:
        width = len(self.layout.fields)
        ends_in_text = self.layout.fields[-1].kind == "text"
        surplus = len(cells) > width and is_number(cells[width]) and not ends_in_text
        if surplus or len(cells) < self.layout.fewest_cells:
            if not all(map(is_missing, cells)):
                self.bad_rows.add(self._line, str(len(cells)))
            return None
        # A comment at the end of a row may have delimiters in it, and may lie past the last column.
        last = width - (self.layout.fields[-1].kind in ("text", "missing"))
        last += last < min(width, len(cells)) and not ends_in_text and is_number(cells[last])
        comment = self.layout.shape.delimiter.join(filter(None, cells[last:]))
        cells = [*cells[:last], comment]
        cells += [""] * (width + 1 - len(cells))
        for number in [*self._text_columns, width]:
            if cells[number]:
                self.words[number].add(row, [cells[number]])
        return [self._parse_cell(number, cells[number], row) for number in self._fields]

    def _parse_cell(self, number: int, cell: str, row: int) -> float | bytes:
        own = self._fields[number]
        if own.kind == "stamp":
            return cell.encode("ascii", "replace")
        value = parse_number(own.bare(cell), self.marks.by_column.get(number, "."))
        if value is not None:
            return value
        if not is_missing(own.bare(cell)):
            takes_words = own.kind == "missing" or vocabulary.DIGITAL.occurs_in(own.name)
            if takes_words and not is_number(cell):
                self.words[number].add(row, [cell])
            else:
                self.bad_cells.add(self._line, cell)
        return math.nan
