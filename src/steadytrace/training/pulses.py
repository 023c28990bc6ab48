"""Sharp pulses that are no beats of the heart. They stay in the truth, and are labelled."""

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.training.complexes import SINCE_S, bump, conducted_complex
from steadytrace.training.draws import FS, Rng, log_uniform, sign, sway
from steadytrace.training.heart import Heart

_LABEL_S = 0.02  # to each side of a pulse


def pacing_spike(rng: Rng) -> Floats:
    """A spike at `SINCE_S`. A monitor's filters may make it ring, and polarisation adds a tail."""
    since, cutoff = SINCE_S * FS - rng.random(), rng.uniform(0.35, 1)
    wave = np.sinc(cutoff * since) - rng.choice([0, rng.random()]) * np.sinc(cutoff * (since - 1.5))
    wave *= bump(since, 0, 6)
    if rng.random() < 0.35:
        ringing = np.cos(2 * np.pi * rng.uniform(35, 115) * SINCE_S + rng.uniform(0, 7))
        decay = np.exp(-np.abs(SINCE_S) / rng.uniform(0.015, 0.07))
        wave += log_uniform(rng, 0.05, 0.5) * ringing * decay * (rng.random() < 0.7 or since > 0)
    if rng.random() < 0.25:
        tail = np.exp(-np.maximum(SINCE_S, 0) / log_uniform(rng, 0.01, 0.25))
        wave -= log_uniform(rng, 0.05, 1) * (tail - tail[-1]) * np.clip(since / 3 - 0.3, 0, 1)
    return sign(rng) * wave


def add_pulses(rng: Rng, heart: Heart, times_s: Floats, wave: Floats, varied: float) -> None:
    """Add a wave at each time. `varied` is the relative deviation of its size."""
    for time_s, size in zip(times_s, np.exp(varied * rng.normal(size=len(times_s))), strict=True):
        heart.add_wave(time_s, size * wave)
        heart.label("spike", time_s - _LABEL_S, time_s + _LABEL_S)
        heart.protect(time_s - _LABEL_S, time_s + _LABEL_S)


def add_spikes(rng: Rng, heart: Heart, times_s: Floats) -> None:
    """Add one pacemaker's spikes at these times."""
    wave = log_uniform(rng, 0.15, 6) * pacing_spike(rng)
    add_pulses(rng, heart, times_s, wave, rng.uniform(0, 0.5))


def idle_pacing(rng: Rng, heart: Heart) -> None:
    """Spikes that start no ventricular beat: in the atria, on a beat, or at their own rate."""
    choice = rng.random()
    if choice < 0.45:
        times_s = np.arange(rng.random(), heart.duration_s, rng.uniform(0.45, 1.2))
        if rng.random() < 0.3:
            times_s = np.append(times_s, times_s + rng.uniform(0.12, 0.25))
        add_spikes(rng, heart, times_s)
        return
    paced = rng.random(len(heart.beats_s)) < rng.choice([1, rng.random()])
    times_s = heart.beats_s[paced]
    if choice < 0.8:
        add_spikes(rng, heart, times_s - rng.uniform(0.14, 0.3))
    if choice > 0.6:
        add_spikes(rng, heart, times_s - rng.uniform(0.02, 0.1))
        heart.shapes[paced] = np.nan


def pulse_train(rng: Rng, heart: Heart) -> None:
    """A scanner's or a stimulator's pulses, all the time or for a while."""
    interval_s = 1 / log_uniform(rng, 1.2, 25)
    start_s, end_s = 0.0, heart.duration_s
    if rng.random() < 0.35:
        start_s = rng.uniform(-2, end_s - 2)
        end_s = start_s + log_uniform(rng, 2, 40)
    wave = pacing_spike(rng) if rng.random() < 0.25 else _pulse(rng, interval_s)
    times_s = np.arange(start_s + rng.random() * interval_s, end_s, interval_s)
    add_pulses(rng, heart, times_s, log_uniform(rng, 0.12, 4) * wave, rng.uniform(0, 0.15))


def stray_complexes(rng: Rng, heart: Heart) -> None:
    """Small pulses at a heart's rate, with no T wave and no effect on the beats."""
    interval_s = rng.uniform(0.35, 1)
    times_s = np.arange(rng.random() * interval_s, heart.duration_s, interval_s)
    times_s += rng.choice([0, 0.01]) * rng.normal(size=len(times_s))
    wave = log_uniform(rng, 0.06, 0.5) * _pulse(rng, interval_s)
    add_pulses(rng, heart, times_s, wave, rng.uniform(0, 0.15))


def _pulse(rng: Rng, interval_s: float) -> Floats:
    width_s = min(log_uniform(rng, 0.002, 0.01), interval_s / 10)
    wave = bump(SINCE_S, 0, width_s)
    for _ in range(rng.integers(3)):
        wave -= rng.uniform(-0.3, 1.1) * bump(SINCE_S, rng.uniform(-4, 4) * width_s, width_s)
    return sign(rng) * wave / np.abs(wave).max()


def fetus(rng: Rng, heart: Heart) -> None:
    """A second heart, smaller, narrower and faster than the first."""
    interval_s = 60 / rng.uniform(100, 180)
    wave = conducted_complex(rng, 0.8).wave * np.where(SINCE_S > 0.1, 0.3, 1)
    wave = np.interp(SINCE_S * rng.uniform(1.3, 2.2), SINCE_S, wave)
    count = round(heart.duration_s / interval_s) + 3
    times_s = np.cumsum(interval_s * np.exp(0.03 * sway(rng, count, 0.02))) - rng.random()
    add_pulses(rng, heart, times_s, log_uniform(rng, 0.06, 0.6) * wave, rng.uniform(0, 0.15))
