"""Finds beats by matching the recording's own QRS shapes, after whitening the noise."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.signal import find_peaks

from steadytrace.arrays import Floats, Ints
from steadytrace.dsp.beatwise import rhythm
from steadytrace.dsp.beatwise.bands import MODEL_FS, smooth
from steadytrace.dsp.beatwise.rows import cut

UNIQUE = -1  # the family of a beat that is like no other
QRS_HALF = round(0.09 * MODEL_FS)
QRS_WIDTH = 2 * QRS_HALF + 1
_MOST_FAMILIES = 5
_LEAST_FAMILY = 3
_SAME_SHAPE = 0.7
_EXPLAINED = 0.5
_MATCH_WEIGHT = 6.0
_MATCH_BIAS = 1.5
_LEAST_MATCH = 1.0
_PRIOR_WEIGHT = 1.0
_SALIENCE_WEIGHT = 3.0
_SALIENT = 10.0
_SEED_SALIENT = 3.0
_QUIET = 0.02
_LAGS = np.arange(-8, 9)


@dataclass(frozen=True)
class Beats:
    positions: Floats  # in samples of the trace, with fractions
    families: Ints  # beats of one family share a QRS shape and a point of alignment


def salience(white: Floats) -> tuple[Ints, Floats]:
    """The peaks of energy, and how many times each exceeds the background around it."""
    energy = smooth(white**2, 0.06 * MODEL_FS)
    peaks, _ = find_peaks(energy, distance=0.15 * MODEL_FS)
    step = 8
    coarse = energy[::step]
    background = median_filter(coarse, int(1.5 * MODEL_FS / step), mode="reflect")
    # In a clean trace the background is next to nothing, and every P wave would stand out.
    second = int(1.5 * MODEL_FS / step)
    tallest = np.median(np.maximum.reduceat(coarse, np.arange(0, len(coarse), second)))
    return peaks, energy[peaks] / (background[peaks // step] + _QUIET * tallest + 1e-30)


def first_guess(white: Floats) -> Floats:
    """Positions of likely beats, from energy alone."""
    peaks, heights = salience(white)
    evidence = _SALIENCE_WEIGHT * np.log(heights / _SEED_SALIENT + 1e-9)
    return peaks[rhythm.choose(peaks / MODEL_FS, evidence)].astype(float)


def find_beats(white: Floats, guess: Floats) -> Beats:
    """Learn the shapes at the guessed positions, then look for them everywhere."""
    peaks, heights = salience(white)
    positions = [peaks.astype(float)]
    evidence = [_SALIENCE_WEIGHT * np.log(heights / _SALIENT + 1e-9)]
    families = [np.full(len(peaks), UNIQUE)]
    energy = np.abs(uniform_filter1d(white**2, QRS_WIDTH, mode="constant")) * QRS_WIDTH
    for family, (shape, share) in enumerate(learn_shapes(white, guess)):
        found, match = _matches(white, energy, shape)
        odds = match - _MATCH_BIAS + _PRIOR_WEIGHT * np.log(share)
        positions.append(found)
        evidence.append(odds)
        families.append(np.full(len(found), family))
    position, odds, kind = (np.concatenate(part) for part in (positions, evidence, families))
    order = np.argsort(position, kind="stable")
    order = order[odds[order] > -4]
    chosen = order[rhythm.choose(position[order] / MODEL_FS, odds[order], guess / MODEL_FS)]
    return Beats(position[chosen], kind[chosen])


def learn_shapes(white: Floats, guess: Floats) -> list[tuple[Floats, float]]:
    """The QRS shapes that recur at the guessed positions, each with its share of them."""
    wide = cut(white, np.round(guess) - QRS_HALF + _LAGS[0], QRS_WIDTH + len(_LAGS) - 1)
    shifted = np.lib.stride_tricks.sliding_window_view(wide, QRS_WIDTH, axis=1).copy()
    shapes = []
    while len(shifted) >= _LEAST_FAMILY and len(shapes) < _MOST_FAMILIES:
        energies = np.einsum("blw,blw->bl", shifted, shifted)
        samples = shifted[:: len(shifted) // 24 + 1, len(_LAGS) // 2]
        likeness = _likeness(shifted, energies, samples).max(axis=1)
        shape = samples[np.argmax(np.sum(np.maximum(likeness - 0.5, 0), axis=0))]
        for _ in range(2):
            likeness = _likeness(shifted, energies, shape[None])[:, :, 0]
            lags, best = likeness.argmax(axis=1), likeness.max(axis=1)
            members = np.flatnonzero(best > _SAME_SHAPE)
            if len(members) < _LEAST_FAMILY:
                return shapes
            shape = shifted[members, lags[members]].mean(axis=0)
        shapes.append((shape, len(members) / len(guess)))
        shifted = shifted[best < _SAME_SHAPE]
    return shapes


def _likeness(shifted: Floats, energies: Floats, shapes: Floats) -> Floats:
    """Beats × lags × shapes: a correlation that reaches 1 only if the sizes agree too."""
    products = (shifted.reshape(-1, QRS_WIDTH) @ shapes.T).reshape(*energies.shape, -1)
    return 2 * products / (energies[:, :, None] + np.sum(shapes**2, axis=1) + 1e-30)


def _matches(white: Floats, energy: Floats, shape: Floats) -> tuple[Floats, Floats]:
    """Where a shape fits, and the log-likelihood ratio there under noise of unknown level."""
    size = shape @ shape
    product = np.correlate(np.pad(white, QRS_HALF), shape)
    peaks, _ = find_peaks(product, height=0.4 * size)
    before, top, after = product[peaks - 1], product[peaks], product[peaks + 1]
    offset = 0.5 * (before - after) / np.minimum(before - 2 * top + after, -1e-30)
    top = top - 0.25 * (before - after) * offset
    scale = np.clip(top / size, 0.8, 1.25)
    left = np.maximum(energy[peaks] - 2 * scale * top + scale**2 * size, 0)
    match = _MATCH_WEIGHT * np.log((energy[peaks] + 0.02 * size) / (left + 0.02 * size))
    good = match > _LEAST_MATCH
    return (peaks + offset)[good], match[good]
