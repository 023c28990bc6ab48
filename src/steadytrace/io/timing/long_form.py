"""Tables in long form, in which a column says whose sample each row holds."""

import math
from dataclasses import replace

import numpy as np

from steadytrace.arrays import Floats, Ints
from steadytrace.io import vocabulary
from steadytrace.io.assembly import listed
from steadytrace.io.columns import Column, Table, Texts
from steadytrace.io.joining import side_by_side
from steadytrace.io.labels import split_unit
from steadytrace.io.limits import MAX_CHANNELS
from steadytrace.io.recording import Recording
from steadytrace.io.roles import counts_rows
from steadytrace.io.timing.clocks import is_named_as_time
from steadytrace.io.timing.marks import take_events
from steadytrace.io.timing.timeline import to_recording

_FEWEST_TURNS = 3  # of each channel, before the rows are taken to go round
_LEAST_SHARE = 0.9  # of the rows, which leaves room for damaged ones
_ROWS_EXAMINED = 60  # for a strict order, before any row is likely to be lost
_MOST_NUMBERED = 64  # channels; a column named "lead" with more values holds the samples


def table_to_recording(table: Table, fs: float | None) -> Recording:
    """Read a table with a column for each channel, or one with a column that names the channel."""
    numbered = [own for column in table.columns if (own := _numbered(column))]
    length = len(table.columns[0].values)
    key = next((k for k in [*table.texts, *numbered] if _names_channels(k, table, length)), None)
    if key is None:
        return replace(to_recording(table, fs), has_header_notes=table.has_header_notes)
    time = _time_column(table, key)
    units = next((own for own in table.texts if vocabulary.UNIT.covers(own.name)), None)
    table.texts = [own for own in table.texts if own is not key and own is not units]
    take_events(table)
    order = np.argsort(key.codes, kind="stable")
    rows = np.split(key.rows[order], np.cumsum(np.bincount(key.codes))[:-1])
    values = _value_columns(table, [key.number, *([time.number] if time else [])], rows)
    parts = {
        name: _part(table, own, time, _named(values, name, _unit(units, own[0]), own))
        for name, own in zip(key.texts, rows, strict=True)
    }
    notices = [*table.notices, f"Column {key.number} names the channel of each row."]
    if unnamed := length - len(key.rows):
        notices.append(f"Left out {unnamed:,} of the rows, in which it names none.")
    return _joined(parts, table, time is not None, fs, notices)


def _numbered(column: Column) -> Texts | None:
    """A column of channel numbers, as if they were names."""
    if not vocabulary.CHANNEL.covers(column.name):
        return None
    rows = np.flatnonzero(~np.isnan(column.values))
    numbers, codes = np.unique(column.values[rows], return_inverse=True)
    if len(numbers) > _MOST_NUMBERED or np.any(numbers % 1):
        return None
    names = [f"{column.name} {number:g}" for number in numbers]
    return Texts(column.name, column.number, rows, codes, names, are_numbers=True)


def _time_column(table: Table, key: Texts) -> Column | None:
    """The column that is named as the time, or else a first one that rises for each channel."""
    if named := next(filter(is_named_as_time, table.columns), None):
        return named
    first = table.columns[0]
    is_index = np.all(np.diff(first.values) == 1)
    if len(table.columns) < 2 or is_index or not _rises_for_each(first, key):
        return None
    return replace(first, name=f"time {first.name}".strip())


def _rises_for_each(time: Column, key: Texts) -> bool:
    times = time.values[key.rows[np.argsort(key.codes, kind="stable")]]
    return bool(np.mean(np.diff(times) > 0) > _LEAST_SHARE)


def _names_channels(key: Texts, table: Table, length: int) -> bool:
    """Whether the column is named so, its texts go strictly round, or their times overlap."""
    count, codes = len(key.texts), key.codes
    if not 1 < count <= min(MAX_CHANNELS, length / _FEWEST_TURNS):
        return False
    if len(codes) < _LEAST_SHARE * length or vocabulary.is_personal(key.name):
        return False
    is_named = vocabulary.CHANNEL.covers(key.name)
    head = codes[: max(_ROWS_EXAMINED, _FEWEST_TURNS * count)]
    period = len(set(head.tolist()))
    goes_round = 1 < period <= len(head) / _FEWEST_TURNS and np.all(head[period:] == head[:-period])
    if goes_round or (is_named and not key.are_numbers):
        return True
    turns, time = np.flatnonzero(np.diff(codes)), _time_column(table, key)
    if time is None or (not is_named and len(turns) < _FEWEST_TURNS * count):
        return False  # trials that each start at 0 s are no channels
    times = time.values[key.rows]
    returns = np.sum(times[turns + 1] <= times[turns])
    return bool(returns >= len(turns) / _FEWEST_TURNS and _rises_for_each(time, key))


def _value_columns(table: Table, taken: list[int], rows: list[Ints]) -> list[Column]:
    """The columns of samples. Counters, further times and constants belong to no channel."""
    others = [c for c in table.columns if c.number not in taken and not is_named_as_time(c)]
    others = [column for column in others if not np.isnan(column.values).all()]
    values = [
        column
        for column in others
        if not (vocabulary.COUNTER.covers(column.name) or counts_rows(column.values))
        and any(np.fmax.reduce(column.values[r]) > np.fmin.reduce(column.values[r]) for r in rows)
    ] or others[-1:]
    if not values:
        raise ValueError("it holds times but no column of samples")
    if left_out := [c.name or str(c.number) for c in others if c not in values]:
        table.notices.append(f"Left out the columns {listed(left_out)}, which hold no samples.")
    return values


def _unit(units: Texts | None, row: int) -> str:
    if units is None or row not in units.rows:
        return ""
    return units.texts[units.codes[units.rows.searchsorted(row)]]


def _named(values: list[Column], label: str, unit: str, rows: Ints) -> list[Column]:
    """One channel's rows of the columns that it fills."""
    name, own_unit = split_unit(label)
    own = [replace(column, values=column.values[rows]) for column in values]
    own = [column for column in own if not np.isnan(column.values).all()] or own[:1]
    for column in own:
        column.name = f"{name} {column.name or column.number}" if len(own) > 1 else name
        column.unit = unit or own_unit or column.unit
    return own


def _part(table: Table, rows: Ints, time: Column | None, columns: list[Column]) -> Table:
    clocks = [replace(time, values=time.values[rows])] if time else []
    labels = [
        label
        for label in table.labels
        if rows[rows.searchsorted(label.row, "right") - 1] == label.row
    ]
    part = Table(clocks + columns, block_rows=table.block_rows, labels=labels)
    part.renumber(rows.searchsorted)
    part.block_rows = [row for row in part.block_rows if 0 < row < len(rows)]
    return part


def _usual_step(times: Floats) -> float:
    steps = np.diff(times)
    return float(np.median(steps[steps > 0])) if np.any(steps > 0) else math.nan


def _joined(
    parts: dict[str, Table], table: Table, is_timed: bool, fs: float | None, notices: list[str]
) -> Recording:
    """Each channel placed by its own times. A rate that is given is that of the fastest."""
    lengths = {name: len(part.columns[0].values) for name, part in parts.items()}
    main = max(lengths, key=lambda name: lengths[name])
    if not is_timed and min(lengths.values()) < _LEAST_SHARE * lengths[main]:
        raise ValueError(
            "its channels have different numbers of rows, and no time column to place them by; "
            "add one, or save each channel as its own file"
        )
    steps = {n: _usual_step(p.columns[0].values) if is_timed else 1 for n, p in parts.items()}
    fastest = replace(parts[main], stated_hz=table.stated_hz, stated_in=table.stated_in)
    fastest.columns = [replace(column) for column in fastest.columns]  # reading empties them
    settled = to_recording(fastest, fs)
    # With no rate at all, any one lines the channels up for the error to show.
    main_hz = next(hz for hz in (settled.fs, fs, 1.0) if hz and hz > 0)
    recordings, uneven = [], []
    for name, part in parts.items():
        hz = main_hz if name == main else main_hz * steps[main] / steps[name]
        part.stated_hz = [hz] * (not is_timed or name == main)
        own = to_recording(part, hz) if hz > 0 else None
        if own and (own.fs > 0 or not settled.fs > 0):
            recordings.append(replace(own, fs=own.fs if settled.fs > 0 else hz))
        else:
            uneven.append(name)
    if uneven:
        notices.append(f"Left out {listed(uneven)}, whose times are too uneven to give a rate.")
    whole = side_by_side(recordings, settled.fs_source, notices)
    hz = whole.fs if settled.fs > 0 else math.nan
    return replace(whole, fs=hz, has_header_notes=table.has_header_notes)
