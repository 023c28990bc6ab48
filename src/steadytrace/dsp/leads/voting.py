"""Makes one set of beats from those that each lead showed."""

from collections.abc import Sequence

import numpy as np

from steadytrace.arrays import Floats, Ints, Letters
from steadytrace.outcome import BEAT_LABELS

_SAME_BEAT_S = 0.1  # the leads' peaks of one wide QRS can lie this far apart
_SAME_BEAT_SHARE = 0.25  # of the usual interval, which is the limit in a small, fast heart
_TRUST_POWER = 4  # a lead of quality 0.95 outvotes three of 0.7
_LEAST_SHARE = 0.4  # of the vote; under a half, because a lead can lie across a beat's axis
_NORMAL_WEIGHT = 0.8  # a beat can look normal in one lead, and plainly not in another
_DISSENT_WEIGHT = 1.2
_SILENT_S = 5.0  # a lead with no beat this near has no say: it may be detached


def vote(
    beats: Sequence[Floats], labels: Sequence[Letters], quality: Floats, fs: float
) -> tuple[Floats, Letters]:
    """Find the beats that the better leads agree on.

    Args:
        beats: Each lead's beats, as rising samples with their fractions.
        labels: Their letters.
        quality: Seconds × leads, from 0 to 1.
        fs: The sampling rate in Hz.

    Returns:
        The beats, timed as in the best lead, and the letter that most of the vote gives each.
    """
    live = [lead for lead, own in enumerate(beats) if len(own)]
    if not live:
        return np.empty(0), np.empty(0, str)

    def weights(lead: int, samples: Floats) -> Floats:
        return quality[:, lead].take((samples / fs).astype(int), mode="clip") ** _TRUST_POWER + 1e-9

    best = max(live, key=lambda lead: weights(lead, beats[lead]).sum())
    usual = np.median(np.diff(beats[best])) if len(beats[best]) > 1 else np.inf
    reach = min(_SAME_BEAT_S * fs, _SAME_BEAT_SHARE * usual)
    aligned = {lead: _aligned(beats[lead], beats[best], reach) for lead in live}

    # Every lead's beat is a candidate. Of those that are one beat, the best supported stands.
    candidates = np.concatenate(list(aligned.values()))
    own = np.concatenate([weights(lead, aligned[lead]) * (1 + (lead == best)) for lead in live])
    letters = np.array([*BEAT_LABELS])
    by_letter, total = np.zeros((len(candidates), len(letters))), np.zeros(len(candidates))
    ayes = np.zeros(len(candidates))
    for lead in live:
        nearest, weight = _nearest(candidates, aligned[lead]), weights(lead, candidates)
        distance = np.abs(aligned[lead][nearest] - candidates)
        aye = weight * (distance <= reach)
        ayes += aye
        by_letter += aye[:, None] * (labels[lead][nearest, None] == letters)
        total += weight * (distance <= _SILENT_S * fs)
    by_letter[:, letters == "N"] *= _NORMAL_WEIGHT
    # A lead that cannot tell has no say, but one that sees no beat there casts doubt on it.
    by_letter[:, letters == "Q"] = _DISSENT_WEIGHT * (total - ayes)[:, None] + 1e-12
    passed = np.flatnonzero(ayes >= _LEAST_SHARE * total)
    passed = passed[np.argsort(candidates[passed], kind="stable")]
    chosen: list[int] = []
    samples, merit = candidates.tolist(), (ayes + 1e-3 * own).tolist()
    for index in passed.tolist():
        if not chosen or samples[index] - samples[chosen[-1]] > 1.8 * reach:
            chosen.append(index)
        elif merit[index] > merit[chosen[-1]]:
            chosen[-1] = index
    return candidates[chosen], letters[by_letter[chosen].argmax(axis=1)]


def lags(samples: Floats | Ints, others: Floats | Ints) -> Floats:
    """From each sample to the nearest of `others`, which must be rising and not empty."""
    return np.subtract(others[_nearest(samples, others)], samples, dtype=float)


def _nearest(samples: Floats | Ints, others: Floats | Ints) -> Ints:
    return np.searchsorted((others[:-1] + others[1:]) / 2, samples)


def _aligned(beats: Floats, others: Floats, reach: float) -> Floats:
    """Moved by their usual lag, so that intervals do not jump when another lead takes over."""
    near = lags(beats, others)
    near = near[np.abs(near) <= reach]
    return beats + (np.median(near) if len(near) else 0)
