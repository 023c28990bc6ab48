"""CSV and TSV: `time_s`, then a column for each channel."""

import math
from pathlib import Path

import numpy as np

from steadytrace.io.atomic import atomic_path
from steadytrace.io.writers.traces import Extent, Traces, extent

_DIGITS = 9


def as_text(cell: str) -> str:
    """A cell on one line that a spreadsheet shows as it is, and does not run as a formula."""
    cell = " ".join(cell.split())
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


def write(path: Path, traces: Traces) -> list[str]:
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
    pairs = zip(traces.channels, traces.units, strict=True)
    header = ["time_s", *(as_text(f"{name} ({unit})" if unit else name) for name, unit in pairs)]
    cells = ["%.15g", *(f"%.{_digits(extent(column))}g" for column in traces.signals.T)]
    row = delimiter.join(cells) + "\n"
    with atomic_path(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        file.write(delimiter.join(map(_quoted, header)) + "\n")
        for rows in traces.blocks():
            time_s = np.round(np.arange(rows.start, rows.stop) / traces.fs, 9)
            block = np.column_stack([time_s, traces.signals[rows]])
            # One formatting call for the block, which is several times faster than one a row.
            file.write((row * len(block) % tuple(block.ravel().tolist())).replace("nan", ""))
    return []


def _quoted(cell: str) -> str:
    """Also for a semicolon, at which some spreadsheets would start a cell inside a name."""
    return '"' + cell.replace('"', '""') + '"' if set(cell) & set(',;"') else cell


def _digits(span: Extent) -> int:
    """More for a signal that rides on a large offset."""
    if not span.spread:
        return 15
    return min(_DIGITS + max(math.floor(math.log10(span.magnitude / span.spread)), 0), 17)
