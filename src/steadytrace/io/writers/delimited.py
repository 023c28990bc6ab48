"""CSV and TSV: `time_s`, then a column for each channel, then `event` if there are any."""

import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.assembly import counted
from steadytrace.io.writers.traces import Extent, Files, Traces, extent

_DIGITS = 9


def as_text(cell: str) -> str:
    """A cell on one line that a spreadsheet shows as it is, and does not run as a formula."""
    cell = " ".join(cell.split())
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


def write(files: Files, path: Path, traces: Traces) -> list[str]:
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
    pairs = zip(traces.channels, traces.units, strict=True)
    header = ["time_s", *(as_text(f"{name} ({unit})" if unit else name) for name, unit in pairs)]
    events, notices = _events_by_row(traces, path.suffix)
    header += ["event"] * bool(events)
    files[path].write(f"{delimiter.join(map(_quoted, header))}\n".encode())
    row = delimiter.join(["%.15g", *cell_formats(traces), *[""] * bool(events)]) + "\n"
    for rows, time_s in timed_blocks(traces):
        text = formatted(row, np.column_stack([time_s, traces.signals[rows]]), "")
        if events:
            lines = enumerate(text.splitlines(), rows.start)
            text = "".join(f"{line}{events.get(i, '')}\n" for i, line in lines)
        files[path].write(text.encode())
    return notices


def cell_formats(traces: Traces) -> list[str]:
    """The % format that keeps each channel's detail."""
    return [f"%.{_digits(extent(column))}g" for column in traces.signals.T]


def timed_blocks(traces: Traces) -> Iterator[tuple[slice, Floats]]:
    """The rows in pieces, with the time of each row."""
    for rows in traces.blocks():
        elapsed_s = np.arange(rows.start, rows.stop) / traces.fs
        yield rows, np.round(traces.start.origin_s + elapsed_s, 9)


def formatted(row: str, block: Floats, missing: str) -> str:
    """The block's lines, from one formatting call, which is much faster than one for each row."""
    return (row * len(block) % tuple(block.ravel().tolist())).replace("nan", missing)


def _events_by_row(traces: Traces, suffix: str) -> tuple[dict[int, str], list[str]]:
    """The cell of each row that has an event, and notices of what such cells cannot hold."""
    texts, outside = defaultdict(list), 0
    for event in traces.events:
        if 0 <= (row := round(event.onset_s * traces.fs)) < len(traces.signals):
            texts[row].append(event.text)
        else:
            outside += 1
    lasting = sum(bool(event.duration_s) for event in traces.events)
    lost = [f"the duration of {counted(lasting, 'event')}"] * bool(lasting)
    lost += [f"the {counted(outside, 'event')} before or after the samples"] * bool(outside)
    cells = {row: _quoted(as_text("; ".join(own))) for row, own in texts.items()}
    return cells, [f"{suffix} cannot hold {what}; an output named .edf can" for what in lost]


def _quoted(cell: str) -> str:
    """Also for a semicolon, at which some spreadsheets would start a cell inside a name."""
    return '"' + cell.replace('"', '""') + '"' if set(cell) & set(',;"') else cell


def _digits(span: Extent) -> int:
    """More for a signal that rides on a large offset."""
    if not span.spread:
        return 15
    return min(_DIGITS + max(math.floor(math.log10(span.magnitude / span.spread)), 0), 17)
