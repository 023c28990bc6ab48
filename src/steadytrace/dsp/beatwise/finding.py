"""Finds beats by matching the recording's own QRS shapes, after whitening the noise."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.signal import find_peaks

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.dsp.beatwise import rhythm
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY, smooth
from steadytrace.dsp.beatwise.rows import correlate, cut
from steadytrace.dsp.beatwise.shapes import QRS_HALF, QRS_WIDTH, group_by_shape
from steadytrace.dsp.running import running_median

UNIQUE = -1  # the family of a beat that is like no other

_DECIMATION = 4  # local levels change slowly, and are kept for every fourth sample

# Evidence is in natural log-odds. A peak of energy has none either way at a threshold of so many
# times its background: a low one for a first guess, a high one for a beat like no other. Tuned.
_GUESS_THRESHOLD, _UNIQUE_THRESHOLD = 3.0, 16.0
_SALIENCE_WEIGHT = 3.0  # log-odds for each factor of e above that threshold; tuned
_ENERGY_S = 0.06  # merges the lobes of a QRS into one peak of energy
_PEAKS_APART_S = 0.15  # less than the refractory period, which the rhythm enforces
_BACKGROUND_S = 1.5  # of the running median, most of which lies between beats
_TALLEST_S = 1.3  # a window that holds a QRS at 46 beats a minute or more
_LEAST_BACKGROUND = 0.02  # as a share of the tallest peak in it, which is above a P wave's energy

# A match is the log-likelihood ratio of a family's shape against noise of unknown level.
_HALF_DEGREES_OF_FREEDOM = np.array([1.5, 4.5])  # of 180 ms of the slow and of the fast half
_SHAPE_VARIANCE = 0.02  # the share of its energy by which any beat differs from its family's shape
_PRIOR_LOG_ODDS = 1.5  # against a candidate, because every sample is tried; tuned
_LEAST_HEIGHT = 0.4  # of the family's size; lower peaks of the matched filter are not examined
_LEAST_MATCH = 1.0  # below this, noise explains a peak as well as the shape does
_LEAST_LOG_ODDS = -4.0  # the rhythm cannot make up for more, as `rhythm._GAP_COST` is 4
# The SNR is the number of standard deviations by which a shape stands above the noise.
_LEAST_SNR, _EXACT_MATCH = 2.5, 10.0  # below that SNR noise imitates it, and this match is needed
_SURE_SNR, _SURE_MATCH = 5.0, 8.0  # a beat above both is beyond doubt; tuned
_NOISE_S = 1.0  # of the running median that gives the noise's level
_NOISE_FLOOR = 0.05  # the least deviation, in sizes of the shape, which caps the SNR at 20
_SD_OVER_MEDIAN = 1.4826  # of the absolute value, for Gaussian noise


@dataclass(frozen=True)
class Beats:
    """The beats of one block, in order."""

    positions: Floats  # in samples of the trace, with fractions
    families: Ints  # beats of one family share a QRS shape and a point of alignment
    sure: Mask  # closely matched, and far above the noise
    blind: Mask  # for each sample: would noise have hidden the commonest shape?

    @property
    def known(self) -> Floats:
        """The positions of the beats that belong to a family."""
        return self.positions[self.families != UNIQUE]

    @property
    def ectopic(self) -> Mask:
        """For each known beat, whether it is of another family than the commonest."""
        return self.families[self.families != UNIQUE] > 0

    def outside(self, unreadable: Mask) -> "Beats":
        """Return these beats without those where the mask is True, which becomes blind."""
        keep = ~unreadable.take(self.positions.astype(int), mode="clip")
        kept = self.positions[keep], self.families[keep], self.sure[keep]
        return Beats(*kept, self.blind | unreadable)


@dataclass(frozen=True)
class Witness:
    """What a judge who knows a heartbeat from other pulses saw in a block.

    Attributes:
        positions: Its beats, rising, in samples of the trace.
        log_odds: The evidence for each.
        possible: For each sample, whether a beat could lie there.
    """

    positions: Floats
    log_odds: Floats
    possible: Mask


@dataclass(frozen=True)
class Shape:
    """A family's mean QRS in each of the two rows, and its share of all the beats."""

    halves: Floats
    share: float

    @classmethod
    def of(cls, halves: Floats, members: Floats, beats: int) -> "Shape":
        """Average the complexes at these positions, which are some of so many beats."""
        means = [cut(half, members - QRS_HALF, QRS_WIDTH).mean(axis=0) for half in halves]
        return cls(np.array(means), len(members) / beats)


def first_guess(halves: Floats) -> Floats:
    """Guess the beats from the peaks of energy that stand out from their background.

    Args:
        halves: The two rows from `whitening`.

    Returns:
        The positions of likely beats.
    """
    peaks, evidence = _salient_peaks(halves.sum(axis=0), _GUESS_THRESHOLD)
    return peaks[rhythm.choose(peaks / MODEL_FS, evidence)]


def find_beats(
    halves: Floats,
    guess: Floats,
    most_shapes: int,
    use_rhythm: bool,
    witness: Witness | None = None,
) -> Beats:
    """Learn the QRS shapes at the guessed positions, then seek them with matched filters.

    Args:
        halves: The two rows from `whitening`.
        guess: The positions of likely beats.
        most_shapes: The most families to learn.
        use_rhythm: Whether the intervals help to choose among the matches.
        witness: If given, it names the beats that are like no other, and it can veto a match.
            If not, any peak that stands out far enough is a beat.

    Returns:
        The likeliest sequence of beats.
    """
    families = group_by_shape(halves.sum(axis=0), guess, most_shapes)
    shapes = [Shape.of(halves, members, len(guess)) for members in families]
    return seek_shapes(halves, guess, shapes, use_rhythm, witness)


def seek_shapes(
    halves: Floats, guess: Floats, shapes: list[Shape], use_rhythm: bool, witness: Witness | None
) -> Beats:
    """Seek shapes that have been learnt already. The other arguments are those of `find_beats`."""
    white = halves.sum(axis=0)
    if witness is None:
        peaks, odds = _salient_peaks(white, _UNIQUE_THRESHOLD)
    else:
        peaks, odds = witness.positions, np.minimum(witness.log_odds, _LEAST_MATCH)
    found = {UNIQUE: (peaks, odds, np.zeros(len(peaks), bool))}
    blind = np.ones(len(white), bool)
    energies = np.abs(uniform_filter1d(halves**2, QRS_WIDTH, mode="constant")) * QRS_WIDTH
    for family, shape in enumerate(shapes):
        places, match, snr = _matches(halves, energies, shape.halves)
        sure = (match > _SURE_MATCH) & (snr[places.astype(int)] > _SURE_SNR)
        found[family] = places, match + np.log(shape.share) - _PRIOR_LOG_ODDS, sure
        blind = snr < _LEAST_SNR if family == 0 else blind

    positions, evidence, sure = map(np.concatenate, zip(*found.values(), strict=True))
    families = np.repeat(list(found), [len(places) for places, _, _ in found.values()])
    order = np.argsort(positions, kind="stable")
    order = order[evidence[order] > _LEAST_LOG_ODDS]
    if witness is not None:
        order = order[witness.possible.take(positions[order].astype(int), mode="clip")]
    candidates = positions[order] / MODEL_FS, evidence[order]
    if use_rhythm:
        chosen = order[_choose_in_rhythm(*candidates, families[order], guess / MODEL_FS)]
    else:
        chosen = order[rhythm.choose(*candidates)]
    return Beats(positions[chosen], families[chosen], sure[chosen], blind)


def sort_beats(white: Floats, guess: Floats, most_shapes: int) -> Beats:
    """Take a guess on trust, and keep those of its beats that fall into a family.

    Args:
        white: The sum of the two rows from `whitening`.
        guess: The positions of likely beats.
        most_shapes: The most families to form.

    Returns:
        The families' members, aligned.
    """
    members = group_by_shape(white, guess, most_shapes)
    families = np.repeat(np.arange(len(members)), [len(family) for family in members])
    positions, first = np.unique(np.concatenate([np.empty(0), *members]), return_index=True)
    return Beats(positions, families[first], np.zeros(len(first), bool), np.zeros(len(white), bool))


def _choose_in_rhythm(times_s: Floats, evidence: Floats, families: Ints, guess_s: Floats) -> Ints:
    """Choose once, drop the artefacts that recur like a family of beats, and choose again."""
    chosen = np.zeros(len(times_s), bool)
    chosen[rhythm.choose(times_s, evidence, guess_s)] = True
    main_s = times_s[chosen & (families == 0)]
    is_artefact = np.zeros(len(times_s), bool)
    for family in np.unique(families[families > 0]):
        own = families == family
        is_artefact[own] = rhythm.interpolated_artefacts(main_s, times_s[own], chosen[own])
    rest = np.flatnonzero(~is_artefact)
    return rest[rhythm.choose(times_s[rest], evidence[rest], times_s[chosen & ~is_artefact])]


def _coarse_median(coarse: Floats, duration_s: float) -> Floats:
    # Every second value gives nearly the same median, in half the time.
    sparse = coarse[::2]
    width = min(int(duration_s * MODEL_FS / _DECIMATION / 2) | 1, len(sparse))
    return np.repeat(running_median(sparse, width), 2)[: len(coarse)]


def _salient_peaks(white: Floats, threshold: float) -> tuple[Floats, Floats]:
    """Peaks of energy, with no evidence either way at `threshold` times the background."""
    energy = smooth(white**2, _ENERGY_S * MODEL_FS)
    peaks, _ = find_peaks(energy, distance=_PEAKS_APART_S * MODEL_FS)
    # In a clean trace the median is next to nothing, and every P wave would stand out from it.
    coarse = energy[::_DECIMATION]
    tallest = maximum_filter1d(coarse, int(_TALLEST_S * MODEL_FS / _DECIMATION))
    background = _coarse_median(coarse, _BACKGROUND_S) + _LEAST_BACKGROUND * tallest + TINY
    salience = energy[peaks] / background[peaks // _DECIMATION]
    return peaks.astype(float), _SALIENCE_WEIGHT * np.log(salience / threshold + TINY)


def _matches(halves: Floats, energies: Floats, shapes: Floats) -> tuple[Floats, Floats, Floats]:
    """Where a family's shape fits, the evidence there, and its SNR at each sample."""
    sizes = np.sum(shapes**2, axis=1, keepdims=True) + TINY
    margin = np.zeros((len(halves), QRS_HALF))
    padded = np.concatenate([margin, halves, margin], axis=1)
    # The size of the shape that fits best at each sample; 1 on a beat.
    heights = np.array([correlate(*pair) for pair in zip(padded, shapes / sizes, strict=True)])
    spreads = [
        _SD_OVER_MEDIAN * _coarse_median(np.abs(row[::_DECIMATION]), _NOISE_S) for row in heights
    ]
    precisions = 1 / (np.square(spreads) + _NOISE_FLOOR**2)
    precision = precisions.sum(axis=0)
    slow_share, snr = (
        np.repeat(x, _DECIMATION)[: halves.shape[1]]
        for x in (precisions[0] / precision, precision**0.5)
    )
    height = heights[1] + slow_share * (heights[0] - heights[1])

    # Most of the peaks are low ripples, which `find_peaks` would list one by one.
    inner = height[1:-1]
    is_peak = (inner >= _LEAST_HEIGHT) & (inner > height[:-2]) & (inner >= height[2:])
    peaks = 1 + np.flatnonzero(is_peak)
    before, top, after = height[peaks - 1], height[peaks], height[peaks + 1]
    offset = 0.5 * (before - after) / np.minimum(before - 2 * top + after, -TINY)
    before, top, after = heights[:, peaks - 1], heights[:, peaks], heights[:, peaks + 1]
    top = top + offset * (after - before) / 2 + offset**2 * (before - 2 * top + after) / 2
    energy = energies[:, peaks] / sizes
    left = np.maximum(energy - 2 * top + 1, 0)
    # The likelihood ratio for noise of unknown level, which one large spike cannot satisfy.
    match = _HALF_DEGREES_OF_FREEDOM @ np.log((energy + _SHAPE_VARIANCE) / (left + _SHAPE_VARIANCE))
    # Noise that can imitate a shape anywhere would let the rhythm alone place beats.
    good = match > np.where(snr[peaks] < _LEAST_SNR, _EXACT_MATCH, _LEAST_MATCH)
    return (peaks + offset)[good], match[good], snr
