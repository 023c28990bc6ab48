"""The pulse as a witness of the heartbeat. Nothing here sees an ECG."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from steadytrace.arrays import Floats, Ints
from steadytrace.dsp.filters import zero_phase
from steadytrace.dsp.gaps import bridged

_SMOOTH_HZ = 10.0
_UPSTROKE_S = 0.128  # as in Zong, Heldt, Moody & Mark (Computers in Cardiology 30:259, 2003)
_REFRACTORY_S = 0.25
_NEIGHBOURS_S = 3.0  # holds a pulse of any heart over 20 a minute
_LEAST_RISE = 0.3  # of the largest among the neighbours; the dicrotic wave rises less

# What steady means. These were fixed before any method was scored.
_LEAST_PULSES = 4  # so that one beat more or less at an edge is not over a quarter
_INTERVAL_SPREAD = 0.2  # about the median interval
_RISE_SPREAD = 0.4  # about the median rise
_LEAST_RISE_MMHG = 10.0
_PLAUSIBLE_MMHG = (20.0, 300.0)  # outside it, the line is being flushed, zeroed or sampled


@dataclass(frozen=True)
class Pulses:
    """The sample at the middle of each upstroke, and how far the signal rises in it."""

    samples: Ints
    rises: Floats


def find_pulses(wave: Floats, fs: float) -> Pulses:
    """Find the upstrokes of an arterial pressure or a plethysmogram, in any unit."""
    if not np.isfinite(wave).any():
        return Pulses(np.empty(0, np.int64), np.empty(0))
    steps = np.gradient(zero_phase(bridged(wave), fs, _SMOOTH_HZ, "lowpass"))
    width = round(_UPSTROKE_S * fs)
    rises = width * ndimage.uniform_filter1d(np.maximum(steps, 0), width)
    least = _LEAST_RISE * ndimage.maximum_filter1d(rises, round(_NEIGHBOURS_S * fs))
    peaks, _ = signal.find_peaks(rises, height=least, distance=round(_REFRACTORY_S * fs))
    return Pulses(peaks.astype(np.int64), rises[peaks])


def is_steady(pressure_mmhg: Floats, pulses: Pulses, start: int, stop: int) -> bool:
    """Whether a stretch of arterial pressure holds an unbroken train of like pulses."""
    inside = (pulses.samples >= start) & (pulses.samples < stop)
    samples, rises_mmhg = pulses.samples[inside], pulses.rises[inside]
    if len(samples) < _LEAST_PULSES:
        return False
    intervals, stretch_mmhg = np.diff(samples), pressure_mmhg[start:stop]
    usual, usual_mmhg = np.median(intervals), np.median(rises_mmhg)
    return bool(
        np.all((stretch_mmhg > _PLAUSIBLE_MMHG[0]) & (stretch_mmhg < _PLAUSIBLE_MMHG[1]))
        and usual_mmhg >= _LEAST_RISE_MMHG
        and np.all(np.abs(intervals / usual - 1) <= _INTERVAL_SPREAD)
        and max(samples[0] - start, stop - samples[-1]) <= (1 + _INTERVAL_SPREAD) * usual
        and np.all(np.abs(rises_mmhg / usual_mmhg - 1) <= _RISE_SPREAD)
    )
