from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from steadytrace.dsp.beatwise import rhythm

REGULAR_S = np.arange(0.5, 40, 0.8)


@given(st.integers(0, 1000))
def test_without_a_rhythm_the_choice_is_the_best_of_all_subsets(seed):
    rng = np.random.default_rng(seed)
    times_s, evidence = np.sort(rng.uniform(0, 2, 9)), rng.normal(1, 1, 9)
    subsets = (np.array(bits) for bits in product([False, True], repeat=9))
    allowed = (s for s in subsets if np.all(np.diff(times_s[s]) >= rhythm.REFRACTORY_S))
    best = max(evidence[subset].sum() for subset in allowed)
    assert evidence[rhythm.choose(times_s, evidence)].sum() == pytest.approx(best)


@pytest.mark.parametrize(("evidence", "chosen"), [(3.0, False), (20.0, True)])
def test_an_extra_beat_in_a_steady_rhythm_needs_strong_evidence(evidence, chosen):
    times_s = np.insert(REGULAR_S, 20, REGULAR_S[19] + 0.4)
    odds = np.insert(np.full(len(REGULAR_S), 10.0), 20, evidence)
    assert (20 in rhythm.choose(times_s, odds, REGULAR_S)) == chosen


def test_a_missed_beat_leaves_a_hole_and_a_compensatory_pause_does_not():
    early_s = REGULAR_S.copy()
    early_s[10] -= 0.35
    assert not rhythm.holes(early_s, 40)[1].any()
    edges_s, is_hole = rhythm.holes(np.delete(REGULAR_S, 10), 40)
    assert edges_s[:-1][is_hole].tolist() == [REGULAR_S[9]]


def test_events_at_any_phase_are_artefact_and_interpolated_beats_are_not():
    cycles_s, chosen = REGULAR_S[5:45:4], np.ones(10, bool)
    assert rhythm.interpolated_artefacts(
        REGULAR_S, cycles_s + np.linspace(0.2, 0.6, 10), chosen
    ).all()
    assert not rhythm.interpolated_artefacts(REGULAR_S, cycles_s + 0.42, chosen).any()
