"""Finds beats by matching the recording's own QRS shapes, after whitening the noise."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter, uniform_filter1d
from scipy.signal import find_peaks

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.dsp.beatwise import rhythm
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY, smooth
from steadytrace.dsp.beatwise.rows import correlate, cut
from steadytrace.dsp.beatwise.shapes import QRS_HALF, QRS_WIDTH, group_by_shape

UNIQUE = -1  # the family of a beat that is like no other

_STEP = 4  # local levels are kept for every fourth sample

# Evidence is log-odds. A peak of energy has none either way at so many times its background:
_SALIENT_GUESS = 3.0
_SALIENT_UNIQUE = 16.0
_SALIENCE_WEIGHT = 3.0
_LEAST_BACKGROUND = 0.02  # as a share of the tallest peak nearby

_MATCH_WEIGHTS = np.array([1.5, 4.5])  # half the degrees of freedom in the slow and the fast half
_MISFIT = 0.02  # the share of its energy by which any beat differs from its family's shape
_MATCH_BIAS = 1.5
_LEAST_MATCH = 1.0
_HOPELESS = -4.0
# Contrast is how many deviations a shape stands above the noise. Too little needs an exact match.
_LEAST_CONTRAST, _EXACT_MATCH = 2.5, 10.0
_GOOD_CONTRAST = 5.0
_GOOD_MATCH = 8.0
_LEAST_SPREAD = 0.05


@dataclass(frozen=True)
class Beats:
    positions: Floats  # in samples of the trace, with fractions
    families: Ints  # beats of one family share a QRS shape and a point of alignment
    sure: Mask  # closely matched, and far above the noise
    blind: Mask  # for each sample: would noise have hidden the commonest shape?

    @property
    def known(self) -> Floats:
        return self.positions[self.families != UNIQUE]

    @property
    def ectopic(self) -> Mask:
        """For each known beat: is it of another family than the commonest?"""
        return self.families[self.families != UNIQUE] > 0

    def outside(self, unreadable: Mask) -> "Beats":
        keep = ~unreadable.take(self.positions.astype(int), mode="clip")
        kept = self.positions[keep], self.families[keep], self.sure[keep]
        return Beats(*kept, self.blind | unreadable)


def first_guess(halves: Floats) -> Floats:
    """Positions of likely beats, from energy alone."""
    peaks, evidence = _salient_peaks(halves.sum(axis=0), _SALIENT_GUESS)
    return peaks[rhythm.choose(peaks / MODEL_FS, evidence)]


def find_beats(halves: Floats, guess: Floats, most_shapes: int, use_rhythm: bool) -> Beats:
    """Learn the shapes at the guessed positions, then look for them everywhere."""
    white = halves.sum(axis=0)
    peaks, odds = _salient_peaks(white, _SALIENT_UNIQUE)
    found = {UNIQUE: (peaks, odds, np.zeros(len(peaks), bool))}
    blind = np.ones(len(white), bool)
    energies = np.abs(uniform_filter1d(halves**2, QRS_WIDTH, mode="constant")) * QRS_WIDTH
    for family, members in enumerate(group_by_shape(white, guess, most_shapes)):
        places, match, contrast = _matches(halves, energies, members)
        sure = (match > _GOOD_MATCH) & (contrast[places.astype(int)] > _GOOD_CONTRAST)
        found[family] = places, match + np.log(len(members) / len(guess)) - _MATCH_BIAS, sure
        blind = contrast < _LEAST_CONTRAST if family == 0 else blind

    positions, evidence, sure = map(np.concatenate, zip(*found.values(), strict=True))
    families = np.repeat(list(found), [len(places) for places, _, _ in found.values()])
    order = np.argsort(positions, kind="stable")
    order = order[evidence[order] > _HOPELESS]
    candidates = positions[order] / MODEL_FS, evidence[order]
    if use_rhythm:
        chosen = order[_choose_in_rhythm(*candidates, families[order], guess / MODEL_FS)]
    else:
        chosen = order[rhythm.choose(*candidates)]
    return Beats(positions[chosen], families[chosen], sure[chosen], blind)


def _choose_in_rhythm(times_s: Floats, evidence: Floats, families: Ints, guess_s: Floats) -> Ints:
    """Choose once, drop the artefacts that recur like a family of beats, and choose again."""
    chosen = np.zeros(len(times_s), bool)
    chosen[rhythm.choose(times_s, evidence, guess_s)] = True
    main_s = times_s[chosen & (families == 0)]
    intruding = np.zeros(len(times_s), bool)
    for family in np.unique(families[families > 0]):
        own = families == family
        intruding[own] = rhythm.intruders(main_s, times_s[own], chosen[own])
    rest = np.flatnonzero(~intruding)
    return rest[rhythm.choose(times_s[rest], evidence[rest], times_s[chosen & ~intruding])]


def _running_median(coarse: Floats, duration_s: float) -> Floats:
    # Every second value gives nearly the same median, in half the time.
    sparse = coarse[::2]
    width = min(int(duration_s * MODEL_FS / _STEP / 2) | 1, len(sparse))
    return np.repeat(median_filter(sparse, width), 2)[: len(coarse)]


def _salient_peaks(white: Floats, even_odds: float) -> tuple[Floats, Floats]:
    """Peaks of energy, with no evidence either way at `even_odds` times the background."""
    energy = smooth(white**2, 0.06 * MODEL_FS)
    peaks, _ = find_peaks(energy, distance=0.15 * MODEL_FS)
    # In a clean trace the median is next to nothing, and every P wave would stand out from it.
    coarse = energy[::_STEP]
    tallest = maximum_filter1d(coarse, int(1.3 * MODEL_FS / _STEP))
    background = _running_median(coarse, 1.5) + _LEAST_BACKGROUND * tallest + TINY
    salience = energy[peaks] / background[peaks // _STEP]
    return peaks.astype(float), _SALIENCE_WEIGHT * np.log(salience / even_odds + TINY)


def _matches(halves: Floats, energies: Floats, members: Floats) -> tuple[Floats, Floats, Floats]:
    """Where the members' mean shape fits, the evidence there, and its contrast at each sample."""
    shapes = np.array([cut(half, members - QRS_HALF, QRS_WIDTH).mean(axis=0) for half in halves])
    sizes = np.sum(shapes**2, axis=1, keepdims=True) + TINY
    padded = np.pad(halves, [(0, 0), (QRS_HALF, QRS_HALF)])
    # The size of the shape that fits best at each sample; 1 on a beat.
    heights = np.array([correlate(*pair) for pair in zip(padded, shapes / sizes, strict=True)])
    spreads = [1.4826 * _running_median(np.abs(row[::_STEP]), 1.0) for row in heights]
    precisions = 1 / (np.square(spreads) + _LEAST_SPREAD**2)
    precision = precisions.sum(axis=0)
    slow_share, contrast = (
        np.repeat(x, _STEP)[: halves.shape[1]] for x in (precisions[0] / precision, precision**0.5)
    )
    height = heights[1] + slow_share * (heights[0] - heights[1])

    peaks, _ = find_peaks(height, height=0.4)
    before, top, after = height[peaks - 1], height[peaks], height[peaks + 1]
    offset = 0.5 * (before - after) / np.minimum(before - 2 * top + after, -TINY)
    before, top, after = heights[:, peaks - 1], heights[:, peaks], heights[:, peaks + 1]
    top = top + offset * (after - before) / 2 + offset**2 * (before - 2 * top + after) / 2
    energy = energies[:, peaks] / sizes
    left = np.maximum(energy - 2 * top + 1, 0)
    # The likelihood ratio for noise of unknown level, which one large spike cannot satisfy.
    match = _MATCH_WEIGHTS @ np.log((energy + _MISFIT) / (left + _MISFIT))
    # Noise that can imitate a shape anywhere would let the rhythm alone place beats.
    good = match > np.where(contrast[peaks] < _LEAST_CONTRAST, _EXACT_MATCH, _LEAST_MATCH)
    return (peaks + offset)[good], match[good], contrast
