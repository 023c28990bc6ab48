"""Chooses among candidate beats, weighing the evidence for each against the rhythm it makes."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.dsp.jit import kernel

REFRACTORY_S = 0.2
LONG_HOLE_S = 2.5
LONGEST_USUAL_S = 2.6  # 23 beats a minute; a longer usual interval means that beats were missed
_HOLE = 1.5  # usual intervals

_LOG_RATIO_LIMIT = 1.5  # intervals are told apart from e^-1.5 to e^1.5 of the usual one
_BINS = 61
_ODD_SHARE = 0.15  # the weight of intervals that have not been seen
_GAP_COST = 4.0  # the most log-odds that a long interval costs, however long

_UNDISTURBED = 1.3  # usual intervals
_LEAST_FREE_CYCLES = 4
_COUPLING_SPREAD_S = 0.07
_MOST_INTRUDERS = 0.35  # a family with a larger share of them is dropped whole


def usual_interval_s(beats_s: Floats, times_s: Floats) -> Floats:
    """The median of the 15 intervals around each time."""
    if len(beats_s) < 2:
        return np.ones(len(times_s))
    return _median_near(times_s, beats_s[1:], np.diff(beats_s))


def _median_near(times_s: Floats, ends_s: Floats, intervals_s: Floats) -> Floats:
    usual_s = median_filter(intervals_s, 15, mode="mirror")
    return np.interp(times_s, ends_s, np.minimum(usual_s, LONGEST_USUAL_S))


def holes(beats_s: Floats, duration_s: float) -> tuple[Floats, Mask]:
    """The beats between a block's two ends, and which intervals have room for a missed beat."""
    edges_s = np.concatenate([[-REFRACTORY_S], beats_s, [duration_s]])
    lengths = np.diff(edges_s) / usual_interval_s(beats_s, edges_s[1:])
    # The pause after a premature beat only makes up for it.
    return edges_s, lengths + np.minimum(np.append(1, lengths[:-1]), 1) > 1 + _HOLE


def intruders(beats_s: Floats, events_s: Floats, chosen: Mask) -> Mask:
    """Which events of one shape are artefact, judging by those of them `chosen` as beats.

    Artefact comes at any moment of the cycle and leaves the rhythm as it was. An ectopic beat
    delays the next beat, or follows the last at a fixed interval.
    """
    if len(beats_s) < 4:
        return np.zeros(len(events_s), bool)
    last = np.clip(np.searchsorted(beats_s, events_s) - 1, 0, len(beats_s) - 2)
    cycles_s = np.diff(beats_s)
    since_s, cycle_s = events_s - beats_s[last], cycles_s[last]
    # Where most cycles hold an ectopic beat, only the others show the undisturbed interval.
    free = ~np.isin(np.arange(len(cycles_s)), last[chosen])
    free |= free.sum() < _LEAST_FREE_CYCLES
    idle = cycle_s < _UNDISTURBED * _median_near(events_s, beats_s[1:][free], cycles_s[free])
    idle &= (since_s > REFRACTORY_S / 2) & (since_s < cycle_s - REFRACTORY_S / 2)
    witnesses_s = since_s[idle & chosen]
    if len(witnesses_s) < 2 or np.ptp(np.percentile(witnesses_s, [20, 80])) < _COUPLING_SPREAD_S:
        return np.zeros(len(events_s), bool)
    return idle | (len(witnesses_s) > _MOST_INTRUDERS * chosen.sum())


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
