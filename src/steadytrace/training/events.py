"""Edits into a true ECG what a cleaner must not remove: rare beats, pauses, pacing, fibrillation.

The ranges are wider than medicine's, so that no real heart lies at their edge.
"""

import numpy as np
from scipy.signal.windows import tukey

from steadytrace.arrays import Floats
from steadytrace.training.draws import (
    FS,
    Rng,
    add_at,
    log_uniform,
    read_at,
    sign,
    stretch_of,
    sway,
    tilted,
)
from steadytrace.training.hearts import RARE_S, Heart
from steadytrace.training.material import VENTRICULAR_S, Material

_FADE_S = 0.06


def add_events(rng: Rng, material: Material, heart: Heart) -> None:
    """Give the heart a random choice of events, in place."""
    duration_s = len(heart.trace) / FS
    if rng.random() < 0.38:
        for _ in range(1 + rng.poisson(duration_s / 25)):
            _ventricular_run(rng, material, heart)
    if rng.random() < 0.25:
        for _ in range(1 + rng.poisson(duration_s / 60)):
            _pause(rng, material, heart)
    if rng.random() < 0.12:
        _fibrillation(rng, material, heart)
    for chance, event in (
        (0.05, _atrial_flutter),
        (0.06, _atrial_fibrillation),
        (0.07, _dissociated_p_waves),
        (0.12, _pacing),
        (0.22, _repolarisation),
        (0.1, _change_of_size),
    ):
        if rng.random() < chance:
            event(rng, heart)


def silence(heart: Heart, start_s: float, end_s: float) -> None:
    """Fade the heart out for a stretch, and forget what was there."""
    times_s = np.arange(len(heart.trace)) / FS
    outside_s = np.maximum(start_s - times_s, times_s - end_s)
    heart.trace *= np.clip(outside_s / _FADE_S + 0.5, 0, 1)
    heart.fibrillating &= outside_s > 0
    heart.rare &= outside_s > 0
    heart.beats_s = heart.beats_s[(heart.beats_s < start_s) | (heart.beats_s > end_s)]


def _rest_after(heart: Heart, time_s: float) -> float:
    """The first moment from then on that lies between a T and a P wave."""
    rests_s = heart.beats_s[:-1] + np.minimum(0.62 * np.diff(heart.beats_s), 0.6)
    later_s = rests_s[rests_s >= time_s]
    return float(later_s[0]) if len(later_s) and later_s[0] < time_s + 2.5 else time_s


def _bump(since_s: Floats, centre_s: float, width_s: float) -> Floats:
    return np.exp(-0.5 * ((since_s - centre_s) / width_s) ** 2)


def _ventricular_beat(rng: Rng, material: Material) -> Floats:
    """Another patient's beat, or an invented one, 1 tall."""
    since_s = np.arange(*VENTRICULAR_S, 1 / FS)
    if rng.random() < 0.7:
        beats = material.ventricular_beats[rng.integers(len(material.ventricular_beats))]
        lead = rng.normal(size=2).astype(np.float32) @ beats[rng.integers(len(beats))]
        wave = read_at(lead, since_s * log_uniform(rng, 0.8, 1.3) - VENTRICULAR_S[0])
        wave = (wave - np.linspace(wave[0], wave[-1], len(wave))) * tukey(len(wave), 0.15)
    else:
        wave = _bump(since_s, 0, rng.uniform(0.012, 0.04))
        wave += rng.normal(0, 0.4) * _bump(
            since_s, sign(rng) * rng.uniform(0.03, 0.06), rng.uniform(0.01, 0.025)
        )
        wave -= rng.uniform(0.1, 0.55) * _bump(
            since_s, rng.uniform(0.2, 0.3), rng.uniform(0.04, 0.075)
        )
    return sign(rng) * wave / np.ptp(wave)


def _add_beat(heart: Heart, time_s: float, wave: Floats) -> None:
    add_at(heart.trace, round((time_s + VENTRICULAR_S[0]) * FS), wave)
    heart.beats_s = np.sort(np.append(heart.beats_s, time_s))
    heart.protect(time_s + RARE_S[0], time_s + RARE_S[1])


def _ventricular_run(rng: Rng, material: Material, heart: Heart) -> None:
    """A lone beat, a couplet or a run, of one shape or many, in place of the beats then due."""
    if len(heart.beats_s) < 3:
        return
    index = rng.integers(len(heart.beats_s) - 1)
    last_s, interval_s = heart.beats_s[index], np.diff(heart.beats_s)[index]
    count = rng.choice([1, 2, 3, int(rng.integers(4, 25))], p=[0.64, 0.18, 0.08, 0.1])
    first_s = last_s + max(rng.uniform(0.45, 0.95) * min(interval_s, 1.2), 0.27)
    times_s = first_s + np.arange(count) * rng.uniform(0.27, 0.6) + rng.normal(0, 0.01, count)
    if count > 1 or last_s + interval_s - first_s < 0.4 or rng.random() < 0.8:
        start_s = min(last_s + min(0.62 * interval_s, 0.6), first_s + 0.05)
        silence(heart, start_s, _rest_after(heart, times_s[-1] + 0.2))
    size, varied = log_uniform(rng, 0.45, 3), rng.random() < 0.5
    wave = _ventricular_beat(rng, material)
    for time_s in times_s:
        _add_beat(heart, time_s, size * rng.uniform(0.85, 1.15) * wave)
        wave = _ventricular_beat(rng, material) if varied else wave


def _pause(rng: Rng, material: Material, heart: Heart) -> None:
    """From one dropped beat to asystole, at times with an escape beat in it."""
    start_s = _rest_after(heart, rng.uniform(0, len(heart.trace) / FS))
    wanted_s = log_uniform(rng, 0.5, 8) if rng.random() < 0.92 else rng.uniform(8, 60)
    end_s = _rest_after(heart, start_s + wanted_s)
    silence(heart, start_s, end_s)
    if end_s - start_s > 2 and rng.random() < 0.45:
        wave = log_uniform(rng, 0.5, 2) * _ventricular_beat(rng, material)
        for time_s in np.arange(start_s + rng.uniform(0.5, 2.2), end_s - 0.5, rng.uniform(1.5, 5)):
            _add_beat(heart, time_s, wave)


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
    start_s = _rest_after(heart, rng.integers(total - length + 1) / FS) if length < total else -1.0
    end_s = _rest_after(heart, start_s + length / FS + (length == total) * 2)
    silence(heart, start_s, end_s + rng.choice([0, rng.uniform(0, 10)]))
    start, length = round(start_s * FS), round((end_s - start_s) * FS)
    if rng.random() < 0.75:
        episode = material.fibrillation[rng.integers(len(material.fibrillation))]
        wave = tilted(rng, stretch_of(rng, episode, length, log_uniform(rng, 0.7, 1.4)), 1.0)
    else:
        wave = _oscillation(rng, length, rng.uniform(2.7, 8), rng.uniform(0.1, 1.2))
    rms = log_uniform(rng, 0.04, 0.8)
    add_at(
        heart.trace, start, sign(rng) * rms / np.std(wave) * wave * tukey(length, 0.3 * FS / length)
    )
    heart.fibrillating[max(start, 0) : start + length] = True
    heart.protect(start_s, end_s)


def _atrial_flutter(rng: Rng, heart: Heart) -> None:
    wave = _oscillation(rng, len(heart.trace), rng.uniform(3.3, 6), rng.uniform(0, 0.1))
    heart.trace += sign(rng) * log_uniform(rng, 0.015, 0.15) * wave


def _atrial_fibrillation(rng: Rng, heart: Heart) -> None:
    wave = _oscillation(rng, len(heart.trace), rng.uniform(4, 9), rng.uniform(0.3, 1.2))
    heart.trace += sign(rng) * log_uniform(rng, 0.01, 0.11) * wave


def _dissociated_p_waves(rng: Rng, heart: Heart) -> None:
    since_s = np.arange(-0.12, 0.16, 1 / FS)
    width_s = rng.uniform(0.014, 0.032)
    wave = _bump(since_s, 0, width_s) + rng.normal(0, 0.4) * _bump(since_s, 0.04, width_s)
    wave *= sign(rng) * log_uniform(rng, 0.04, 0.3)
    intervals_s = rng.uniform(0.45, 1.1) * np.exp(rng.normal(0, 0.025, len(heart.trace) // 100))
    for time_s in np.cumsum(intervals_s):
        add_at(heart.trace, round(time_s * FS), wave)


def _pacing(rng: Rng, heart: Heart) -> None:
    """Spikes before all or some beats, in one chamber or two, or at their own rate uncaptured."""
    times_s = heart.beats_s[rng.random(len(heart.beats_s)) < rng.choice([1, rng.random()])]
    times_s = times_s - rng.uniform(0.02, 0.1)
    if rng.random() < 0.3:
        times_s = np.append(times_s, times_s - rng.uniform(0.12, 0.22))
    if rng.random() < 0.3:
        times_s = np.arange(rng.random(), len(heart.trace) / FS, rng.uniform(0.6, 1.2))
    size, varied = sign(rng) * log_uniform(rng, 0.15, 4), rng.uniform(0, 0.5)
    cutoff, rebound = rng.uniform(0.45, 1), rng.choice([0, rng.random()])
    for time_s in times_s:
        since = np.arange(-16, 17) - time_s * FS % 1
        wave = (np.sinc(cutoff * since) - rebound * np.sinc(cutoff * (since - 1))) * np.hanning(33)
        add_at(heart.trace, int(time_s * FS) - 16, size * np.exp(varied * rng.normal()) * wave)
        heart.protect(time_s - 0.02, time_s + 0.02)


def _repolarisation(rng: Rng, heart: Heart) -> None:
    """An ST shift or a tall T wave that drifts, or alternates from beat to beat."""
    since_s = np.arange(0, 0.5, 1 / FS)
    if rng.random() < 0.7:
        wave = rng.normal(0, 0.2) * np.interp(since_s, [0.03, 0.07, 0.2, 0.33], [0, 1, 1, 0])
    else:
        wave = rng.normal(0, 0.7) * _bump(since_s, rng.uniform(0.2, 0.3), rng.uniform(0.018, 0.05))
    sizes = 1 + rng.random() * sway(rng, len(heart.trace), log_uniform(rng, 8, 40))
    alternans = rng.choice([0, 0.2], p=[0.8, 0.2])
    for k, time_s in enumerate(heart.beats_s):
        start = round(time_s * FS)
        add_at(heart.trace, start, (sizes.take(start, mode="clip") + alternans * (-1) ** k) * wave)


def _change_of_size(rng: Rng, heart: Heart) -> None:
    """As when the wearer turns over, or somebody changes the recorder's gain."""
    times_s = np.arange(len(heart.trace)) / FS
    start_s = _rest_after(heart, rng.uniform(0, times_s[-1]))
    end_s, ramp_s = (
        _rest_after(heart, start_s + log_uniform(rng, 3, 100)),
        log_uniform(rng, 0.05, 3),
    )
    inside = np.clip(np.minimum(times_s - start_s, end_s - times_s) / ramp_s, 0, 1)
    heart.trace *= log_uniform(rng, 0.2, 6) ** inside * np.where(
        inside > 0, rng.choice([1, 1, -1]), 1
    )
