"""Finds beats by matching the recording's own QRS shapes, after whitening the noise."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.signal import find_peaks

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.dsp.beatwise import rhythm
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY, Complexes, Frame, highpass, power, smooth
from steadytrace.dsp.beatwise.rows import correlate
from steadytrace.dsp.beatwise.shapes import QRS_HALF, QRS_WIDTH, Shape, learn_shapes

UNIQUE = -1  # the family of a beat that is like no other

_QRS_FROM_HZ = 14.0
_QRS_TO_HZ = 40.0
_LOWEST_HZ = 3.0
_WHITENING = 0.5
_STEP = 4  # local levels are kept for every fourth sample

# Evidence is in nats.
_SALIENCE_WEIGHT = 3.0
_SALIENT_GUESS = 3.0
_SALIENT_UNIQUE = 10.0
_MATCH_WEIGHT = 6.0
_MATCH_BIAS = 1.5
_LEAST_MATCH = 1.0
_SHARE_WEIGHT = 1.0
_HOPELESS = -4.0
_SIZE_RANGE = 1.25
_LEAST_CONTRAST = 2.5
_QUIET = 0.02


@dataclass(frozen=True)
class Beats:
    positions: Floats  # in samples of the trace, with fractions
    families: Ints  # beats of one family share a QRS shape and a point of alignment
    blind: Mask  # for each sample: would noise have hidden the commonest shape?

    @property
    def known(self) -> Floats:
        return self.positions[self.families != UNIQUE]


def whiten(frame: Frame, spectrum: Complexes, noise: Complexes | None = None) -> Floats:
    """The trace with the spectrum of `noise` flattened, or in the QRS band if that is unknown."""
    hz = frame.frequencies_hz[: frame.model_padded // 2 + 1]
    gains = 1 - highpass(hz, _QRS_TO_HZ, 2)
    if noise is None:
        gains *= highpass(hz, _QRS_FROM_HZ, 1)
    else:
        bands = [band for band in frame.bands if band.centre_hz < MODEL_FS / 2]
        density = np.array([np.mean(power(noise[b.bins]) * b.window**2) + TINY for b in bands])
        flattening = (density.max() / density) ** _WHITENING
        gains *= highpass(hz, _LOWEST_HZ, 1) * np.interp(
            hz, [b.centre_hz for b in bands], flattening
        )
    return frame.trace(spectrum[: len(hz)] * gains)


def first_guess(white: Floats) -> Floats:
    """Positions of likely beats, from energy alone."""
    peaks, evidence = _salient_peaks(white, _SALIENT_GUESS)
    return peaks[rhythm.choose(peaks / MODEL_FS, evidence)]


def find_beats(white: Floats, guess: Floats, most_shapes: int, use_rhythm: bool) -> Beats:
    """Learn the shapes at the guessed positions, then look for them everywhere."""
    found = {UNIQUE: _salient_peaks(white, _SALIENT_UNIQUE)}
    blind = np.ones(len(white), bool)
    energy = np.abs(uniform_filter1d(white**2, QRS_WIDTH, mode="constant")) * QRS_WIDTH
    for family, shape in enumerate(learn_shapes(white, guess, most_shapes)):
        places, match, hidden = _matches(white, energy, shape)
        prior = _SHARE_WEIGHT * np.log(len(shape.members) / len(guess)) - _MATCH_BIAS
        found[family] = places, match + prior
        blind = hidden if family == 0 else blind

    positions, evidence = (np.concatenate(parts) for parts in zip(*found.values(), strict=True))
    families = np.repeat(list(found), [len(places) for places, _ in found.values()])
    candidates = np.argsort(positions, kind="stable")
    candidates = candidates[evidence[candidates] > _HOPELESS]
    times_s = positions / MODEL_FS

    def choose(among: Ints, earlier_s: Floats) -> Ints:
        return among[
            rhythm.choose(times_s[among], evidence[among], earlier_s if use_rhythm else None)
        ]

    chosen = choose(candidates, guess / MODEL_FS)
    if use_rhythm:
        main_s = times_s[chosen[families[chosen] == 0]]
        intruding = np.zeros(len(positions), bool)
        for family in range(1, len(found) - 1):
            own = np.flatnonzero(families == family)
            intruding[own] = rhythm.intruders(main_s, times_s[own], np.isin(own, chosen))
        chosen = choose(candidates[~intruding[candidates]], times_s[chosen[~intruding[chosen]]])
    return Beats(positions[chosen], families[chosen], blind)


def _running_median(coarse: Floats, duration_s: float) -> Floats:
    return median_filter(coarse, min(int(duration_s * MODEL_FS / _STEP), len(coarse)))


def _salient_peaks(white: Floats, even_odds: float) -> tuple[Floats, Floats]:
    """Peaks of energy, with no evidence either way at `even_odds` times the background."""
    energy = smooth(white**2, 0.06 * MODEL_FS)
    peaks, _ = find_peaks(energy, distance=0.15 * MODEL_FS)
    # In a clean trace the background is next to nothing, and every P wave would stand out.
    tallest = np.median(np.maximum.reduceat(energy, np.arange(0, len(energy), int(1.5 * MODEL_FS))))
    background = _running_median(energy[::_STEP], 1.5)[peaks // _STEP] + _QUIET * tallest + TINY
    return peaks.astype(float), _SALIENCE_WEIGHT * np.log(
        energy[peaks] / background / even_odds + TINY
    )


def _matches(white: Floats, energy: Floats, shape: Shape) -> tuple[Floats, Floats, Mask]:
    """Where a shape fits, the evidence for it there, and where noise would hide it."""
    size = shape.samples @ shape.samples
    product = correlate(np.pad(white, QRS_HALF), shape.samples)
    # Noise that can imitate a shape anywhere would let the rhythm alone place beats.
    spread = 1.4826 * _running_median(np.abs(product[::_STEP]), 1.0)
    hidden = np.repeat(_LEAST_CONTRAST * spread > size, _STEP)[: len(white)]

    peaks, _ = find_peaks(product, height=0.4 * size)
    before, top, after = product[peaks - 1], product[peaks], product[peaks + 1]
    offset = 0.5 * (before - after) / np.minimum(before - 2 * top + after, -TINY)
    top = top - 0.25 * (before - after) * offset
    scale = np.clip(top / size, 1 / _SIZE_RANGE, _SIZE_RANGE)
    left = np.maximum(energy[peaks] - 2 * scale * top + scale**2 * size, 0)
    # The likelihood ratio for noise of unknown level, which one large spike cannot satisfy.
    match = _MATCH_WEIGHT * np.log((energy[peaks] + _QUIET * size) / (left + _QUIET * size))
    good = (match > _LEAST_MATCH) & (~hidden[peaks] | (match > _SURE_MATCH))
    return (peaks + offset)[good], match[good], hidden


_SURE_MATCH = 10.0
