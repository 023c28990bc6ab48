"""Signals that are not an ECG: others of the body, and the patterns that a recorder makes."""

import numpy as np
from scipy import fft, signal

from steadytrace.arrays import Floats
from steadytrace.dsp.filters import zero_phase
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.emg import synthetic_emg
from steadytrace.training.complexes import bump
from steadytrace.training.draws import FS, Rng, add_at, log_uniform, sign, stretch_of, sway
from steadytrace.training.heart import Heart
from steadytrace.training.material import Material
from steadytrace.training.pulses import pulse_train

_SWAY_S = 0.7


def other_signal(rng: Rng, material: Material, length: int) -> Floats:
    """A pulse, breathing, an EEG, an EOG or an EMG, sized for a heart of unit RMS to leak into."""
    choice, least_db = rng.random(), 2.5
    if choice < 0.35:
        body = material.other_signals[rng.integers(len(material.other_signals))]
        trace = stretch_of(rng, body, length, log_uniform(rng, 0.75, 1.3))
    elif choice < 0.65:
        trace, least_db = _brain(rng, length), -3.0
    elif choice < 0.9:
        trace = _eyes(rng, length)
    else:
        starts_s = rng.uniform(0, length / FS, 1 + rng.poisson(length / FS / 5))
        efforts_s = [(start_s, start_s + log_uniform(rng, 0.4, 6)) for start_s in starts_s]
        rest_mv = log_uniform(rng, 0.003, 0.1)
        trace = synthetic_emg(length / FS, FS, rng, efforts_s, rest_mv=rest_mv)
    size = 10 ** ((least_db + min(rng.exponential(8), 30)) / 20)
    return sign(rng) * size * (trace - trace.mean()) / (np.std(trace) + 1e-9)


def _shaped_noise(rng: Rng, length: int, gains: Floats) -> Floats:
    noise = fft.irfft(fft.rfft(rng.standard_normal(length)) * gains, length)
    return noise / np.std(noise)


def _brain(rng: Rng, length: int) -> Floats:
    """Noise whose spectrum falls as a power, with up to two rhythms that wax and wane."""
    hz = fft.rfftfreq(length, 1 / FS)
    gains = np.hypot(hz, log_uniform(rng, 0.3, 5)) ** -rng.uniform(0.3, 1.2)
    trace = _shaped_noise(rng, length, gains) + rng.uniform(0, 0.3) * rng.standard_normal(length)
    for centre_hz in (rng.uniform(8, 13), rng.uniform(13, 30)):
        rhythm = _shaped_noise(rng, length, bump(hz, centre_hz, rng.uniform(0.4, 2.5)))
        trace += rng.choice([0, log_uniform(rng, 0.15, 15 / centre_hz)]) * rhythm
    return trace * np.exp(rng.uniform(0, 0.2) * sway(rng, length, 2))


def _eyes(rng: Rng, length: int) -> Floats:
    """Blinks, all one way, with jumps and drift of the gaze, over an EEG."""
    trace = log_uniform(rng, 0.025, 0.2) * _brain(rng, length)
    since_s, width_s = np.arange(-0.4, 1.2, 1 / FS), rng.uniform(0.05, 0.13)
    lean, rebound = rng.uniform(1.2, 5), rng.choice([0, rng.uniform(0, 0.25)])
    for start in rng.integers(length, size=1 + rng.poisson(length / FS * rng.uniform(0.1, 0.8))):
        blink = bump(since_s, 0, width_s * rng.uniform(0.8, 1.25), lean)
        blink -= rebound * bump(since_s, 0.45, 0.2)
        add_at(trace, start - round(0.4 * FS), rng.lognormal(0, 0.3) * blink)
    jumps = rng.normal(size=length) * (rng.random(length) < rng.uniform(0.3, 2) / FS)
    gaze = signal.lfilter(np.hanning(12) / 6, [1, -np.exp(-1 / (FS * rng.uniform(0.5, 4)))], jumps)
    drift = zero_phase(sway(rng, length, log_uniform(rng, 0.8, 4)), FS, 1.0, "lowpass")
    return trace + rng.choice([0, log_uniform(rng, 0.03, 0.5)]) * gaze + rng.uniform(0, 0.6) * drift


def _pattern(rng: Rng, length: int) -> Floats:
    """A calibration wave or a test tone, about 1 tall. No tone has the rate of flutter."""
    choice, cycles = rng.random(), np.arange(length) / FS
    if choice < 0.65:
        phase = 2 * np.pi * (cycles * log_uniform(rng, 0.3, 4) + rng.random())
        wave = signal.square(phase, rng.choice([0.5, rng.uniform(0.08, 0.9)])) / 2
        droop = np.exp(-rng.choice([0, 0.3, 3]) / FS)  # of an amplifier that passes no level
        return signal.lfilter([1, -1], [1, -droop], wave)
    rate_hz = log_uniform(rng, 0.3, 1.1) if rng.random() < 0.6 else log_uniform(rng, 11, 45)
    phase = 2 * np.pi * (cycles * rate_hz + rng.random())
    return (np.sin(phase) if choice < 0.82 else signal.sawtooth(phase, rng.choice([0.5, 1]))) / 2


def calibration(rng: Rng, heart: Heart) -> None:
    """For a while, or all the time, the recorder shows a pattern of its own and no heart."""
    start_s = heart.rest_after(rng.uniform(-0.5, 0.8) * heart.duration_s)
    end_s = heart.rest_after(max(start_s, 0) + log_uniform(rng, 2.5, 60))
    heart.silence(start_s, end_s)
    wave = sign(rng) * log_uniform(rng, 0.3, 3) * _pattern(rng, round((end_s - start_s) * FS))
    add_at(heart.trace, round(start_s * FS), wave)
    heart.label("no_heart", start_s, end_s)


def heartless(rng: Rng, material: Material, length: int) -> tuple[Heart, Floats]:
    """A channel with no adult's heart in it: the empty truth with its labels, and the samples."""
    heart, choice = Heart.still(length), rng.random()
    heart.labels["no_heart"][:] = 1
    trace = log_uniform(rng, 0.002, 0.05) * rng.standard_normal(length)
    if choice < 0.45:
        return heart, other_signal(rng, material, length) + trace / 10
    if choice < 0.55:
        return heart, _pattern(rng, length) + trace
    heart.labels["no_heart"][:] = np.nan  # a heart that has stopped looks the same as the rest
    if choice < 0.64:
        pulse_train(rng, heart)
        return heart, heart.trace + trace
    if choice < 0.75:  # a rodent's, which is not to be read at this pace
        speed = int(rng.integers(4, 11))
        ecg = synthetic_ecg(length * speed / FS, FS, rng, heart_rate_bpm=rng.uniform(55, 95))
        heart.labels["spike"][:] = np.nan
        return heart, signal.resample_poly(ecg.signals_mv @ rng.normal(size=2), 1, speed) + trace
    hz = fft.rfftfreq(length, 1 / FS)
    noise = _shaped_noise(
        rng, length, np.hypot(hz, log_uniform(rng, 0.1, 20)) ** -rng.uniform(0, 2)
    )
    noise *= np.exp(rng.uniform(0, 0.7) * sway(rng, length, _SWAY_S))
    return heart, np.round(noise * log_uniform(rng, 0.25, 3) + rng.random()) + trace / 100
