"""Makes one set of beats from those that each lead showed."""

from collections.abc import Sequence

import numpy as np

from steadytrace.arrays import Floats, Ints

_SAME_BEAT_S = 0.1  # the leads' peaks of one wide QRS can lie this far apart
_SAME_BEAT_SHARE = 0.25  # of the usual interval, which is the limit in a small, fast heart
_TRUST_POWER = 4  # a lead of quality 0.95 outvotes three of 0.7
_LEAST_SHARE = 0.4  # of the vote; under a half, because a lead can lie across a beat's axis
_SILENT_S = 5.0  # a lead with no beat this near has no say: it may be detached


def vote(beats: Sequence[Ints], quality: Floats, fs: float) -> Ints:
    """The beats that the better leads agree on, timed as in the best lead.

    Args:
        beats: Each lead's R peaks, as rising samples.
        quality: Seconds × leads, from 0 to 1.
        fs: The sampling rate in Hz.
    """
    live = [lead for lead, own in enumerate(beats) if len(own)]
    if not live:
        return np.empty(0, np.int64)

    def weights(lead: int, samples: Ints) -> Floats:
        return quality[:, lead].take((samples / fs).astype(int), mode="clip") ** _TRUST_POWER + 1e-9

    best = max(live, key=lambda lead: weights(lead, beats[lead]).sum())
    usual = np.median(np.diff(beats[best])) if len(beats[best]) > 1 else np.inf
    reach = min(_SAME_BEAT_S * fs, _SAME_BEAT_SHARE * usual)
    aligned = {lead: _aligned(beats[lead], beats[best], reach) for lead in live}

    # Every lead's beat is a candidate. Of those that are one beat, the best supported stands.
    candidates = np.concatenate(list(aligned.values()))
    own = np.concatenate([weights(lead, aligned[lead]) * (1 + (lead == best)) for lead in live])
    ayes, total = np.zeros((2, len(candidates)))
    for lead in live:
        distance, weight = np.abs(lags(candidates, aligned[lead])), weights(lead, candidates)
        ayes += weight * (distance <= reach)
        total += weight * (distance <= _SILENT_S * fs)
    passed = np.flatnonzero(ayes >= _LEAST_SHARE * total)
    passed = passed[np.argsort(candidates[passed], kind="stable")]
    chosen: list[int] = []
    samples, merit = candidates.tolist(), (ayes + 1e-3 * own).tolist()
    for index in passed.tolist():
        if not chosen or samples[index] - samples[chosen[-1]] > 1.8 * reach:
            chosen.append(index)
        elif merit[index] > merit[chosen[-1]]:
            chosen[-1] = index
    return candidates[chosen]


def lags(samples: Ints, others: Ints) -> Ints:
    """From each sample to the nearest of `others`, which must be rising and not empty."""
    after = np.searchsorted(others, samples)
    late, early = (others.take(index, mode="clip") - samples for index in (after, after - 1))
    return np.where(np.abs(late) < np.abs(early), late, early)


def _aligned(beats: Ints, others: Ints, reach: float) -> Ints:
    """Moved by their usual lag, so that intervals do not jump when another lead takes over."""
    near = lags(beats, others)
    near = near[np.abs(near) <= reach]
    return beats + (round(float(np.median(near))) if len(near) else 0)
