"""Turn a table into a recording: settle the rate, take out the clocks and put in the gaps."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from steadytrace.arrays import Mask
from steadytrace.io import vocabulary
from steadytrace.io.assembly import Rate, assemble, counted, rates_agree
from steadytrace.io.carried import Start
from steadytrace.io.columns import Column, Table
from steadytrace.io.limits import allocate, check_shape
from steadytrace.io.recording import Recording
from steadytrace.io.resampling import note_slower_channels
from steadytrace.io.timing.clocks import Clock, find_clocks, is_named_as_time
from steadytrace.io.timing.fitting import MOST_UNSTAMPED_SHARE
from steadytrace.io.timing.gaps import Gaps, counter_gaps, find_counter, plan_gaps
from steadytrace.io.timing.marks import take_events
from steadytrace.io.timing.packets import unpack_packets
from steadytrace.io.timing.slower import Slower, interpolate_own_clocks, interpolate_spaced

_NOTABLE_WANDER_S = 0.1  # about the width of a QRS complex; less does not misplace a beat
_MOST_REPEATED_SHARE = 0.05  # of the rows; more are a flat signal under coarse stamps, not copies
_NO_ROWS = np.array([], dtype=np.int64)


def to_recording(table: Table, fs: float | None) -> Recording:
    """Tell the times in `table` from its channels, and return these on an even grid.

    `fs` is the rate that the user gave, if any. It only settles what the table leaves open, such as
    the unit of a time column: the recording has the table's own rate, NaN if that is unknown.
    The table is emptied as it is read, so that a long recording is not held twice.
    """
    personal = [column for column in table.columns if _is_personal(column)]
    table.notices += [f"Column {c.number} describes a person, so it is left out." for c in personal]
    table.columns = [column for column in table.columns if column not in personal]
    if not table.columns:
        raise ValueError("it holds no samples")
    take_events(table)
    expected_hz = [fs] if fs else table.stated_hz
    slower = interpolate_own_clocks(table)
    _drop_stray_rows(table)
    if table.may_hold_packets:
        unpack_packets(table, expected_hz)
    clocks = _ranked(find_clocks(table.columns, expected_hz), expected_hz)
    channels = [c for c in table.columns if all(c is not clock.column for clock in clocks)]
    if not channels:
        raise ValueError("it holds times but no column of samples")
    counter = find_counter(table.columns)
    for column in channels:
        if column is not counter and (own := interpolate_spaced(column)):
            slower[column.number] = own
    recorded = len(channels[0].values)
    grid = clocks[0].grid if clocks else None
    if counter and grid and not grid.steady:
        # The counter places a drop exactly, which late stamps cannot. They add any that it missed.
        skipped = counter_gaps(counter, _NO_ROWS, len(table.columns))
        if len(skipped.rows):
            check_shape(len(counter.values) + int(skipped.sizes.sum()), len(table.columns))
            for column in table.columns:
                column.values = skipped.spread(column.values)
            table.renumber(skipped.moved)
            table.notices += skipped.notices
            clocks = (
                _ranked(find_clocks([c.column for c in clocks], expected_hz), expected_hz) or clocks
            )
    rate = _settle_rate(table, clocks)
    gaps = _find_gaps(table, clocks, counter, len(channels[0].values) - recorded)
    hz = fs if fs and math.isnan(rate.hz) else rate.hz
    notices = table.notices + _clock_notices(clocks, rate, fs) + gaps.notices
    notices += _offset_notices(clocks, channels, hz)
    start = Start(origin_s=clocks[0].origin_s(hz) if clocks else 0.0)
    table.renumber(gaps.moved)
    labels = sorted(table.labels, key=lambda label: label.row) if hz > 0 else []
    signals = allocate(len(channels[0].values) + int(gaps.sizes.sum()), len(channels))
    for column in table.columns:
        if column not in channels:
            column.values = np.empty(0)
    for column, out in zip(channels, signals.T, strict=True):
        column.values = gaps.spread(column.values, out)
    names, units = [c.name for c in channels], [c.unit for c in channels]
    recording = assemble(signals, names, units, rate, notices, [c.number for c in channels])
    recording = replace(recording, start=start, events=tuple(own.as_event(hz) for own in labels))
    return _with_slower_noted(recording, slower, fs or rate.hz) if slower else recording


def _with_slower_noted(recording: Recording, slower: dict[int, Slower], fs: float) -> Recording:
    found = [slower.get(number) for number in recording.file_columns]
    roles = list(recording.roles)
    for i, own in enumerate(found):
        is_named = vocabulary.BIOPOTENTIAL.occurs_in(recording.channels[i])
        if own and own.is_sparse and roles[i] == "signal" and not is_named:
            roles[i] = "auxiliary"
    ratios = [own.rate_ratio if own else Fraction(1) for own in found]
    return note_slower_channels(replace(recording, roles=roles), ratios, fs)


def _is_personal(column: Column) -> bool:
    return vocabulary.is_personal(column.name) and not (
        np.fmin.reduce(column.values) < np.fmax.reduce(column.values)
    )


def _drop_stray_rows(table: Table) -> None:
    """Drop rows that the time column shows to be no samples: empty, repeated, or totals."""
    clock = next((c for c in table.columns if _is_filled_clock(c)), None)
    if clock is None:
        return
    untimed = np.isnan(clock.values)
    timed = np.flatnonzero(~untimed) if untimed.any() else [0, len(untimed) - 1]
    outside = untimed.copy()
    outside[timed[0] : timed[-1]] = False
    empty = np.logical_and.reduce([np.isnan(column.values) for column in table.columns])
    repeated = _repeated_rows(table, clock)
    if totals := int(np.sum(outside & ~empty)):
        table.notices.append(f"Left out {counted(totals, 'row')} without a time at either end.")
    if repeated.any():
        table.notices.append(f"Left out {counted(int(repeated.sum()), 'row')} written twice.")
    stray = outside | empty | repeated
    if stray.any():
        for column in table.columns:
            column.values = column.values[~stray]
        table.renumber(lambda rows: rows - np.searchsorted(np.flatnonzero(stray), rows))
        table.block_rows = [row for row in table.block_rows if 0 < row < len(clock.values)]


def _is_filled_clock(column: Column) -> bool:
    named = column.is_stamp or (is_named_as_time(column) and column.number == 0)
    return named and bool(np.mean(np.isnan(column.values)) < MOST_UNSTAMPED_SHARE)


def _repeated_rows(table: Table, clock: Column) -> Mask:
    repeated = np.concatenate([[False], clock.values[1:] == clock.values[:-1]])
    rows = np.flatnonzero(repeated)
    for column in table.columns:
        now, before = column.values[rows], column.values[rows - 1]
        if np.any((now != before) & ~np.isnan(now)):  # the stamps are merely coarse
            return np.zeros_like(repeated)
    return repeated if len(rows) < _MOST_REPEATED_SHARE * len(repeated) else np.zeros_like(repeated)


def _ranked(clocks: list[Clock], expected_hz: Sequence[float]) -> list[Clock]:
    """The most trustworthy clock first."""

    def doubt(clock: Clock) -> tuple[bool, bool, bool, bool, bool, float]:
        return (
            clock.grid is None,
            not any(rates_agree(clock.rate.hz, hz) for hz in expected_hz),
            math.isnan(clock.rate.hz),
            not (clock.grid and clock.grid.steady),
            bool(clock.inferred_unit),
            clock.grid.uncertainty if clock.grid else math.inf,
        )

    return sorted(clocks, key=doubt)


def _agrees(clock: Clock, hz: float) -> bool:
    return clock.grid is not None and rates_agree(clock.rate.hz, hz, clock.grid.uncertainty)


def _settle_rate(table: Table, clocks: list[Clock]) -> Rate:
    """What the file itself says; `read` lets the user's rate override it."""
    timed = [clock for clock in clocks if not math.isnan(clock.rate.hz)]
    stated = table.stated_hz
    confirmed = [hz for hz in stated if any(_agrees(clock, hz) for clock in timed)]
    if confirmed:
        return Rate(min(confirmed, key=lambda hz: abs(hz - timed[0].rate.hz)), table.stated_in)
    if len(stated) == 1 and not timed:
        return Rate(stated[0], table.stated_in)
    if timed and not stated:
        best = timed[0]
        if all(_agrees(clock, best.rate.hz) or clock.inferred_unit for clock in timed):
            return best.rate
    if stated or timed:
        claims = [f"{table.stated_in} says {' or '.join(f'{hz:g}' for hz in stated)} Hz"]
        claims = claims[: len(stated)] + [f"{c.rate.source} gives {c.rate.hz:g} Hz" for c in timed]
        return Rate.unknown(" but ".join(claims))
    return clocks[0].rate if clocks else Rate.unknown("it states none and has no time column")


def _find_gaps(table: Table, clocks: list[Clock], counter: Column | None, filled: int) -> Gaps:
    blocks = np.array(table.block_rows, dtype=np.int64)
    shape = len(table.columns[0].values), len(table.columns)
    if clocks and (grid := clocks[0].grid):
        return plan_gaps(
            grid.gap_rows, grid.gap_sizes, grid.restart_rows, shape, "the time column", filled
        )
    if counter:
        return counter_gaps(counter, blocks, len(table.columns))
    table.notices += table.notices_if_untimed
    return plan_gaps(_NO_ROWS, _NO_ROWS, blocks, shape, "")


def _offset_notices(clocks: list[Clock], channels: list[Column], hz: float) -> list[str]:
    """Say so if channels have time columns of their own to their left, and these start apart."""
    numbers = {column.number for column in channels}
    origins_s = [c.origin_s(hz) for c in clocks if c.unit_s and c.column.number + 1 in numbers]
    apart_s = max(origins_s, default=0) - min(origins_s, default=0)
    if not 1 < apart_s * hz < len(channels[0].values):  # further apart, they are different clocks
        return []
    return [
        f"The time columns start {apart_s:.3g} s apart, but the cells of a row are taken as "
        "simultaneous; if they are not, save the table in long form."
    ]


def _clock_notices(clocks: list[Clock], rate: Rate, fs: float | None) -> list[str]:
    if not clocks:
        return []
    clock, notices = clocks[0], []
    if clock.grid is None:
        return [f"Dropped samples cannot be found, because {clock.rate.source}."]
    if not is_named_as_time(clock.column):
        notices.append(f"Column {clock.column.number} rises evenly, so it is taken for the time.")
    if clock.inferred_unit not in ("", "seconds") and rate is clock.rate and not fs:
        notices.append(
            f"The time column has no unit; only {clock.inferred_unit} give a likely rate "
            f"({rate.hz:g} Hz). Give --fs if that is wrong."
        )
    if clock.grid.misplaced:
        notices.append(
            f"The time column repeats or runs backwards in {counted(clock.grid.misplaced, 'row')}; "
            "the rows are kept in the file's order."
        )
    wander_s = clock.grid.wander / clock.grid.step / clock.rate.hz
    if wander_s > _NOTABLE_WANDER_S:
        notices.append(
            f"The time column strays by {wander_s:.2g} s from an even rate; "
            "the samples are taken as evenly spaced."
        )
    return notices
