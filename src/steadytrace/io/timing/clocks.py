"""Recognise time columns, and find their unit and so their sampling rate."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io import vocabulary
from steadytrace.io.assembly import Rate, rates_agree, simplest
from steadytrace.io.columns import Column
from steadytrace.io.labels import printable, seconds_per, words
from steadytrace.io.roles import counts_rows
from steadytrace.io.timing.fitting import Grid, fit_grid

_UNITS = {"seconds": 1.0, "milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9}
_PLAUSIBLE_HZ = (10, 49_000)  # from a breathing belt to a sound card; settles an unstated unit
_MOST_UNCERTAIN = 0.02  # relative; any more, and 250 Hz could not be told from 256 Hz
_DAY_S = 86_400
_UNIX_S = (5e8, 4e9)  # 1985 to 2096
_SERIAL_DAYS = ((3e4, 7e4), (7.2e5, 7.7e5))  # the same years in spreadsheets and in MATLAB
_LONGEST_UNIX_STEP_S = 0.5  # with longer steps, the large numbers are more likely no dates
_LONGEST_SERIAL_STEP_DAYS = 1e-6  # 86 ms, likewise
_ROLLOVERS = (2**16, 2**24, 2**32, _DAY_S, 1000 * _DAY_S)  # in the column's unit: timers, midnight
_STAMP_ROLLOVERS_S = (3600, _DAY_S // 2)  # minutes and seconds only; a 12-hour clock
# A jump back is a rollover if adding the period leaves a step of at most so many usual ones, which
# allows for a late packet, and at most this share of the period, which a restart seldom does.
_ROLLOVER_SLACK_STEPS = 20
_ROLLOVER_SLACK_SHARE = 0.1

# A column's first rows show what it is, so a day-long one need not be gone through for that.
_TREND_ROWS = 1_000_000
_STEP_ROWS = 100_000
# Rows are compared 1% of the column apart, and at most this far, so that jitter hides no trend.
_TREND_LAG_SHARE = 0.01
_LONGEST_LAG_ROWS = 20
# Rises for each fall. A waveform has about one; a column not named as a time needs stronger proof.
_RISES_IF_NAMED = 4
_RISES_IF_UNNAMED = 50
_FEWEST_STEPS = 4  # a waveform often rises for fewer
_UNSORTED_SHARE = 0.1  # of the steps; so many falls are no restarts, but rows out of order
_MOST_RESTARTS = 2  # falls that are allowed however short the column is


@dataclass(frozen=True)
class Clock:
    """A time column, the even grid that fits it, and the sampling rate that follows."""

    column: Column
    grid: Grid | None  # None if the stamps are too coarse or too uneven to trust
    rate: Rate
    inferred_unit: str = ""  # set if the file does not state the unit
    unit_s: float | None = None  # None if it is unknown

    def origin_s(self, hz: float) -> float:
        """Return the time of the first row. `hz` is the rate, which settles an unknown unit."""
        first = self.column.values[np.argmax(~np.isnan(self.column.values))]
        unit_s = self.unit_s or (1 / self.grid.step / hz if self.grid else 0)
        return round(float(np.nan_to_num(first * unit_s)), 9)


def is_named_as_time(column: Column) -> bool:
    """Return whether the name, the unit or the format of `column` says that it holds times."""
    return (
        column.is_stamp
        or vocabulary.TIME.occurs_in(column.name)
        or (column.name.casefold() not in ("s", "h") and seconds_per(column.name) is not None)
        or seconds_per(column.unit) is not None
    )


def find_clocks(columns: list[Column], expected_hz: Sequence[float]) -> list[Clock]:
    """Return a clock for each of `columns` that holds times.

    Those named as times are taken first; if there is none, one that rises evenly is. `expected_hz`
    are the rates from the user or the header, which settle a unit that the file does not state.
    Raises a ValueError if the only time column shows the rows to be out of order.
    """
    named = [column for column in columns if is_named_as_time(column)]
    for whole, fraction in permutations(named, 2):
        _add_whole_seconds(whole, fraction)
    clocks = [_clock(column, expected_hz) for column in named if _advances(column.values)]
    for column in named:
        # "T" further right may be a temperature, and "RR time" is a measurement.
        plain = vocabulary.TIME.covers(column.name) and (len(column.name) > 1 or not column.number)
        if (column.is_stamp or plain) and not _advances(column.values):
            clocks.append(_stopped_clock(column, alone=not clocks))
    if clocks:
        return clocks
    others = [c for c in columns if not counts_rows(c.values) or _unix_unit(c.values)]
    for column in filter(_could_be_time, others if len(others) > 1 else []):
        clock = _clock(column, expected_hz)
        if clock.grid and (clock.grid.steady or column is others[0] or _unix_unit(column.values)):
            return [clock]
    return []


def _add_whole_seconds(whole: Column, fraction: Column) -> None:
    """Complete a column such as "ms" that starts again whenever another column's second turns."""
    unit_s = _stated_unit(fraction) or 1
    if unit_s >= 1 or np.fmax.reduce(fraction.values) * unit_s >= 1 or np.any(whole.values % 1 > 0):
        return
    seconds = _unwrapped(whole)
    turns = np.diff(seconds) > 0
    if turns.any() and np.mean(np.diff(fraction.values)[turns] < 0) > 0.5:
        fraction.values = fraction.values + (seconds - np.nanmin(seconds)) / unit_s


def _advances(values: Floats) -> bool:
    known = values[:_TREND_ROWS]
    known = known[~np.isnan(known)]
    lag = min(max(int(_TREND_LAG_SHARE * len(known)), 1), _LONGEST_LAG_ROWS)
    rise = known[lag:] - known[:-lag]
    return bool(np.sum(rise > 0) > _RISES_IF_NAMED * np.sum(rise < 0))


def _could_be_time(column: Column) -> bool:
    named = (vocabulary.BIOPOTENTIAL, vocabulary.MEASUREMENT, vocabulary.COUNTER)
    is_axis = words(column.name)[:1] == ["x"]
    if column.unit or (not is_axis and any(v.occurs_in(column.name) for v in named)):
        return False
    steps = np.diff(column.values[:_STEP_ROWS])
    return len(steps) >= _FEWEST_STEPS and bool(
        np.sum(steps > 0) > _RISES_IF_UNNAMED * np.sum(steps < 0)
    )


def _title(column: Column) -> str:
    name = printable(column.name)
    return f"the time column {name!r}" if name else f"the time in column {column.number}"


def _stopped_clock(column: Column, alone: bool) -> Clock:
    steps = np.diff(column.values[:_TREND_ROWS])
    if alone and np.sum(steps < 0) > max(_UNSORTED_SHARE * len(steps), _MOST_RESTARTS):
        raise ValueError(f"{_title(column)} does not rise; sort the rows by time, oldest first")
    return Clock(column, None, Rate.unknown(f"{_title(column)} does not advance"))


def _clock(column: Column, expected_hz: Sequence[float]) -> Clock:
    title = _title(column)
    grid = fit_grid(_unwrapped(column))
    if grid is None or grid.uncertainty > _MOST_UNCERTAIN:
        reason = f"{title} is too coarse or too uneven to give one rate"
        return Clock(column, None, Rate.unknown(reason), unit_s=_stated_unit(column))
    if unit_s := _stated_unit(column) or _calendar_unit(column.values, grid.step):
        hz = simplest(1 / grid.step / unit_s, grid.uncertainty)
        return Clock(column, grid, Rate(hz, title), unit_s=unit_s)
    rates = {name: simplest(1 / grid.step / s, grid.uncertainty) for name, s in _UNITS.items()}
    for name, hz in rates.items():
        if any(rates_agree(hz, expected, grid.uncertainty) for expected in expected_hz):
            return Clock(column, grid, Rate(hz, title), unit_s=_UNITS[name])
    plausible = [name for name, hz in rates.items() if _PLAUSIBLE_HZ[0] <= hz < _PLAUSIBLE_HZ[1]]
    if len(plausible) != 1 or counts_rows(column.values):  # steps of 1 may just number the rows
        reason = f"{title} rises in steps of {grid.step:.6g} but has no unit"
        return Clock(column, grid, Rate.unknown(reason))
    (unit,) = plausible
    return Clock(column, grid, Rate(rates[unit], f"{title}, read as {unit}"), unit, _UNITS[unit])


def _unwrapped(column: Column) -> Floats:
    """The times without the jumps back at midnight or where a timer overflows."""
    times = column.values
    steps = np.diff(times)
    back = np.flatnonzero(steps < 0)
    if not len(back) or not np.any(steps > 0):
        return times
    slack = _ROLLOVER_SLACK_STEPS * np.median(steps[steps > 0][:_STEP_ROWS])
    added = np.zeros(len(times))
    for period in _ROLLOVERS + (_STAMP_ROLLOVERS_S if column.is_stamp else ()):
        rest = steps[back] + period
        added[back[(rest >= 0) & (rest <= min(slack, _ROLLOVER_SLACK_SHARE * period))] + 1] = period
    if column.is_stamp:
        added[back[steps[back] < -_DAY_S / 2] + 1] = _DAY_S
    return times + np.cumsum(added)


def _stated_unit(column: Column) -> float | None:
    if column.is_stamp:
        return 1.0
    spellings = [column.unit, column.name, *reversed(words(f"{column.name} {column.unit}"))]
    # "TimeMilliSeconds" splits into "milli" and "seconds", so the prefix goes first.
    prefix = re.findall(r"milli|micro|nano", f"{column.name} {column.unit}".casefold())
    return next(filter(None, map(seconds_per, [p + "s" for p in prefix] + spellings)), None)


def _unix_unit(values: Floats) -> float | None:
    return next((s for s in _UNITS.values() if _UNIX_S[0] < values[0] * s < _UNIX_S[1]), None)


def _calendar_unit(values: Floats, step: float) -> float | None:
    """The unit, if the size of the values shows them to be dates."""
    unit_s = _unix_unit(values)
    if unit_s and step * unit_s < _LONGEST_UNIX_STEP_S:
        return unit_s
    if step < _LONGEST_SERIAL_STEP_DAYS and any(
        low < values[0] < high for low, high in _SERIAL_DAYS
    ):
        return _DAY_S
    return None
