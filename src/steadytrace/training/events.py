"""Edits into a true ECG what a cleaner must not remove: rare beats, pauses, pacing, fibrillation.

The ranges are wider than medicine's, so that no real heart lies at their edge.
"""

import numpy as np
from scipy.signal.windows import tukey

from steadytrace.arrays import Floats
from steadytrace.training import ectopy, pulses
from steadytrace.training.complexes import bump, p_wave, ventricular_complex
from steadytrace.training.draws import FS, Rng, add_at, log_uniform, sign, stretch_of, sway, tilted
from steadytrace.training.heart import Heart
from steadytrace.training.material import VENTRICULAR, Material
from steadytrace.training.strangers import calibration


def add_events(rng: Rng, material: Material, heart: Heart) -> None:
    """Give the heart a random choice of events, in place."""
    for chance, rhythm in (
        (0.07, ectopy.paced_rhythm),
        (0.08, ectopy.ventricular_rhythm),
        (0.16, ectopy.coupled_beats),
    ):
        if rng.random() < chance:
            rhythm(rng, material, heart)
    if rng.random() < 0.3:
        for _ in range(1 + rng.poisson(heart.duration_s / 25)):
            ectopy.ventricular_run(rng, material, heart)
    if rng.random() < 0.22:
        for _ in range(1 + rng.poisson(heart.duration_s / 60)):
            _pause(rng, material, heart)
    if rng.random() < 0.11:
        _fibrillation(rng, material, heart)
    for chance, event in (
        (0.05, _atrial_flutter),
        (0.06, _atrial_fibrillation),
        (0.08, _dissociated_p_waves),
        (0.09, pulses.idle_pacing),
        (0.05, pulses.pulse_train),
        (0.035, pulses.fetus),
        (0.2, _repolarisation),
        (0.1, _change_of_size),
        (0.025, calibration),
    ):
        if rng.random() < chance:
            event(rng, heart)


def _pause(rng: Rng, material: Material, heart: Heart) -> None:
    """From one dropped beat to asystole. The atria may beat on, and the ventricles may escape."""
    start_s = heart.rest_after(rng.uniform(0, heart.duration_s))
    wanted_s = log_uniform(rng, 0.5, 8) if rng.random() < 0.88 else rng.uniform(8, 60)
    end_s = heart.rest_after(start_s + wanted_s)
    heart.silence(start_s, end_s)
    if rng.random() < 0.4:
        _p_waves(rng, heart, start_s, end_s - 0.4)
    if end_s - start_s > 2 and rng.random() < 0.45:
        beat, size = ventricular_complex(rng, material, 1.5), log_uniform(rng, 0.3, 2.5)
        for time_s in np.arange(start_s + rng.uniform(0.5, 2.2), end_s - 0.5, rng.uniform(1.5, 5)):
            heart.add_beat(time_s, beat, size, VENTRICULAR)


def _oscillation(rng: Rng, length: int, frequency_hz: float, disorder: float) -> Floats:
    """A wave of unit RMS with a few harmonics, whose rate and size wander."""
    rate_hz = frequency_hz * np.exp(disorder * 0.2 * sway(rng, length, 0.25))
    phase = 2 * np.pi * np.cumsum(rate_hz) / FS
    shifts = rng.uniform(0, 2 * np.pi, 4) * (rng.random() < 0.6)
    sharpness = rng.uniform(1, 2.5)
    wave = np.sum([np.sin(k * phase + shifts[k - 1]) / k**sharpness for k in range(1, 5)], axis=0)
    wave *= np.exp(disorder * 0.4 * sway(rng, length, rng.uniform(0.3, 1.5)))
    return wave / np.std(wave)


def _fibrillation(rng: Rng, material: Material, heart: Heart) -> None:
    """Real or invented, from fine to coarse, for a few seconds or the whole example."""
    total = len(heart.trace)
    length = min(round(log_uniform(rng, 3, 80) * FS), total)
    start_s = heart.rest_after(rng.integers(total - length + 1) / FS) if length < total else -1.0
    end_s = heart.rest_after(start_s + length / FS + (length == total) * 2)
    heart.silence(start_s, end_s + rng.choice([0, rng.uniform(0, 10)]))
    start, length = round(start_s * FS), round((end_s - start_s) * FS)
    if rng.random() < 0.7:
        episode = material.fibrillation[rng.integers(len(material.fibrillation))]
        wave = tilted(rng, stretch_of(rng, episode, length, log_uniform(rng, 0.7, 1.4)), 1.0)
    else:
        wave = _oscillation(rng, length, log_uniform(rng, 1.7, 8), rng.uniform(0.05, 1.2))
    rms = log_uniform(rng, 0.04, 0.8)
    add_at(
        heart.trace, start, sign(rng) * rms / np.std(wave) * wave * tukey(length, 0.3 * FS / length)
    )
    heart.label("fibrillation", start_s, end_s)
    heart.protect(start_s, end_s)


def _atrial_flutter(rng: Rng, heart: Heart) -> None:
    wave = _oscillation(rng, len(heart.trace), rng.uniform(3.3, 6), rng.uniform(0, 0.1))
    heart.trace += sign(rng) * log_uniform(rng, 0.015, 0.15) * wave


def _atrial_fibrillation(rng: Rng, heart: Heart) -> None:
    wave = _oscillation(rng, len(heart.trace), rng.uniform(4, 9), rng.uniform(0.3, 1.2))
    heart.trace += sign(rng) * log_uniform(rng, 0.01, 0.11) * wave


def _dissociated_p_waves(rng: Rng, heart: Heart) -> None:
    _p_waves(rng, heart, -rng.random(), heart.duration_s)


def _p_waves(rng: Rng, heart: Heart, start_s: float, end_s: float) -> None:
    wave, interval_s = log_uniform(rng, 0.04, 0.35) * p_wave(rng), rng.uniform(0.45, 1.1)
    for time_s in np.arange(start_s + rng.uniform(0.1, 0.5), end_s, interval_s):
        heart.add_p_wave(time_s + rng.normal(0, 0.012), wave)


def _repolarisation(rng: Rng, heart: Heart) -> None:
    """An ST shift or a tall T wave that drifts, or alternates from beat to beat."""
    since_s = np.arange(0, 0.5, 1 / FS)
    if rng.random() < 0.7:
        wave = rng.normal(0, 0.2) * np.interp(since_s, [0.03, 0.07, 0.2, 0.33], [0, 1, 1, 0])
    else:
        wave = rng.normal(0, 0.7) * bump(since_s, rng.uniform(0.2, 0.3), rng.uniform(0.018, 0.05))
    sizes = 1 + rng.random() * sway(rng, len(heart.trace), log_uniform(rng, 8, 40))
    alternans = rng.choice([0, 0.2], p=[0.8, 0.2])
    for k, time_s in enumerate(heart.beats_s):
        start = round(time_s * FS)
        add_at(heart.trace, start, (sizes.take(start, mode="clip") + alternans * (-1) ** k) * wave)


def _change_of_size(rng: Rng, heart: Heart) -> None:
    """As when the wearer turns over, or somebody changes the recorder's gain."""
    times_s = np.arange(len(heart.trace)) / FS
    start_s = heart.rest_after(rng.uniform(0, times_s[-1]))
    end_s, ramp_s = (
        heart.rest_after(start_s + log_uniform(rng, 3, 100)),
        log_uniform(rng, 0.05, 3),
    )
    inside = np.clip(np.minimum(times_s - start_s, end_s - times_s) / ramp_s, 0, 1)
    heart.trace *= log_uniform(rng, 0.2, 6) ** inside * np.where(
        inside > 0, rng.choice([1, 1, -1]), 1
    )
