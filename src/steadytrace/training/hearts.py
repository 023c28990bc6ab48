"""Draws the true ECG of an example from a real record, or invents one."""

from dataclasses import replace

import numpy as np

from steadytrace.arrays import Floats, Mask
from steadytrace.simulate.mixing import qrs_height
from steadytrace.training.complexes import conducted_complex, p_wave, ventricular_complex
from steadytrace.training.draws import FS, Rng, log_uniform, read_at, sway
from steadytrace.training.heart import RARE_S, Heart
from steadytrace.training.material import BANK_FS, NORMAL, Material, Source

_ATTEMPTS = 30


def draw_heart(rng: Rng, material: Material, length: int) -> Heart:
    """A Holter record, a resting strip, a record of an arrest, or an invented ECG."""
    choice = rng.random()
    if choice < 0.38:
        return _excerpt(rng, material.holter, length, near_episode=False)
    if choice < 0.69:
        return _looped(rng, material.strips[rng.integers(len(material.strips))], length)
    if choice < 0.85:
        return _excerpt(rng, material.arrests, length, near_episode=choice > 0.78)
    return _invented(rng, material, length)


def _invented(rng: Rng, material: Material, length: int) -> Heart:
    """A rhythm from the atria, steady or irregular, with complexes of any shape."""
    heart = Heart.still(length)
    interval_s = 60 / (
        log_uniform(rng, 50, 140) if rng.random() < 0.6 else log_uniform(rng, 22, 220)
    )
    count = round(heart.duration_s / interval_s * 1.3) + 4
    is_irregular = rng.random() < 0.25
    changes = rng.uniform(0.1, 0.25) * rng.normal(size=count) if is_irregular else 0
    changes += rng.uniform(0, 0.08) * sway(rng, count, rng.uniform(1, 8) / FS)
    times_s = np.cumsum(np.maximum(interval_s * np.exp(changes), 0.25)) - 2 * interval_s
    times_s = times_s[times_s < heart.duration_s + 0.5]
    # A bundle-branch block can look just like a ventricular beat, but for its P wave.
    beat = conducted_complex(rng, interval_s)
    if not is_irregular and rng.random() < 0.15:
        beat = ventricular_complex(rng, material, interval_s)
    atrial = log_uniform(rng, 0.04, 0.2 if rng.random() < 0.8 else 0.6) * p_wave(rng)
    lead_s = min(rng.uniform(0.07, 0.22), 0.3 * interval_s) - beat.onset_s
    sizes = np.exp(rng.uniform(0, 0.15) * sway(rng, len(times_s), 2 / FS))
    for time_s, size in zip(times_s, sizes, strict=True):
        heart.add_beat(time_s, beat, size, NORMAL, is_rare=False)
        if not is_irregular:
            heart.add_p_wave(time_s - lead_s, atrial)
    heart.trace += log_uniform(rng, 0.0005, 0.015) * sway(rng, length, log_uniform(rng, 0.004, 0.1))
    return heart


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
        has_episode = source.labels["fibrillation"][inside].any()
        flaws = source.spoilt[inside].mean() + (near_episode != has_episode)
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
    return _heart(
        trace, source, times_s, beats_s[1:-1], source.shapes[chosen], source.ectopic[chosen]
    )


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
    trace = _mixed_lead(rng, replace(source, leads=leads), first_s + phases_s)
    # Else the repeats would predict each other better than real beats do.
    trace += (
        np.std(trace)
        * log_uniform(rng, 0.005, 0.06)
        * sway(rng, length, log_uniform(rng, 0.005, 0.2))
    )
    shapes, ectopic = np.full(len(beats_s), source.shapes[0]), np.zeros(len(beats_s), bool)
    return _heart(trace, source, first_s + phases_s, beats_s - lead_in / FS, shapes, ectopic)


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


def _heart(
    trace: Floats, source: Source, times_s: Floats, beats_s: Floats, shapes: Floats, ectopic: Mask
) -> Heart:
    """Size a trace that was read from a source at these times, and label it."""
    labels = {name: np.full(len(trace), np.nan) for name in ("p_wave", "t_wave", "spike")}
    labels["no_heart"] = np.zeros(len(trace))
    for name, inside in source.labels.items():
        labels[name] = inside[(times_s * BANK_FS).astype(int)].astype(float)
    fibrillating = labels["fibrillation"] > 0
    samples = np.round(beats_s * FS).astype(int)
    inside = (samples >= 0) & (samples < len(trace))
    inside[inside] = ~fibrillating[samples[inside]]
    height = qrs_height(trace, samples[inside], FS) if inside.sum() > 2 else 4 * np.std(trace)
    trace = (trace - np.median(trace)) / max(height, 2 * np.std(trace), 1e-6)
    heart = Heart(trace, beats_s[inside], shapes[inside], labels, fibrillating)
    for beat_s in beats_s[inside & ectopic]:
        heart.protect(beat_s + RARE_S[0], beat_s + RARE_S[1])
    return heart
