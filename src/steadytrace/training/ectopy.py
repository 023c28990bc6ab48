"""Edits into a true ECG the beats that do not come from the sinus node."""

import numpy as np
from scipy.signal.windows import tukey

from steadytrace.training.complexes import SINCE_S, Complex, p_wave, ventricular_complex
from steadytrace.training.draws import FS, Rng, log_uniform, sway
from steadytrace.training.heart import Heart
from steadytrace.training.material import NORMAL, PACED, VENTRICULAR, Material
from steadytrace.training.pulses import add_spikes, idle_pacing, stray_complexes


def _size(rng: Rng) -> float:
    return log_uniform(rng, 0.5, 2.5) if rng.random() < 0.75 else log_uniform(rng, 0.25, 9)


def _make_room(
    heart: Heart, last_s: float, interval_s: float, first_s: float, end_s: float
) -> None:
    """Silence the beats that were due while ectopic ones come, after the beat at `last_s`."""
    start_s = min(last_s + min(0.62 * interval_s, 0.6), first_s + 0.05)
    heart.silence(start_s, heart.rest_after(end_s + 0.2))


def ventricular_run(rng: Rng, material: Material, heart: Heart) -> None:
    """A lone beat, a couplet or a run, of one shape or many, in place of the beats then due."""
    if len(heart.beats_s) < 3:
        return
    index = rng.integers(len(heart.beats_s) - 1)
    last_s, interval_s = heart.beats_s[index], np.diff(heart.beats_s)[index]
    count = rng.choice([1, 2, 3, int(rng.integers(4, 25))], p=[0.66, 0.18, 0.08, 0.08])
    first_s = last_s + max(rng.uniform(0.45, 0.95) * min(interval_s, 1.2), 0.27)
    own_s = rng.uniform(0.27, 0.6)
    times_s = first_s + np.arange(count) * own_s + rng.normal(0, 0.01, count)
    if count > 1 or last_s + interval_s - first_s < 0.4 or rng.random() < 0.8:
        _make_room(heart, last_s, interval_s, first_s, times_s[-1])
    size, varied, own_s = _size(rng), rng.random() < 0.5, own_s if count > 2 else 0.8
    beat = ventricular_complex(rng, material, own_s)
    for time_s in times_s:
        heart.add_beat(time_s, beat, size * rng.uniform(0.85, 1.15), VENTRICULAR)
        beat = ventricular_complex(rng, material, own_s) if varied else beat


def coupled_beats(rng: Rng, material: Material, heart: Heart) -> None:
    """Early beats of one shape, in bigeminy or now and then. Some are the heart's own complex."""
    if len(heart.beats_s) < 4:
        return
    beats_s, intervals_s = heart.beats_s[:-1], np.diff(heart.beats_s)
    beat, size, shape = ventricular_complex(rng, material), _size(rng), VENTRICULAR
    if rng.random() < 0.3:  # the usual beats lie across this lead's axis, and are dwarfed
        size = log_uniform(rng, 2.5, 12)
    elif rng.random() < 0.4:
        own = 1 + np.argmax(intervals_s[1:] * (heart.shapes[1:-1] == NORMAL))
        inside = (SINCE_S > -0.1) & (min(0.7 * intervals_s[own], 0.55) > SINCE_S)
        wave = np.zeros(len(SINCE_S))
        samples = np.round((beats_s[own] + SINCE_S[inside]) * FS).astype(int)
        wave[inside] = heart.trace.take(samples, mode="clip") * tukey(len(samples), 0.15)
        beat, size, shape = Complex(wave, -0.04, None), 1.0, heart.shapes[own]
    every, share = rng.choice([2, 2, 3, 4]), rng.choice([1, rng.uniform(0.15, 1)])
    coupling_s = max(rng.uniform(0.5, 0.85) * min(float(np.median(intervals_s)), 1.1), 0.3)
    for last_s, interval_s in zip(beats_s[::every], intervals_s[::every], strict=True):
        if rng.random() < share and last_s in heart.beats_s and interval_s < 2.5:
            time_s = last_s + coupling_s + rng.normal(0, 0.012)
            _make_room(heart, last_s, interval_s, time_s, time_s)
            heart.add_beat(time_s, beat, size * rng.uniform(0.9, 1.1), shape)
            if size > 2.5:
                heart.protect(last_s - 0.06, last_s + 0.06)


def _stretch(rng: Rng, heart: Heart, whole_share: float) -> tuple[float, float]:
    """Silence the whole heart or a part of it, and return that time."""
    start_s, end_s = -1.0, heart.duration_s + 1
    if rng.random() > whole_share:
        start_s = heart.rest_after(rng.uniform(-0.3, 0.8) * heart.duration_s)
        end_s = heart.rest_after(max(start_s, 0) + log_uniform(rng, 3, 60))
    heart.silence(start_s, end_s)
    return start_s, end_s


def ventricular_rhythm(rng: Rng, material: Material, heart: Heart) -> None:
    """The ventricles take over, at any rate from a dying heart's to a tachycardia."""
    start_s, end_s = _stretch(rng, heart, 0.4)
    interval_s = log_uniform(rng, 0.26, 0.55) if rng.random() < 0.5 else log_uniform(rng, 0.55, 4.5)
    # Alone and at a usual rate, such beats could as well be a bundle-branch block.
    shape = np.nan if len(heart.beats_s) < 2 and 0.45 < interval_s < 1.5 else VENTRICULAR
    beat, size = ventricular_complex(rng, material, interval_s), _size(rng)
    count = int((end_s - start_s) / interval_s * 1.3) + 1
    uneven = rng.choice([0.01, 0.03, 0.15]) * rng.normal(size=count)
    times_s = start_s + np.cumsum(interval_s * np.exp(uneven)) - 0.7 * interval_s
    sizes = size * np.exp(rng.uniform(0, 0.2) * sway(rng, count, 0.02))
    for time_s, own in zip(times_s[times_s < end_s - 0.3], sizes, strict=False):
        heart.add_beat(time_s, beat, own, shape)
    if (
        rng.random() < 0.35
    ):  # beside such a rhythm, sharp pulses look more like a heart than it does
        (idle_pacing if interval_s < 0.55 or rng.random() < 0.3 else stray_complexes)(rng, heart)


def paced_rhythm(rng: Rng, material: Material, heart: Heart) -> None:
    """A pacemaker drives the ventricles, or both chambers. At times it fails to capture."""
    start_s, end_s = _stretch(rng, heart, 0.65)
    interval_s = rng.uniform(0.45, 1.2)
    beat, size = ventricular_complex(rng, material, interval_s), log_uniform(rng, 0.4, 2)
    times_s = np.arange(start_s + rng.uniform(0.3, 0.8), end_s - 0.3, interval_s)
    times_s += rng.choice([0, 0.015]) * rng.normal(size=len(times_s))
    spikes_s = times_s + beat.onset_s - rng.uniform(-0.005, 0.03)
    captures = np.ones(len(times_s), bool)
    if rng.random() < 0.35 and len(times_s):
        captures = sway(rng, len(times_s), rng.uniform(1, 4) / FS) > rng.uniform(-1.3, -0.3)
    for time_s in times_s[captures]:
        heart.add_beat(time_s, beat, size * rng.uniform(0.95, 1.05), PACED, is_rare=False)
    add_spikes(rng, heart, spikes_s)
    if rng.random() < 0.55:
        atrial_s, wave = spikes_s - rng.uniform(0.1, 0.22), rng.uniform(0.02, 0.15) * p_wave(rng)
        for time_s in atrial_s:
            heart.add_p_wave(time_s + 0.04, wave)
        if rng.random() < 0.7:
            add_spikes(rng, heart, atrial_s)
