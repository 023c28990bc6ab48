"""Draws the true ECG of an example from a real record or the built-in model."""

from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats, Mask
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.mixing import qrs_height
from steadytrace.training.draws import FS, Rng, log_uniform, read_at, sway
from steadytrace.training.material import BANK_FS, Material, Source

RARE_S = (-0.12, 0.4)  # the part of a rare beat that the loss protects
_ATTEMPTS = 30


@dataclass
class Heart:
    """A true ECG at the model's rate, with a QRS about 1 tall and its isoelectric line near 0.

    Attributes:
        trace: The samples.
        beats_s: The time of each beat.
        fibrillating: For each sample, whether it is ventricular flutter or fibrillation.
        rare: For each sample, whether it holds something that the other beats do not predict.
    """

    trace: Floats
    beats_s: Floats
    fibrillating: Mask
    rare: Mask

    def protect(self, start_s: float, end_s: float) -> None:
        """Count this stretch as rare."""
        self.rare[max(round(start_s * FS), 0) : max(round(end_s * FS), 0)] = True


def draw_heart(rng: Rng, material: Material, length: int) -> Heart:
    """A Holter record, a resting strip, a record of an arrest, or a built-in ECG."""
    choice = rng.random()
    if choice < 0.4:
        return _excerpt(rng, material.holter, length, near_episode=False)
    if choice < 0.76:
        return _looped(rng, material.strips[rng.integers(len(material.strips))], length)
    if choice < 0.95:
        return _excerpt(rng, material.arrests, length, near_episode=choice > 0.87)
    rate_bpm, share = log_uniform(rng, 25, 190), rng.choice([0, 0.06])
    ecg = synthetic_ecg(length / FS, FS, rng, heart_rate_bpm=rate_bpm, ventricular_share=share)
    trace, beats_s = ecg.signals_mv @ rng.normal(size=2), ecg.beat_samples / FS
    return _heart(trace, beats_s, ecg.beat_symbols == "V", np.zeros(length, bool))


def _speed(rng: Rng) -> float:
    return log_uniform(rng, 0.85, 1.2) if rng.random() < 0.7 else log_uniform(rng, 0.7, 1.9)


def _excerpt(rng: Rng, sources: list[Source], length: int, near_episode: bool) -> Heart:
    speed = _speed(rng)
    needed = round(length / FS * speed * BANK_FS)
    best = None
    for _ in range(_ATTEMPTS):
        source = sources[rng.integers(len(sources))]
        start = rng.integers(len(source.spoilt) - needed)
        inside = slice(start, start + needed, 32)
        flaws = source.spoilt[inside].mean() + (near_episode != source.fibrillating[inside].any())
        if best is None or flaws < best[0]:
            best = flaws, source, start
        if not flaws:
            break
    assert best is not None
    _, source, start = best
    inside_s = source.beats_s - start / BANK_FS
    chosen = (inside_s > 0) & (inside_s < needed / BANK_FS)
    knots_s = np.concatenate([[0], inside_s[chosen], [needed / BANK_FS]]) + start / BANK_FS
    times_s, beats_s = _retimed(rng, knots_s, speed, length, may_slow=not near_episode)
    trace = _mixed_lead(rng, source, times_s)
    fibrillating = source.fibrillating[(times_s * BANK_FS).astype(int)]
    return _heart(trace, beats_s[1:-1], source.ectopic[chosen], fibrillating)


def _looped(rng: Rng, source: Source, length: int) -> Heart:
    """A strip of 10 s, repeated. It is cut late in a cycle, between the T and the P wave."""
    intervals_s = np.diff(source.beats_s)
    first_s = source.beats_s[0] + 0.62 * intervals_s[0]
    loop_s = source.beats_s[-1] - 0.38 * intervals_s[-1] - first_s
    speed = _speed(rng)
    loops = np.arange(length / FS * speed / loop_s + 3)[:, None]
    knots_s = (source.beats_s[1:-1] - first_s + loop_s * loops).ravel()
    lead_in = round(rng.uniform(0, loop_s / speed) * FS)
    times_s, beats_s = _retimed(rng, knots_s, speed, length + lead_in, may_slow=True)
    phases_s = times_s[lead_in:] % loop_s
    # The two ends of the loop are brought to one level, so that the joint is no step.
    ends_s = np.array([first_s, first_s + loop_s])
    steps = [np.diff(read_at(lead, ends_s)) for lead in source.leads]
    ramp = (np.arange(source.leads.shape[1]) / BANK_FS - first_s) / loop_s
    leads = (source.leads - np.array(steps) * ramp).astype(np.float32)
    level = Source(leads, source.beats_s, source.ectopic, source.fibrillating, source.spoilt)
    trace = _mixed_lead(rng, level, first_s + phases_s)
    # Else the repeats would predict each other better than real beats do.
    trace += (
        np.std(trace)
        * log_uniform(rng, 0.005, 0.06)
        * sway(rng, length, log_uniform(rng, 0.005, 0.2))
    )
    ectopic = np.zeros(len(beats_s), bool)
    return _heart(trace, beats_s - lead_in / FS, ectopic, np.zeros(length, bool))


def _retimed(
    rng: Rng, knots_s: Floats, speed: float, length: int, may_slow: bool
) -> tuple[Floats, Floats]:
    """The source's time at each new sample, and the new time of each knot.

    Time is added between the T and the P wave, which makes slow and irregular hearts.
    """
    intervals_s = np.diff(knots_s)
    added_s = rng.uniform(0, 0.03, len(intervals_s))
    if may_slow and rng.random() < 0.2:
        added_s += log_uniform(rng, 0.1, 1.6) * (1 - rng.random() ** 2 * rng.random(len(added_s)))
    new_s = np.append(0, np.cumsum(intervals_s / speed + added_s))
    rests = [
        (
            knots_s[:-1] + share * intervals_s,
            new_s[:-1] + share * intervals_s / speed + late * added_s,
        )
        for share, late in ((0.56, 0), (0.68, 1))
    ]
    old = np.sort(np.concatenate([knots_s, *(pair[0] for pair in rests)]))
    new = np.sort(np.concatenate([new_s, *(pair[1] for pair in rests)]))
    return np.interp(np.arange(length) / FS, new, old), new_s


def _mixed_lead(rng: Rng, source: Source, times_s: Floats) -> Floats:
    """One lead with a share of another. The share breathes, as the heart's axis does."""
    count, length = len(source.leads), len(times_s)
    first = 0 if count == 2 and rng.random() < 0.6 else rng.integers(count)
    trace = read_at(source.leads[first], times_s)
    if count > 1:
        other = read_at(source.leads[(first + rng.integers(1, count)) % count], times_s)
        share = rng.choice([0, 0.7]) * rng.normal() + rng.uniform(0, 0.08) * sway(rng, length, 1.5)
        trace += share * other * np.std(trace) / (np.std(other) + 1e-9)
    return trace * np.exp(rng.uniform(0, 0.08) * sway(rng, length, 1.5))


def _heart(trace: Floats, beats_s: Floats, ectopic: Mask, fibrillating: Mask) -> Heart:
    samples = np.round(beats_s * FS).astype(int)
    inside = (samples >= 0) & (samples < len(trace))
    inside[inside] = ~fibrillating[samples[inside]]
    height = qrs_height(trace, samples[inside], FS) if inside.sum() > 2 else 4 * np.std(trace)
    trace = (trace - np.median(trace)) / max(height, 2 * np.std(trace), 1e-6)
    heart = Heart(trace, beats_s[inside], fibrillating, fibrillating.copy())
    for beat_s in beats_s[inside & ectopic]:
        heart.protect(beat_s + RARE_S[0], beat_s + RARE_S[1])
    return heart
