"""Columns of numbers as a text or array file holds them, before time is told from signal."""

from dataclasses import dataclass, field

from steadytrace.arrays import Floats


@dataclass(eq=False)
class Column:
    name: str
    unit: str
    number: int  # its place in the file, from 0
    values: Floats
    is_stamp: bool = False  # read from clock times such as 12:00:53.329, and now in seconds


@dataclass
class Table:
    columns: list[Column]
    stated_hz: list[float] = field(default_factory=list)  # several if the header is ambiguous
    stated_in: str = "the header"
    block_rows: list[int] = field(default_factory=list)  # rows that follow a break in the table
    notices: list[str] = field(default_factory=list)
    notices_if_untimed: list[str] = field(default_factory=list)  # doubts that a clock settles
    may_hold_packets: bool = False  # whether a row could be several samples of one channel
