"""Gives back a beat that cleaning took for artefact, when the other leads vouch for it."""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.dsp.beatwise.rhythm import REFRACTORY_S, usual_interval_s
from steadytrace.dsp.filters import zero_phase

_RATE_HZ = 20.0  # of the envelopes
_ABOVE_HZ = 1.0  # below this is wander, which stays removed
_QRS = 3  # steps, or 0.15 s
_BEAT = 15
_AROUND = 61
_LONE = 0.85  # the share of the 3 s around it that a lone event holds, by energy
_STANDS_OUT = 0.5  # steady noise gives a quarter
_LONG = 1.3  # usual intervals; a ventricular beat lengthens the interval that it lies in
_LEAST = 0.25  # a beat's power over its QRS, as a multiple of the lead's mean power
_MOST = 100.0


def restore(
    cleaned: Floats, removed: Floats, usable: Mask, beats: Ints, at_risk: list[Ints], fs: float
) -> Floats:
    """What to add to each lead of one block. The arrays are leads × samples.

    An event of a beat's length and size is given back if it stands out from the rest of what was
    removed, and the other leads show a beat there. So is a lone one that all leads lost at once
    where the rhythm lacks a beat. Anywhere else that is a knock on an electrode which they share.

    Args:
        cleaned: The leads as cleaned one by one, with no gaps.
        removed: What that cleaning removed.
        usable: Where a lead shows the heart.
        beats: The samples of the joint beats.
        at_risk: For each lead, those of them that it missed or that are of a rare shape.
        fs: The sampling rate in Hz.
    """
    step = max(round(fs / _RATE_HZ), 1)
    count = cleaned.shape[1] // step
    if count < _AROUND or fs <= 2 * _ABOVE_HZ:
        return np.zeros_like(cleaned)
    fast = zero_phase(removed.T, fs, _ABOVE_HZ, "highpass").T
    power = np.mean(fast[:, : count * step].reshape(len(fast), count, step) ** 2, axis=2)
    power /= cleaned.var(axis=1, keepdims=True) + 1e-300
    qrs, beat, around = (
        uniform_filter1d(power, n, mode="constant") for n in (_QRS, _BEAT, _AROUND)
    )
    is_sized = (qrs > _LEAST) & (maximum_filter1d(qrs, _BEAT) < _MOST)
    events, lone = (
        is_sized & (beat * _BEAT > share * around * _AROUND) for share in (_STANDS_OUT, _LONE)
    )

    live = usable[:, : count * step : step]
    vouched = np.zeros(events.shape, bool)
    for row, samples in zip(vouched, at_risk, strict=True):
        row[np.minimum(samples // step, count - 1)] = True
    near = maximum_filter1d(lone, _QRS)
    in_all = (near | ~live).all(axis=0) & ((near & live).sum(axis=0) > 1)
    vouched |= in_all & _has_room(
        beats.astype(float) / fs, np.arange(count, dtype=float) * step / fs
    )
    given = maximum_filter1d(events & maximum_filter1d(vouched, _QRS), _BEAT - 2, origin=2)
    share = uniform_filter1d(np.repeat(given, step, axis=1).astype(float), 2 * step)
    return fast * np.pad(share, [(0, 0), (0, fast.shape[1] - count * step)])


def _has_room(beats_s: Floats, times_s: Floats) -> Mask:
    """Whether each time lies in a long interval, and clear of the beats at its ends."""
    if len(beats_s) < 2:
        return np.zeros(len(times_s), bool)
    after = np.clip(np.searchsorted(beats_s, times_s), 1, len(beats_s) - 1)
    since_s, until_s = times_s - beats_s[after - 1], beats_s[after] - times_s
    is_long = since_s + until_s > _LONG * usual_interval_s(beats_s, times_s)
    return is_long & (np.minimum(since_s, until_s) > REFRACTORY_S)
