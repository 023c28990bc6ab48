"""Measures how many times faster than an adult human's a heart runs.

The heart model's times (the width of a QRS, the refractory period, the reach of a T wave) are an
adult's. A recording of a smaller heart fits them once it is read at `fs / time_scale(...)`.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import maximum_filter1d
from scipy.signal import find_peaks

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY, Complexes, highpass, power, smooth
from steadytrace.dsp.beatwise.rhythm import REFRACTORY_S
from steadytrace.dsp.beatwise.rows import cut
from steadytrace.dsp.beatwise.shapes import QRS_HALF, QRS_WIDTH
from steadytrace.dsp.ranks import median
from steadytrace.reuse import reusable

LEAST_FS = 50.0  # Hz, at an adult's pace: below this the QRS band is not sampled
LEAST_S = 1.5  # at an adult's pace, the shortest signal that can hold two beats

_STRETCH_S = 5.0  # holds 10 beats of the slowest heart that is scaled
_MOST_STRETCHES = 7  # spread over the recording, so that bursts and gaps spoil only some
_SPEEDS = (1, 2, 4, 8)  # each finds hearts within an octave of so many times an adult's pace

# Pulses are sought as a QRS usually is: band-pass, square, smooth and threshold.
# These times and frequencies are an adult's, and each speed scales them.
_QRS_BAND_HZ = (10.0, 35.0)  # above most electrode motion and below most muscle
_ENERGY_S = 0.06  # merges the lobes of a QRS into one peak
_LONGEST_INTERVAL_S = 1.3  # a window this long holds a beat
_THRESHOLD = 0.3  # of the usual tallest peak of energy nearby; P and T waves stay below it
_NOTCH_HZ = 1.5  # half the width of the notches that keep hum out of the energy
_ALIGNMENT = 3  # samples by which a peak of energy may miss the point of best match
_MOST_SEEDS = 48  # pulses tried as the template, which bounds the cost

# A heart's pulses are alike and stand out. On DS1 and the even records of cudb and ludb, noise and
# fibrillation stayed below one of these, and hearts under noise at 0 dB above both.
_LEAST_CORRELATION = 0.88  # the median over the pulses, with the most typical one
_LEAST_SALIENCE = 4.0  # the pulses' energy over the median energy
_IRREGULAR_CORRELATION = 0.97  # needed instead by irregular pulses, which muscle also makes
_IRREGULAR = 0.15  # the intervals' median departure from their median, as a share of it
_PLAIN_SALIENCE = 30.0  # not reached by flutter, nor by a rodent's ectopic beats among the others

# A small heart is both fast and narrow; an adult's tachycardia is only fast.
_ADULT_BPM = 75.0  # a resting adult
_ADULT_QRS_HZ = 14.0  # the median of `_qrs_frequency_hz` over DS1
_SMALL_HEART_BPM = (120.0, 1000.0)  # from a sleeping infant to beyond the fastest mouse
_NARROW_QRS_HZ = 23.0  # above 95% of the leads in the even half of ludb
# The QRS's frequency over the heart's: flutter has less, and a stimulator's spikes have more.
_FLUTTER_CYCLES, _STIMULATOR_CYCLES = 6.0, 30.0
_BEAT_BAND_HZ = (3.0, 80.0)  # in which an adult's QRS is measured
_STEPS_PER_OCTAVE = 8  # the scale is rounded, so that a change of gain cannot move it


@dataclass(frozen=True)
class _PulseTrain:
    """Like pulses found in one stretch."""

    times_s: Floats
    rate_bpm: float
    salience: float


def is_readable(signal: Floats, fs: float, pace: float) -> bool:
    """Whether a signal is long enough, and sampled fast enough, to show beats at this pace."""
    return fs / pace >= LEAST_FS and len(signal) >= LEAST_S * fs / pace


@reusable
def time_scale(signal: Floats, fs: float) -> float:
    """Measure how many times faster than an adult human's this heart is.

    The scale is the geometric mean of two ratios to an adult: that of the heart rate, and that of
    the QRS's frequency. The method is this project's own; docs/beatwise.md describes it.

    Args:
        signal: one lead of ECG, with no NaN. At most 35 s of it are read.
        fs: the sampling rate in Hz.

    Returns:
        About 2 for an infant, 5 for a rat and 8 for a mouse. It is exactly 1 for an adult in any
        rhythm, and for a signal in which no heart is found.
    """
    length = min(round(_STRETCH_S * fs), len(signal))
    if fs < 2 * LEAST_FS or length < fs * REFRACTORY_S * 2:
        return 1.0
    count = min(len(signal) // length, _MOST_STRETCHES)
    starts = np.linspace(0, len(signal) - length, count).astype(int)
    scales = []
    for start in starts:
        scale = _scale_of_stretch(signal[start : start + length], fs)
        scales += [] if scale is None else [scale]
        if scales.count(1.0) >= count / 2:
            return 1.0
    small = [scale for scale in scales if scale > 1]
    if 2 * len(small) <= len(scales) or 4 * len(small) < count:
        return 1.0
    steps = round(_STEPS_PER_OCTAVE * np.log2(median(small)))
    return min(2 ** (steps / _STEPS_PER_OCTAVE), fs // LEAST_FS)


def _scale_of_stretch(stretch: Floats, fs: float) -> float | None:
    """The scale of the heart in one stretch, or None if it shows no heart."""
    if np.ptp(stretch) == 0:
        return None
    duration_s = len(stretch) / fs
    ends_joined = stretch - np.linspace(stretch[0], stretch[-1], len(stretch))
    spectrum = fft.rfft(ends_joined / np.ptp(stretch))
    slowest_bpm, fastest_bpm = _SMALL_HEART_BPM
    trains = []
    for speed in (speed for speed in _SPEEDS if fs / speed >= LEAST_FS):
        train = _find_pulses(spectrum, duration_s, speed)
        if train is None:
            continue
        if speed == 1 and train.rate_bpm < slowest_bpm and train.salience > _PLAIN_SALIENCE:
            return 1.0
        trains.append(train)
    if not trains:
        return None
    train = max(trains, key=lambda train: train.salience)
    qrs_hz = _qrs_frequency_hz(spectrum, duration_s, train)
    cycles = qrs_hz * 60 / train.rate_bpm
    is_flutter = cycles < _FLUTTER_CYCLES and train.salience < _PLAIN_SALIENCE
    if train.rate_bpm < slowest_bpm or qrs_hz < _NARROW_QRS_HZ or is_flutter:
        return 1.0
    if train.rate_bpm > fastest_bpm or cycles > _STIMULATOR_CYCLES:
        return None
    return float(np.sqrt(train.rate_bpm / _ADULT_BPM * qrs_hz / _ADULT_QRS_HZ))


def _slowed(
    spectrum: Complexes, duration_s: float, speed: float, band_hz: tuple[float, float]
) -> Floats:
    """The stretch slowed by `speed`, band-passed, free of hum and sampled near `MODEL_FS`."""
    length = fft.next_fast_len(round(duration_s * speed * MODEL_FS), real=True)
    spectrum = spectrum[: length // 2 + 1]
    return fft.irfft(spectrum * _band_pass(len(spectrum), duration_s, speed, band_hz), length)


@lru_cache(maxsize=16)  # every stretch of a recording needs the same few
def _band_pass(bins: int, duration_s: float, speed: float, band_hz: tuple[float, float]) -> Floats:
    hz = np.arange(bins) / duration_s
    gains = highpass(hz, speed * band_hz[0], 2) * (1 - highpass(hz, speed * band_hz[1], 3))
    return gains * (highpass(hz - 50, _NOTCH_HZ, 1) * highpass(hz - 60, _NOTCH_HZ, 1))


def _find_pulses(spectrum: Complexes, duration_s: float, speed: float) -> _PulseTrain | None:
    """The pulses that would be an adult's QRS if slowed by `speed`, provided they are alike."""
    trace = _slowed(spectrum, duration_s, speed, _QRS_BAND_HZ)
    energy = smooth(trace**2, _ENERGY_S * MODEL_FS)
    tallest = median(maximum_filter1d(energy[::4], int(_LONGEST_INTERVAL_S * MODEL_FS / 4)))
    peaks, _ = find_peaks(energy, height=_THRESHOLD * tallest, distance=REFRACTORY_S * MODEL_FS)
    if len(peaks) < 3:
        return None
    salience = median(energy[peaks]) / (median(energy[::4]) + TINY)
    if salience < _LEAST_SALIENCE:
        return None
    rows = cut(trace, peaks - float(QRS_HALF + _ALIGNMENT), QRS_WIDTH + 2 * _ALIGNMENT)
    shifted = sliding_window_view(rows, QRS_WIDTH, axis=1)
    shifted = shifted / (np.linalg.norm(shifted[:, _ALIGNMENT], axis=1)[:, None, None] + TINY)
    centred = shifted[:, _ALIGNMENT]
    template = centred[np.argmax(centred[:_MOST_SEEDS] @ centred.sum(axis=0))]
    correlations = shifted @ template
    best = correlations.max(axis=1)
    times_s = (peaks + correlations.argmax(axis=1) - _ALIGNMENT) * duration_s / len(trace)
    intervals_s = np.diff(times_s)
    rate_bpm = 60 / median(intervals_s)
    irregularity = median(np.abs(intervals_s * rate_bpm / 60 - 1))
    needed = np.interp(irregularity, [0, _IRREGULAR], [_LEAST_CORRELATION, _IRREGULAR_CORRELATION])
    usual = median(best)
    if usual < needed:
        return None
    return _PulseTrain(times_s[best >= usual], float(rate_bpm), float(salience))


def _qrs_frequency_hz(spectrum: Complexes, duration_s: float, train: _PulseTrain) -> float:
    """The geometric mean frequency of the mean pulse, which is inverse to its width."""
    speed = max(train.rate_bpm / _SMALL_HEART_BPM[0], 1)
    trace = _slowed(spectrum, duration_s, speed, _BEAT_BAND_HZ)
    rate_hz = len(trace) / duration_s
    mean = cut(trace, train.times_s * rate_hz - QRS_HALF, QRS_WIDTH).mean(axis=0)
    hz = fft.rfftfreq(QRS_WIDTH, 1 / rate_hz)[1:]
    # Weighted by frequency, each octave counts by its slopes, and neither T waves nor spikes rule.
    weights = hz * power(fft.rfft((mean - mean.mean()) * np.hanning(QRS_WIDTH)))[1:]
    return float(np.exp(np.average(np.log(hz), weights=weights + TINY)))
