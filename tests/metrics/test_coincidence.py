import numpy as np
import pytest

from steadytrace.metrics.coincidence import Lead, group_leads

FS = 500
NOTHING = np.empty((0, 2), dtype=int)


def heart(rng, bpm, duration_s, variability=0.03):
    intervals = 60 / bpm * (1 + variability * rng.normal(size=round(duration_s * bpm / 60)))
    return np.cumsum(intervals) - rng.uniform(0, 60 / bpm)


def lead(times_s, unreadable=NOTHING):
    return Lead(np.unique(np.round(times_s[times_s >= 0] * FS).astype(int)), unreadable)


def seen_through_noise(rng, times_s, wrong):
    right = rng.random(len(times_s)) > wrong
    false = rng.uniform(0, times_s[-1], np.sum(~right))
    return lead(np.append(times_s[right] + rng.normal(0.03, 0.003, right.sum()), false))


@pytest.mark.parametrize("duration_s", [10, 60, 3600])
@pytest.mark.parametrize("bpm", [40, 75, 600])
def test_two_hearts_at_the_same_rate_are_seldom_joined(bpm, duration_s):
    rng = np.random.default_rng(0)
    pairs = [[lead(heart(rng, bpm, duration_s)) for _ in "ab"] for _ in range(100)]
    assert sum(group_leads(pair, FS) == [[0, 1]] for pair in pairs) <= (duration_s == 10)


@pytest.mark.parametrize(("duration_s", "wrong"), [(10, 0.1), (60, 0.4), (600, 0.6)])
def test_a_noisy_lead_joins_its_heart(duration_s, wrong):
    rng = np.random.default_rng(1)
    hearts = [heart(rng, 75, duration_s) for _ in range(100)]
    pairs = [[lead(times), seen_through_noise(rng, times, wrong)] for times in hearts]
    assert sum(group_leads(pair, FS) == [[0, 1]] for pair in pairs) >= 95


def test_paced_hearts_are_told_apart_by_a_small_difference_in_rate():
    one, other = np.arange(0.5, 60, 1.0), np.arange(0.48, 60, 1.001)
    leads = [lead(one), lead(other), lead(one + 0.02), lead(one + 0.3)]
    assert group_leads(leads, FS) == [[0, 2], [1], [3]]


def test_beats_in_marked_spans_and_flat_leads_do_not_count():
    rng = np.random.default_rng(2)
    times = heart(rng, 75, 100)
    detached = lead(np.append(times[times < 15], rng.uniform(15, 100, 150)))
    marked = Lead(detached.beats, np.array([[15 * FS, 110 * FS]]))
    assert group_leads([lead(times), lead(np.empty(0)), marked], FS) == [[0, 2], [1]]


def test_a_lead_joins_though_it_is_marked_throughout_or_has_two_lags():
    times = heart(np.random.default_rng(4), 70, 10)
    marked = lead(times, np.array([[0, 11 * FS]]))
    bigeminy = lead(times + 0.07 * (np.arange(len(times)) % 2))
    assert [group_leads([lead(times), other], FS) for other in (marked, bigeminy)] == [[[0, 1]]] * 2


def test_a_lead_that_shows_two_hearts_does_not_tie_them():
    rng = np.random.default_rng(3)
    mother, child = heart(rng, 75, 60), heart(rng, 140, 60)
    times = [mother, mother, child, child, np.append(mother, child)]
    groups = group_leads([lead(own) for own in times], FS)
    assert [[index for index in group if index < 4] for group in groups] == [[0, 1], [2, 3]]
