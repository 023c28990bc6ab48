"""Chooses among candidate beats, weighing the evidence for each against the rhythm it makes."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from steadytrace.arrays import Floats, Ints
from steadytrace.dsp.jit import kernel

REFRACTORY_S = 0.2
_LOG_RATIO_LIMIT = 1.5  # intervals are told apart from e^-1.5 to e^1.5 of the usual one
_BINS = 61
_ODD_SHARE = 0.15
_GAP_COST = 4.0


def usual_interval_s(beats_s: Floats, times_s: Floats) -> Floats:
    """The median of the 15 intervals around each time."""
    if len(beats_s) < 2:
        return np.ones(len(times_s))
    intervals_s = median_filter(np.diff(beats_s), 15, mode="mirror")
    return np.interp(times_s, beats_s[1:], np.minimum(intervals_s, 2.0))


def choose(times_s: Floats, evidence: Floats, earlier_s: Floats | None = None) -> Ints:
    """The likeliest beats among candidates with log-odds `evidence`.

    The intervals' distribution is that of an `earlier_s` guess at the beats, so an irregular heart
    is not made regular. Without a guess, the only rule is the refractory period.
    """
    if earlier_s is None or len(earlier_s) < 4:
        return _best_path(times_s, evidence, np.ones(len(times_s)), np.zeros(_BINS))
    ratios = np.log(np.diff(earlier_s) / usual_interval_s(earlier_s, earlier_s[1:]))
    counts, edges = np.histogram(ratios, _BINS, (-_LOG_RATIO_LIMIT, _LOG_RATIO_LIMIT))
    seen = gaussian_filter1d(counts / len(ratios), 1.0)
    # Any interval may occur, but a very short one seldom does.
    unseen = np.exp(3 * np.minimum(edges[1:] + 0.5, 0)) / _BINS
    density = seen + _ODD_SHARE * unseen
    costs = np.log(density.max() / density)
    costs[_BINS // 2 :] = np.minimum(costs[_BINS // 2 :], _GAP_COST)
    return _best_path(times_s, evidence, usual_interval_s(earlier_s, times_s), costs)


@kernel
def _best_path(times_s: Floats, evidence: Floats, usual_s: Floats, costs: Floats) -> Ints:
    """Viterbi's recursion; `costs` is for each bin of log(interval / usual interval)."""
    count = len(times_s)
    totals = np.zeros(count)
    previous = np.full(count, -1)
    leader = np.full(count, -1)  # the end of the best path among the candidates so far
    for i in range(count):
        best = 0.0 if times_s[i] < 1.2 * usual_s[i] else -costs[-1]
        for j in range(i - 1, -1, -1):
            interval_s = times_s[i] - times_s[j]
            if interval_s < REFRACTORY_S:
                continue
            place = int((np.log(interval_s / usual_s[i]) / _LOG_RATIO_LIMIT + 1) / 2 * _BINS)
            source = j if place < _BINS else leader[j]
            total = totals[source] - costs[min(max(place, 0), _BINS - 1)]
            if total > best:
                best, previous[i] = total, source
            if place >= _BINS:
                break
        totals[i] = best + evidence[i]
        leader[i] = i if i == 0 or totals[i] > totals[leader[i - 1]] else leader[i - 1]

    path = np.zeros(count, np.int64)
    first = count
    last = leader[-1] if count else -1
    while last >= 0:
        first -= 1
        path[first], last = last, previous[last]
    return path[first:]
