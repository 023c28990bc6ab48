"""A BIDS physiological recording: gzipped rows, a JSON sidecar, and such a pair for any events."""

import gzip
import json
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from steadytrace.io.bids import MISSING, events_file, sidecar
from steadytrace.io.labels import distinct
from steadytrace.io.writers.delimited import as_text, cell_formats, formatted, timed_blocks
from steadytrace.io.writers.traces import Files, Traces, respellings

_TIME_COLUMN = "timestamp"
_KEYS = ["SamplingFrequency", "StartTime", "Columns"]
_FAST_PACKING = 4  # gzip's best level takes five times as long, and saves little on noise


def files(path: Path, has_events: bool) -> list[Path]:
    tables = [path, events_file(path)] if has_events else [path]
    return [file for table in tables for file in (table, sidecar(table))]


def write(out: Files, path: Path, traces: Traces) -> list[str]:
    # A column's description is a key beside the others, so no two may be called the same.
    taken = [*traces.channels, *_KEYS, *[_TIME_COLUMN] * bool(traces.events)]
    names = distinct(taken, list(range(len(taken))))[: len(traces.channels)]
    units, cells = dict(zip(names, traces.units, strict=True)), cell_formats(traces)
    if traces.events:  # BIDS places them by a column of the recording
        units[_TIME_COLUMN] = "s"
        cells.append("%.15g")
        _write_events(out, events_file(path), traces)
    with _packed(out[path]) as file:
        for rows, time_s in timed_blocks(traces):
            block = np.column_stack([traces.signals[rows], time_s])[:, : len(cells)]
            file.write(formatted("\t".join(cells) + "\n", block, MISSING).encode())
    about = {
        "SamplingFrequency": traces.fs,
        "StartTime": traces.start.origin_s,
        "Columns": list(units),
    }
    described = {name: {"Units": unit} for name, unit in units.items() if unit}
    _write_json(out[sidecar(path)], about | described)
    return respellings("BIDS", traces.channels, names)


def _write_events(out: Files, path: Path, traces: Traces) -> None:
    with _packed(out[path]) as file:
        for event in sorted(traces.events, key=lambda event: event.onset_s):
            onset_s = round(traces.start.origin_s + event.onset_s, 9)
            duration = MISSING if event.duration_s is None else f"{event.duration_s:.15g}"
            text = as_text(event.text)
            text = '"' + text.replace('"', '""') + '"' if '"' in text else text
            file.write(f"{onset_s:.15g}\t{duration}\t{text or MISSING}\n".encode())
    about = {"Columns": ["onset", "duration", "message"], "OnsetSource": _TIME_COLUMN}
    _write_json(out[sidecar(path)], about)


def _packed(file: BinaryIO) -> gzip.GzipFile:
    """Without a name or a date, so that the same samples give the same bytes."""
    return gzip.GzipFile("", "wb", _FAST_PACKING, file, mtime=0)


def _write_json(file: BinaryIO, fields: dict[str, Any]) -> None:
    file.write(f"{json.dumps(fields, indent=2, ensure_ascii=False)}\n".encode())
