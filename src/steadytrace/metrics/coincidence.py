"""Tells which ECG leads show the same heart, by whether their beats coincide.

The leads of one heart place each beat a fixed few milliseconds apart. Two hearts match now and then
by chance, and for several beats in a row if their rates are similar. So the share of beats that
match is held against chance, and against the share that still matches when one lead is moved by
a few whole beats.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc

from steadytrace.arrays import Floats, Ints
from steadytrace.metrics.heart_rate import touches

_MOST_OFFSET_S = 0.1  # one lead may peak on the R wave and another on the S of a wide complex
_MOST_OFFSET_BEATS = 0.2  # the same limit for a fast heart, as a share of its interval
_WINDOW_OFFSETS = 0.2  # matching lags lie within this share of the largest offset: 20 ms
_FEWEST_BEATS = 3
_MOST_BEATS = 3000  # spread over the recording; more would not change the answer
_MOST_CHANCE = 1e-3  # that beats at random times would match as often
_NEARLY_ALL = 0.8  # such a share needs no control, which a paced heart could never pass
_LEAST_SHARE = 0.3  # of a noisy lead's beats
_FEWEST_OF_MANY = 6  # matches, if others fail; two similar hearts can keep step for fewer
_ABOVE_MOVED = 1.5  # times the share that matches after a move
_LEAST_PAIRS = 0.4  # of the pairs of leads between two groups, that must match to merge them
_MOVES_BEATS = (-5, -3, -2, 2, 3, 5)


@dataclass(frozen=True)
class Lead:
    """One lead's beats, and the runs of samples in which they cannot be trusted."""

    beats: Ints
    unreadable: Ints  # start and stop, a run a row


def group_leads(leads: Sequence[Lead], fs: float) -> list[list[int]]:
    """Sort leads into groups that each show one heart.

    Args:
        leads: simultaneous leads, of any number of hearts.
        fs: the sampling rate in Hz.

    Returns:
        Each group's positions in `leads`, rising. A lead that matches no other, such as a flat
        one, is a group by itself.
    """
    pairs = [(a, b) for a in range(len(leads)) for b in range(a)]
    shares = {(a, b): matching_share(leads[a], leads[b], fs) for a, b in pairs}
    groups = [{index} for index in range(len(leads))]
    for a, b in sorted(filter(shares.__getitem__, pairs), key=shares.__getitem__, reverse=True):
        first, second = (next(group for group in groups if own in group) for own in (a, b))
        if first is not second and _belong_together(first, second, shares):
            first |= second
            groups.remove(second)
    return sorted(sorted(group) for group in groups)


def _belong_together(
    first: set[int], second: set[int], shares: dict[tuple[int, int], float]
) -> bool:
    """One match is too few: among twelve leads it may be chance, or a lead of two hearts."""
    matches = [shares[max(a, b), min(a, b)] > 0 for a in first for b in second]
    return bool(np.mean(matches) > _LEAST_PAIRS)


def matching_share(first: Lead, second: Lead, fs: float) -> float:
    """The share of the two leads' beats that match, or 0 if that may be chance.

    Only the time in which both are readable counts. If that settles nothing, as when noise marks
    most of a short strip, the beats inside the marks are tried too.
    """
    readable = _share(_readable(first, second), _readable(second, first), fs)
    return readable or _share(first.beats, second.beats, fs)


def _readable(lead: Lead, other: Lead) -> Ints:
    hidden = [touches(lead.beats, lead.beats + 1, own.unreadable) for own in (lead, other)]
    return lead.beats[~np.any(hidden, axis=0)]


def _share(first: Ints, second: Ints, fs: float) -> float:
    fewer, more = sorted((first, second), key=len)
    if len(fewer) < _FEWEST_BEATS:
        return 0.0
    interval = float(np.median(np.diff(more)))
    offset = min(_MOST_OFFSET_S * fs, _MOST_OFFSET_BEATS * interval)
    window = max(_WINDOW_OFFSETS * offset, 1.0)
    fewer = fewer[:: len(fewer) // _MOST_BEATS + 1]

    def matches(moved_beats: int) -> tuple[int, int]:
        return _at_two_lags(fewer.astype(float) + moved_beats * interval, more, offset, window)

    count, at_second_lag = matches(0)
    lags_tried, by_chance = 2 * offset / window, min((window + 1) / interval, 1.0)
    if lags_tried * bdtrc(count - 1, len(fewer), by_chance) > _MOST_CHANCE:
        return 0.0
    # Ventricular beats have a lag of their own, as do those that a lead times by their S wave.
    both = count + at_second_lag * (count + at_second_lag > _FEWEST_OF_MANY)
    if both >= _NEARLY_ALL * len(fewer):
        return both / len(fewer)
    when_moved = max(matches(moved_beats)[0] for moved_beats in _MOVES_BEATS)
    needed = max(_LEAST_SHARE * len(fewer), _ABOVE_MOVED * when_moved, _FEWEST_OF_MANY)
    return count / len(fewer) if count >= needed else 0.0


def _at_two_lags(times: Floats, beats: Ints, offset: float, window: float) -> tuple[int, int]:
    """How many times have a beat at the commonest lag, and at the next that lies well apart.

    The lags of one count agree within `window`, and none passes `offset`. All are in samples.
    """
    nearest = np.searchsorted((beats[1:] + beats[:-1]) / 2, times)
    lags = np.sort(beats[nearest] - times)
    lags = lags[np.abs(lags) <= offset]
    if not lags.size:
        return 0, 0
    counts = np.searchsorted(lags, lags + window, side="right") - np.arange(len(lags))
    is_apart = np.abs(lags - lags[counts.argmax()]) > 2 * window
    return int(counts.max()), int(counts[is_apart].max(initial=0))
