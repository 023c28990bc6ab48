"""Where rows of NaN belong in a table: for dropped samples, and between blocks."""

from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats, Ints
from steadytrace.io import vocabulary
from steadytrace.io.assembly import counted
from steadytrace.io.roles import counts_rows
from steadytrace.io.table import Column

_ALWAYS_FILLED = 2_000_000  # samples; a gap beyond this and ten times the data is shortened


@dataclass(frozen=True)
class Gaps:
    rows: Ints  # the first row after each gap, ascending
    sizes: Ints
    notices: list[str]

    def spread(self, values: Floats, out: Floats | None = None) -> Floats:
        """The values with NaN in the gaps."""
        out = np.empty(len(values) + self.sizes.sum()) if out is None else out
        start = shift = 0
        for row, size in zip(self.rows.tolist(), self.sizes.tolist(), strict=True):
            out[start + shift : row + shift] = values[start:row]
            out[row + shift : row + shift + size] = np.nan
            start, shift = row, shift + size
        out[start + shift :] = values[start:]
        return out


def plan_gaps(rows: Ints, sizes: Ints, block_rows: Ints, length: int, witness: str) -> Gaps:
    """Gaps of known size, and one missing sample before each block, whose distance is unknown."""
    notices = []
    endless = sizes > max(_ALWAYS_FILLED, 10 * length)
    if endless.any():
        notices.append(
            f"In {counted(int(endless.sum()), 'place')}, {witness} jumps too far ahead to fill in; "
            "one missing sample stands for each jump."
        )
    if not endless.all():
        notices.append(
            f"According to {witness}, the file lacks {counted(sizes[~endless].sum(), 'sample')} in "
            f"{counted(int(np.sum(~endless)), 'place')}, first after sample "
            f"{rows[~endless][0]:,}; they are kept as gaps."
        )
    block_rows = np.setdiff1d(block_rows, rows)
    if len(block_rows):
        notices.append(
            f"The file holds {len(block_rows) + 1} blocks, the second from sample "
            f"{block_rows[0] + 1:,}; they are joined with a gap of one sample between them."
        )
    rows = np.concatenate([rows, block_rows]).astype(np.int64)
    sizes = np.concatenate([np.where(endless, 1, sizes), np.ones(len(block_rows))])
    order = np.argsort(rows)
    return Gaps(rows[order], sizes[order].astype(np.int64), notices)


def find_counter(columns: list[Column]) -> Column | None:
    """The column that numbers the samples: named so, or nameless and first."""
    for column in columns if len(columns) > 1 else []:
        named = vocabulary.COUNTER.occurs_in(column.name) if column.name else column is columns[0]
        if named and counts_rows(column.values):
            return column
        if vocabulary.COUNTER.covers(column.name) and counts_rows(-column.values[:1000]):
            raise ValueError(f"column {column.number} counts down; sort the rows, oldest first")
    return None


def counter_gaps(counter: Column, block_rows: Ints) -> Gaps:
    """The samples that a counter skips. It may wrap, as a 4-bit one does from 15 to 0."""
    values = counter.values
    steps = np.diff(values)
    period = int(min(np.nanmax(values) - np.nanmin(values) + 1, 2**62))
    blocks = block_rows[steps[block_rows - 1] != 1]
    if period.bit_count() == 1 or np.sum(steps == 1 - period) >= 3:
        steps[steps < 0] += period
    steps[blocks - 1] = 1
    rows = np.flatnonzero(steps > 1) + 1
    sizes = np.minimum(steps[rows - 1] - 1, 1e15).astype(np.int64)
    blocks = np.union1d(blocks, np.flatnonzero(steps < 0) + 1)
    return plan_gaps(rows, sizes, blocks, len(values), f"the counter in column {counter.number}")
