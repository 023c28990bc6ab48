"""Physiological recordings in the Brain Imaging Data Structure (BIDS), with their sidecars.

The rows have no header. A JSON file beside them, or higher in the data set, describes them.
"""

import json
import math
import re
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.assembly import Rate, assemble, listed
from steadytrace.io.carried import Event, Start
from steadytrace.io.limits import allocate
from steadytrace.io.recording import Recording
from steadytrace.io.text.cells import split
from steadytrace.io.text.decoding import read_lines
from steadytrace.io.text.reader import read_named_columns
from steadytrace.io.timing.marks import take_events

SUFFIX = ".tsv.gz"
MISSING = "n/a"

_NAME = re.compile(r"(.*?)(_physio|_stim)?\.tsv\.gz", re.IGNORECASE | re.DOTALL)
_MOST_SIDECAR_BYTES = 10**7
_DEEPEST = 4  # folders above a recording: its kind of data, its session, its subject, the data set
_TEXT_COLUMNS = ("message", "trial_type", "value")


def sidecar(table: Path) -> Path:
    return table.with_name(f"{table.name[: -len(SUFFIX)]}.json")


def events_file(table: Path) -> Path:
    return table.with_name(_NAME.sub(rf"\1_physioevents{SUFFIX}", table.name))


def is_bids(path: Path) -> bool:
    """Whether this is a gzipped table whose sidecars name its columns."""
    if not (name := _NAME.fullmatch(path.name)):
        return False
    try:
        return "Columns" in _metadata(path)[0]
    except ValueError:
        return bool(name[2])  # otherwise, the JSON file beside it may be anything


def read_bids(path: Path) -> Recording:
    """Read the samples and their events. `StartTime` becomes the origin of the time."""
    about, sidecars = _metadata(path)
    names, origin_s = _column_names(about, path), _number(about.get("StartTime", 0), "StartTime")
    fs = _number(about.get("SamplingFrequency"), "SamplingFrequency", above=0)
    with closing(read_lines(path)) as lines:
        table = read_named_columns((line.replace(MISSING, "nan") for line in lines), names)
    take_events(table)
    columns = {column.name: column for column in table.columns}
    used = {"SamplingFrequency", "StartTime", "Columns", *names}
    if others := [key for key in about if key not in used]:
        table.notices.append(f"The sidecar's fields {listed(others)} are not kept.")

    events = [label.as_event(fs) for label in table.labels]
    # The events of the task belong to the whole run, so they count only if it has none of its own.
    task = path.with_name(re.sub(r"(_recording-\w+?)?(_physio|_stim)?\.tsv\.gz$", "", path.name))
    task = task.with_name(f"{task.name}_events.tsv")
    if (own := events_file(path)).is_file():
        described, found = _metadata(own)
        sidecars += [own, *found]
        if (source := str(described.get("OnsetSource"))) in columns and len(columns) > 1:
            marks = _events(own, _column_names(described, own))
            events += _placed(marks, columns.pop(source).values, fs)
        else:
            table.notices.append(f"Left out {own.name}, whose OnsetSource names no column.")
    elif task.is_file():
        sidecars.append(task)
        events += [replace(e, onset_s=round(e.onset_s - origin_s, 9)) for e in _events(task, [])]

    signals = allocate(len(table.columns[0].values), len(columns))
    for column, out in zip(columns.values(), signals.T, strict=True):
        out[:] = column.values
    fields = [about[name] if isinstance(about.get(name), dict) else {} for name in columns]
    units = [str(field.get("Units", "")).replace(MISSING, "") for field in fields]
    numbers = [column.number for column in columns.values()]
    recording = assemble(
        signals, list(columns), units, Rate(fs, "the sidecar"), table.notices, numbers
    )
    start = Start(origin_s=origin_s)
    return replace(recording, files=(path, *sidecars), events=tuple(events), start=start)


def _metadata(table: Path) -> tuple[dict[str, Any], list[Path]]:
    """The fields of all the sidecars that apply, of which the nearest wins, and these files.

    A sidecar applies if the table's name holds every part of its name, as `task-rest_physio.json`
    does to `sub-01_task-rest_physio.tsv.gz`.
    """
    *parts, kind = sidecar(table).name.split("_")
    folders = list(table.absolute().parents)[:_DEEPEST]
    top = next(
        (i for i, own in enumerate(folders) if (own / "dataset_description.json").exists()), 0
    )
    found = [
        file
        for folder in reversed(folders[: top + 1])
        for file in sorted(folder.glob("*.json"), key=lambda file: len(file.name))
        if file.name.split("_")[-1] == kind and set(file.name.split("_")[:-1]) <= set(parts)
    ]
    about: dict[str, Any] = {}
    for file in found:
        try:
            with file.open("rb") as opened:
                about |= json.loads(opened.read(_MOST_SIDECAR_BYTES)).items()
        except (ValueError, AttributeError, RecursionError) as error:
            raise ValueError(f"its sidecar {file.name} is not valid JSON; correct it") from error
    return about, found


def _number(value: Any, key: str, above: float = -math.inf) -> float:
    if type(value) not in (int, float) or not above < value < math.inf:
        raise ValueError(f"its sidecar gives no usable number for {key}; correct that")
    return float(value)


def _column_names(about: dict[str, Any], table: Path) -> list[str]:
    names = about.get("Columns")
    is_list = isinstance(names, list) and all(isinstance(name, str) for name in names)
    if not names or not is_list or len(set(names)) < len(names):
        raise ValueError(
            f"the Columns in {sidecar(table).name} are no list of different names; correct them"
        )
    return list(names)


def _events(path: Path, names: list[str]) -> list[Event]:
    """The rows of a table of events. Without `names`, its first line names the columns."""
    with closing(read_lines(path)) as lines:
        rows = [split(line, "\t") for line in lines if line.strip()]
    names = names or (rows.pop(0) if rows else [])
    events = []
    for row in rows:
        cells = {name: cell for name, cell in zip(names, row, strict=False) if cell != MISSING}
        text = next((cells[name] for name in _TEXT_COLUMNS if cells.get(name)), "event")
        try:
            duration_s = float(cells["duration"]) if cells.get("duration") else None
            onset = float(cells.get("onset", "nan"))
        except ValueError as error:
            raise ValueError(
                f"{path.name} has an onset or a duration that is no number; correct it"
            ) from error
        if math.isfinite(onset + (duration_s or 0)):
            events.append(Event(onset, duration_s, text))
    return events


def _placed(events: list[Event], stamps: Floats, fs: float) -> list[Event]:
    """The events, whose onsets are in the unit of `stamps`, in seconds from the first sample."""
    rows = np.flatnonzero(~np.isnan(stamps))
    onsets, known = np.array([event.onset_s for event in events]), stamps[rows]
    span = known[-1] - known[0] if len(rows) else 0
    seconds_per_unit = (rows[-1] - rows[0]) / fs / span if span else 1
    beyond = onsets - np.clip(onsets, known[0], known[-1])
    onsets_s = np.round(np.interp(onsets, known, rows / fs) + beyond * seconds_per_unit, 9)
    return [replace(own, onset_s=s) for own, s in zip(events, onsets_s.tolist(), strict=True)]
