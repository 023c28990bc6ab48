"""Tells from the samples alone whether a channel is an ECG, an EMG, or not known to be either.

A heartbeat leaks into most recordings of a body, so finding one does not make a channel an ECG.
The heartbeat is subtracted, and the verdict rests on its share of the power and on the character
of the rest. The thresholds were set on DS1 under the first half of nstdb, on the even records of
ludb and cudb, on handheld and dry-electrode ECGs, and on one or two real recordings of each other
kind with an ECG added. Every share is a ratio of powers.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY, power
from steadytrace.dsp.beatwise.heartbeat import LEAST_S, Separated, separate_heartbeat
from steadytrace.dsp.beatwise.pace import LEAST_FS, time_scale
from steadytrace.dsp.ranks import median, percentile
from steadytrace.reuse import reusable

_STRETCH_S = 15.0  # holds six beats of the slowest heart, and three slow breaths
_MOST_STRETCHES = 12  # so 3 min are read at most
_WINDOW_S = 1.5  # percentiles over windows this long ignore bursts
_AGREEING = 0.25  # of the stretches must show beats; the others may be bursts or fibrillation
_PLAIN_DB = 3.0  # a heart this far above all the rest is plainly the signal
_ENOUGH_PLAIN = 2  # if the first so many stretches are plain, the others are not read

# The names below follow the measures of `_Character`.
# In the quietest fifth of the time, an ECG's share is at least this. It may be less under electrode
# motion, whose spectrum falls more steeply than that of a signal of the body.
_QUIET_PERCENTILE = 20
_UNDER_ANYTHING_DB, _UNDER_MOTION_DB, _MOTION_TILT_DB = -6.0, -12.0, -12.0
_SMOOTH_DB = -16.0  # the roughness of a pulse or of breathing; steps also jolt the electrode
_STEADY, _GAUSSIAN = 3.6, 1.9  # the unsteadiness of a real EEG, and of stationary noise, at most
_PULSE_PERIOD_S, _PULSE_CORRELATION = (0.4, 1.5), 0.72  # 40 to 150 beats a minute
_APERIODIC = 0.5  # eyes and brain stay below this at those rates; motion is often rhythmic
# Breathing repeats more slowly. The wander that it causes in an ECG has hardly any harmonics.
_BREATH_PERIOD_S, _BREATH_CORRELATION, _BREATH_HARMONICS = (1.5, 7.0), 0.78, 0.04
# Blinks and gaze are slow, one-sided deflections over a weak, steady background of EEG.
_EYE_SKEW, _EYE_ALPHA_DB, _EYE_TILT_DB = 0.5, (-17.5, -11.0), -8.0
# An EEG is steady, no smaller than the heart, and less tilted upward than muscle noise. It has
# an alpha rhythm, or is broad as in waking, or is slow and stationary as in sleep.
_EEG_SHARE_DB, _MUSCLE_TILT_DB = 4.5, 2.5
# A heart that is this small a share of the channel with its drift may be further above the EEG.
_UNDER_DRIFT_DB, _DRIFTING_EEG_SHARE_DB = -13.0, 16.0
_SPIKY = 4.0  # Gaussian noise has a kurtosis of 3, and beats that were not modelled far more
_ALPHA_DB = -4.5
_AWAKE_ALPHA_DB, _AWAKE_TILT_DB = -8.2, -5.5
_ASLEEP_TILT_DB = -12.0

_MUSCLE_LEAST_FS = 200.0  # Hz, to sample the band below
_MUSCLE_HZ, _BELOW_MUSCLE_HZ = (40, 100), (4, 13)  # only a muscle's density rises from one to other
_MUSCLE_RISE, _CHANCE = 1.3, 3.0  # by this factor, beyond so many standard errors
_LEAST_MUSCLE_SHARE = 0.03  # of all the power; less above 40 Hz is an amplifier's hiss
_NO_MUSCLE_SHARE = 0.1  # of the power above 4 Hz lies above 40 Hz in a clean ECG, at most
# Between these shares beside a muscle, either may be the signal, and neither is removed.
_SMALL_HEART_DB, _LARGE_HEART_DB = -5.0, 5.0


class Recognition(NamedTuple):
    """What a channel was taken for: "ecg", "emg" or "unknown", and in a few words why."""

    kind: str
    reason: str


@dataclass(frozen=True)
class _Character:
    """What is left of a stretch without its heartbeat. A share is the heart's power over it."""

    share_db: float
    quiet_share_db: float
    slow_share_db: float  # over the rest from 0.3 to 6 Hz
    fast_share_db: float  # over the rest from 1 to 45 Hz, in a usual window
    pulse_correlation: float
    breath_correlation: float
    breath_harmonics: float
    skew: float  # from 0.3 to 6 Hz
    kurtosis: float  # from 4 to 30 Hz, in a usual window
    roughness_db: float  # 8-20 Hz over 0.5-8 Hz
    alpha_db: float  # 7-20 Hz over all above 1 Hz
    tilt_db: float  # 20-45 Hz over 4-13 Hz
    unsteadiness: float  # from 4 to 30 Hz, the loud windows' power over the quiet ones'


@reusable
def recognise(signal: Floats, fs: float) -> Recognition:
    """Decide what a channel is from a few stretches of it. In doubt, the answer is "unknown".

    The method is this project's own; docs/mains.md describes it.

    Args:
        signal: one channel, with no NaN and with its hum removed. At most 3 min are read.
        fs: the sampling rate in Hz.

    Returns:
        The kind, which `auto` accepts as `kind`, and the reason for it.
    """
    adult_fs = fs / time_scale(signal, fs)
    if adult_fs < LEAST_FS or len(signal) < LEAST_S * adult_fs:
        return Recognition("unknown", "it is too short or too slowly sampled to show heartbeats")
    stretches = _stretches(signal, adult_fs)
    if not stretches:
        return Recognition("unknown", "it is flat")
    fast_power = _fast_power(stretches, fs) if adult_fs == fs else 0.0
    parts = []
    for stretch in stretches:
        parts.append(separate_heartbeat(stretch, adult_fs))
        is_enough = len(parts) >= min(_ENOUGH_PLAIN, len(stretches))
        if is_enough and not fast_power and all(map(_is_plain, parts)):
            return Recognition("ecg", "heartbeats are most of it")
    return _judge(parts, fast_power, float(median([np.var(x) for x in stretches])))


def _stretches(signal: Floats, fs: float) -> list[Floats]:
    """Those that are not flat, spread evenly, in an order that samples the whole signal early."""
    length = min(round(_STRETCH_S * fs), len(signal))
    count = min(-(-len(signal) // length), _MOST_STRETCHES)
    starts = np.linspace(0, len(signal) - length, count).astype(int)
    order = np.argsort(np.arange(count) % 3, kind="stable")
    return [x for start in starts[order] if np.ptp(x := signal[start : start + length]) > 0]


def _is_plain(part: Separated) -> bool:
    return part.heart is not None and _db(np.var(part.heart), np.var(part.rest)) > _PLAIN_DB


def _judge(parts: Sequence[Separated], fast_power: float, whole_power: float) -> Recognition:
    beating = [(part.heart, part.rest) for part in parts if part.heart is not None]
    heart_power = median([np.var(heart) for heart, _ in beating]) if beating else 0.0
    share_db = _db(heart_power, fast_power)
    if fast_power and share_db < _LARGE_HEART_DB and _is_muscle([part.rest for part in parts]):
        if share_db > _SMALL_HEART_DB:
            return Recognition("unknown", "it holds both a heartbeat and a muscle's activity")
        heartbeat = ", and the heartbeat in it is small" if beating else ""
        return Recognition("emg", f"its spectrum is a muscle's{heartbeat}")
    if len(beating) < _AGREEING * len(parts) and not any(map(_is_plain, parts)):
        return Recognition("unknown", "no steady heartbeat was found in it")
    usual = np.median([astuple(_character(*pair)) for pair in beating], axis=0)
    if host := _host(_Character(*usual), _db(heart_power, whole_power) < _UNDER_DRIFT_DB):
        return Recognition("unknown", f"it holds a heartbeat, but {host}")
    return Recognition("ecg", "it holds heartbeats, and the rest looks like artefact")


def _host(rest: _Character, drifts: bool) -> str | None:
    """In words, the sign that the rest is a signal in its own right, if there is one."""
    is_smooth = rest.roughness_db < _SMOOTH_DB
    if rest.share_db < 0 and is_smooth and rest.pulse_correlation > _PULSE_CORRELATION:
        return "the rest looks like a pulse wave"
    if rest.share_db < 0 and is_smooth and _is_breathing(rest):
        return "the rest looks like breathing"
    is_aperiodic = rest.pulse_correlation < _APERIODIC
    if rest.share_db < 0 and is_aperiodic and _is_eog(rest):
        return "the rest looks like blinks and eye movements"
    if is_aperiodic and _is_eeg(rest, _DRIFTING_EEG_SHARE_DB if drifts else _EEG_SHARE_DB):
        return "the rest looks like an EEG"
    is_motion = rest.tilt_db < _MOTION_TILT_DB and not is_smooth
    if rest.quiet_share_db < (_UNDER_MOTION_DB if is_motion else _UNDER_ANYTHING_DB):
        return "the rest is much larger all the time"
    return None


def _is_breathing(rest: _Character) -> bool:
    is_regular = rest.breath_correlation > _BREATH_CORRELATION
    return is_regular and rest.breath_harmonics > _BREATH_HARMONICS


def _is_eog(rest: _Character) -> bool:
    has_blinks = rest.skew > _EYE_SKEW and rest.slow_share_db < _PLAIN_DB
    has_background = _EYE_ALPHA_DB[0] < rest.alpha_db < _EYE_ALPHA_DB[1]
    is_flat = _EYE_TILT_DB < rest.tilt_db < _MUSCLE_TILT_DB
    return has_blinks and has_background and is_flat and rest.unsteadiness < _STEADY


def _is_eeg(rest: _Character, most_share_db: float) -> bool:
    if rest.fast_share_db > most_share_db or rest.unsteadiness > _STEADY or rest.kurtosis > _SPIKY:
        return False
    is_awake = rest.alpha_db > _AWAKE_ALPHA_DB and rest.tilt_db > _AWAKE_TILT_DB
    is_asleep = rest.unsteadiness < _GAUSSIAN and _ASLEEP_TILT_DB < rest.tilt_db < _AWAKE_TILT_DB
    return rest.tilt_db < _MUSCLE_TILT_DB and (rest.alpha_db > _ALPHA_DB or is_awake or is_asleep)


def _db(numerator: float | np.floating, denominator: float | np.floating) -> float:
    return float(10 * np.log10(max(numerator / (denominator or TINY), TINY)))


def _window_powers(samples: Floats, size: int) -> Floats:
    """Windows × frequencies, for windows that overlap by half. A row sums to the window's power."""
    size = min(size, len(samples))
    windows = sliding_window_view(samples, size)[:: size // 2]
    taper = np.hanning(size)
    centred = windows - windows.mean(axis=1, keepdims=True)
    return 2 * power(fft.rfft(centred * taper)) / (size * (taper @ taper))


def _character(heart: Floats, rest: Floats) -> _Character:
    size = min(round(_WINDOW_S * MODEL_FS), len(rest))
    powers, window_hz = _window_powers(rest, size), fft.rfftfreq(size, 1 / MODEL_FS)

    def band(low_hz: float, high_hz: float, percent: float = 50) -> float:
        inside = (window_hz >= low_hz) & (window_hz < high_hz)
        return float(percentile(powers[:, inside].sum(axis=1), percent))

    padded = 2 * fft.next_fast_len(len(rest), real=True)
    spectrum, hz = fft.rfft(rest, padded), fft.rfftfreq(padded, 1 / MODEL_FS)
    density = power(spectrum) * (hz < 8)
    slow = fft.irfft(spectrum * ((hz > 0.3) & (hz < 6)))[: len(rest)]
    fast = fft.irfft(spectrum * ((hz > 4) & (hz < 30)))[: len(rest) // size * size]
    fast = fast.reshape(-1, size)
    variances = sliding_window_view(rest, size)[:: size // 2].var(axis=1)
    heart_power = float(np.var(heart))
    return _Character(
        share_db=_db(heart_power, np.var(rest)),
        quiet_share_db=_db(heart_power, percentile(variances, _QUIET_PERCENTILE)),
        slow_share_db=_db(heart_power, np.var(slow)),
        fast_share_db=_db(heart_power, band(1, 45)),
        pulse_correlation=_periodicity(density * (hz > 0.5), len(rest), _PULSE_PERIOD_S),
        breath_correlation=_periodicity(density, len(rest), _BREATH_PERIOD_S),
        breath_harmonics=density[hz > 1.6 * hz[density.argmax()]].sum() / density.sum(),
        skew=abs(np.mean(slow**2 * slow) / slow.std() ** 3),
        kurtosis=np.median(np.mean((fast**2) ** 2, axis=1) / np.mean(fast**2, axis=1) ** 2),
        roughness_db=_db(band(8, 20), band(0.5, 8)),
        alpha_db=_db(band(7, 20), band(1, MODEL_FS)),
        tilt_db=_db(band(20, 45), band(4, 13)),
        unsteadiness=band(4, 30, 100 - _QUIET_PERCENTILE) / band(4, 30, _QUIET_PERCENTILE),
    )


def _periodicity(density: Floats, length: int, period_s: tuple[float, float]) -> float:
    """The highest autocorrelation at such a period, if it went well below zero on the way."""
    correlation = fft.irfft(density)[: length // 2]
    correlation /= correlation[0] * (1 - np.arange(len(correlation)) / length)
    swing = np.minimum(correlation, -2 * np.minimum.accumulate(correlation))
    first, last = (round(s * MODEL_FS) for s in period_s)
    return float(swing[first:last].max(initial=0))


def _fast_power(stretches: Sequence[Floats], fs: float) -> float:
    """The mean power above the heart's band, or zero if it is too little to be a muscle's."""
    if fs < _MUSCLE_LEAST_FS:
        return 0.0
    # Windows of a second give bins of 1 Hz.
    density = np.mean([_window_powers(x, round(fs)).mean(axis=0) for x in stretches], axis=0)
    fast, whole = (float(np.sum(density[hz[0] :])) for hz in (_MUSCLE_HZ, _BELOW_MUSCLE_HZ))
    return fast if fast > _NO_MUSCLE_SHARE * whole else 0.0


def _is_muscle(rests: Sequence[Floats]) -> bool:
    """Whether the spectrum rises as a muscle's does, in the seconds that hold most fast power."""
    powers = np.concatenate([_window_powers(rest, round(MODEL_FS)) for rest in rests])
    fast = powers[:, _MUSCLE_HZ[0] :].sum(axis=1)
    if fast.mean() <= _LEAST_MUSCLE_SHARE * np.mean([np.var(rest) for rest in rests]):
        return False
    weights = fast / fast.sum()
    density = weights @ powers
    chance = 1 + _CHANCE * np.linalg.norm(weights)
    high, low = (median(density[slice(*hz)]) for hz in (_MUSCLE_HZ, _BELOW_MUSCLE_HZ))
    return bool(high > _MUSCLE_RISE * chance * low)
