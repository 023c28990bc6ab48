"""Columns that were sampled more slowly than the table's rows."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.runs import true_runs
from steadytrace.io import vocabulary
from steadytrace.io.columns import Column, Table
from steadytrace.io.timing.clocks import is_named_as_time

_FEWEST_SAMPLES = 8  # fewer show no rhythm
_LEAST_SPACING_ROWS = 1.2  # a column with fewer empty cells than one in six is losing samples
_LEAST_REGULAR = 0.9  # the share of its spacings that are within a row of the usual one
_MOST_SPACINGS_BRIDGED = 1.5  # a longer run of empty cells lacks a sample, and stays a gap
_SPLINE_SPACING_ROWS = 8  # a sparser column is a trend, at whose steps a spline would ring
_MOST_FILLED_SHARE = 0.9  # of the rows; a time column that fills more is as fast as the table
_EVENNESS_SAMPLES = 100  # over so many, random losses stray from an even grid by several rows
_MOST_STRAY_ROWS = 2.0  # whereas rounding to a row strays by one
_SAME_SPAN = 0.1  # relative; time columns that agree so well cover the same recording


@dataclass(frozen=True)
class Slower:
    """A column that was interpolated."""

    rate_ratio: Fraction  # its own rate over the table's
    is_sparse: bool  # so much slower that it is no waveform, unless its name says so


def interpolate_spaced(column: Column) -> Slower | None:
    """Fill the empty cells of a `column` that has a sample in every second row, or the like.

    Returns how much slower it was, or None if its empty cells have no rhythm and so are gaps.
    """
    values = column.values
    missing = np.isnan(values)
    if not missing.any() or vocabulary.DIGITAL.occurs_in(column.name):
        return None
    rows = np.flatnonzero(~missing)
    if len(rows) < _FEWEST_SAMPLES:
        return None
    spacings = np.diff(rows)
    regular = np.abs(spacings - np.median(spacings)) <= 1
    spacing = float(np.mean(spacings, where=regular)) if regular.any() else 0.0
    if spacing < _LEAST_SPACING_ROWS or regular.mean() < _LEAST_REGULAR:
        return None
    if spacing < _SPLINE_SPACING_ROWS and not _is_even(spacings[regular]):
        return None
    # 400 Hz among rows at 1 kHz is written 2 or 3 rows apart, but was sampled evenly.
    reach = max(np.ceil(spacing), _MOST_SPACINGS_BRIDGED * spacing)
    for first, last in true_runs(spacings <= reach).tolist():
        own = rows[first : last + 1]
        even = np.linspace(own[0], own[-1], len(own))
        times = even if np.abs(even - own).max() < 1 else own
        between = np.arange(own[0], own[-1] + 1)
        values[between] = _interpolated(between, times, values[own], spacing)
    # The rows before the first sample and after the last are no gap either.
    if rows[0] < reach:
        values[: rows[0]] = values[rows[0]]
    if len(values) - rows[-1] <= reach:
        values[rows[-1] :] = values[rows[-1]]
    return _slower(spacing)


def interpolate_own_clocks(table: Table) -> dict[int, Slower]:
    """Move the channels that have a shorter time column of their own onto the longest one.

    Some exports give each sensor a time column and fill it from the top, so a slow sensor's cells
    end early. A channel belongs to the nearest time column on its left. The shorter time columns
    are taken out of `table`. Returns how much slower each moved channel was, by column number.
    """
    clocks = [column for column in table.columns if is_named_as_time(column)]
    if len(clocks) < 2:
        return {}
    filled = {clock.number: _filled_rows(clock.values) for clock in clocks}
    main = max(clocks, key=lambda clock: filled[clock.number])
    slower, times = {}, None
    for column in list(table.columns):
        if column in clocks:
            times = _own_times(column, filled[column.number], main, filled[main.number])
            if times is not None:
                table.columns.remove(column)
        elif times is not None and np.isnan(column.values[len(times) :]).all():
            spacing = filled[main.number] / len(times)
            at = np.clip(main.values, times[0], times[-1])
            column.values = _interpolated(at, times, column.values[: len(times)], spacing)
            slower[column.number] = _slower(spacing)
    return slower


def _is_even(spacings: np.ndarray) -> bool:
    """Whether the samples lie on an even grid, and not anywhere as those that escape loss do."""
    some = spacings[:_EVENNESS_SAMPLES]
    return bool(np.ptp(np.cumsum(some - some.mean())) <= _MOST_STRAY_ROWS)


def _slower(spacing_rows: float) -> Slower:
    return Slower(
        Fraction(1 / spacing_rows).limit_denominator(), spacing_rows >= _SPLINE_SPACING_ROWS
    )


def _filled_rows(values: Floats) -> int:
    missing = np.isnan(values)
    return int(missing.argmax()) if missing.any() else len(values)


def _own_times(clock: Column, filled: int, main: Column, main_filled: int) -> Floats | None:
    times = clock.values[:filled]
    if not 2 <= filled < _MOST_FILLED_SHARE * main_filled or not np.all(np.diff(times) > 0):
        return None
    span = main.values[main_filled - 1] - main.values[0]
    slack = _SAME_SPAN * span + times[1] - times[0]
    ends = np.abs(times[[0, -1]] - main.values[[0, main_filled - 1]])
    return times if np.all(ends <= slack) and np.isnan(clock.values[filled:]).all() else None


def _interpolated(at: np.ndarray, times: np.ndarray, values: Floats, spacing: float) -> Floats:
    if spacing >= _SPLINE_SPACING_ROWS or len(values) < _FEWEST_SAMPLES or np.isnan(values).any():
        return np.interp(at, times, values)
    from scipy.interpolate import make_interp_spline

    return make_interp_spline(times, values)(at)
