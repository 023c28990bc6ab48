"""Gives each beat a letter, from the kind of complex that the network saw and from the rhythm."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from steadytrace.arrays import Floats, Ints, Letters, Singles
from steadytrace.dsp.beatwise.bands import TINY
from steadytrace.dsp.beatwise.rhythm import usual_interval_s
from steadytrace.dsp.neural.inputs import STEP_HZ, STRIDE
from steadytrace.dsp.neural.network import SHAPE_LABELS

_BEAT_STEPS = np.arange(round(-0.1 * STEP_HZ), round(0.25 * STEP_HZ))  # the QRS and the ST segment
_LAGS = (-4, -2, 0, 2, 4)  # samples
_UNLIKE = 0.06  # of their energy; two beats that differ by this count for 37% of each other
_OWN_SHARE = 0.35  # of a beat's chances stay its own, however many others are like it
_EARLY = 0.85  # of the usual interval, and of the last
_P_BEATS = 15  # over so many beats, P waves show whether the sinus node sets the rhythm


def likeness(heart: Singles, steps: Ints) -> Singles:
    """Compare every beat of a block with every other, in shape and in size.

    Args:
        heart: The cleaned trace.
        steps: The network's step at each beat.

    Returns:
        Beats × beats, from 0 to 1.
    """
    samples = (steps[:, None] + _BEAT_STEPS) * STRIDE
    samples = (samples[..., None] + np.arange(0, STRIDE, 2)).reshape(
        len(steps), 2 * len(_BEAT_STEPS)
    )
    rows = np.array([heart.take(samples + lag, mode="clip") for lag in _LAGS])
    rows -= rows.mean(axis=2, keepdims=True)
    own, energies = rows[_LAGS.index(0)], np.sum(rows**2, axis=2)
    together = energies[..., None] + np.sum(own**2, axis=1) + np.float32(TINY)
    return np.exp(-(1 - np.max(2 * rows @ own.T / together, axis=0)) / _UNLIKE)


def pooled(shapes: Singles, alike: Singles) -> Singles:
    """Let beats that look alike share their chances, because they come from one focus.

    Args:
        shapes: Beats × `SHAPE_LABELS`, the chances that the network gave.
        alike: Their `likeness`.

    Returns:
        The same chances, pooled.
    """
    others = alike @ shapes / (alike.sum(axis=1, keepdims=True) + TINY)
    return _OWN_SHARE * shapes + (1 - _OWN_SHARE) * others


def label_beats(times_s: Floats, chances: Floats, shapes: Singles, p_waves: Singles) -> Letters:
    """Choose each beat's letter.

    Args:
        times_s: The beats' times, at an adult's pace.
        chances: The chance that each is a beat.
        shapes: Beats × `SHAPE_LABELS`, the chance of each kind of complex.
        p_waves: The chance that a P wave came before each.

    Returns:
        N, V or / by the shape, S for an early N, and Q if the beat or its shape is not likely.
    """
    labels = np.array(SHAPE_LABELS)[shapes.argmax(axis=1)]
    labels[chances * shapes.max(axis=1) < 0.45] = "Q"
    if len(labels) < 3:
        return labels
    intervals_s = np.diff(times_s, prepend=-np.inf)
    last_s = np.append(np.inf, intervals_s[:-1])
    # After a ventricular beat or its pause, the last interval is not the sinus node's.
    last_s[1:][labels[:-1] != "N"] = np.inf
    usual_s = np.minimum(usual_interval_s(times_s, times_s), last_s)
    next_s = np.append(intervals_s[1:], 0)
    # In atrial bigeminy half of all intervals are short, so the two neighbours are the measure.
    usual_s = np.maximum(usual_s, np.minimum(last_s, next_s))
    # In atrial fibrillation no beat is due at any time, so none is early.
    is_sinus = uniform_filter1d(p_waves, _P_BEATS) > 0.5
    is_early = (intervals_s < _EARLY * usual_s) & (np.roll(labels, 1) == "N")
    labels[(labels == "N") & is_early & is_sinus] = "S"
    return labels
