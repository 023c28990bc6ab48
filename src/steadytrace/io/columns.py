"""Columns of numbers as a text or array file holds them, before time is told from signal."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from steadytrace.arrays import Floats, Ints
from steadytrace.io.carried import Event


@dataclass(eq=False)
class Column:
    name: str
    unit: str
    number: int  # its place in the file, from 0
    values: Floats
    is_stamp: bool = False  # read from clock times such as 12:00:53.329, and now in seconds


@dataclass(frozen=True, eq=False)
class Texts:
    """The cells of one column that hold words."""

    name: str
    number: int
    rows: Ints  # in which they stand, ascending
    codes: Ints  # for each of those rows, the place of its text in `texts`
    texts: list[str]
    is_whole: bool = True  # if not, it has too many different texts to keep
    are_numbers: bool = False  # whether the texts stand for numbers in the file


@dataclass(frozen=True)
class Label:
    """An event that is tied to its rows until their times are known."""

    row: int
    last_row: int | None  # None if it has no duration
    text: str

    def as_event(self, fs: float) -> Event:
        duration_s = None if self.last_row is None else (self.last_row + 1 - self.row) / fs
        return Event(self.row / fs, duration_s, self.text)


@dataclass
class Table:
    columns: list[Column]
    stated_hz: list[float] = field(default_factory=list)  # several if the header is ambiguous
    stated_in: str = "the header"
    block_rows: list[int] = field(default_factory=list)  # rows that follow a break in the table
    notices: list[str] = field(default_factory=list)
    notices_if_untimed: list[str] = field(default_factory=list)  # doubts that a clock settles
    may_hold_packets: bool = False  # whether a row could be several samples of one channel
    has_header_notes: bool = False  # lines above the table, besides its names and units
    texts: list[Texts] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def renumber(self, moved: Callable[[Ints], Ints]) -> None:
        """Keep the breaks and the labels beside their samples, when rows are added or dropped."""
        self.block_rows = moved(np.array(self.block_rows, np.int64)).tolist()
        ends = [(own.row, own.last_row or own.row) for own in self.labels]
        self.labels = [
            Label(row, own.last_row and last, own.text)
            for own, (row, last) in zip(
                self.labels, moved(np.array(ends, np.int64)).tolist(), strict=True
            )
        ]
