import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from wfdb.processing import compare_annotations

from steadytrace.metrics import fidelity
from steadytrace.metrics.beats import match_beats
from steadytrace.metrics.intervals import band, bootstrap
from steadytrace.seeds import stream


def test_scores_of_a_sine_with_a_tenth_of_a_cosine_left():
    phase = np.linspace(0, 20 * np.pi, 4000, endpoint=False)
    truth, noise = np.sin(phase), np.cos(phase)
    estimate = truth + 0.1 * noise
    assert fidelity.mse(truth, estimate) == pytest.approx(0.005)
    assert fidelity.r_squared(truth, estimate) == pytest.approx(0.99)
    assert fidelity.snr_db(truth, estimate) == pytest.approx(20)
    assert fidelity.snr_gain_db(truth, truth + 10 * noise, estimate) == pytest.approx(40)
    assert fidelity.prd_percent(truth, estimate) == pytest.approx(10)
    assert fidelity.max_error(truth, estimate) == pytest.approx(0.1)


@given(st.integers(0, 2**32))
def test_correlation_equals_scipys_row_by_row(seed):
    x, y = stream(seed).normal(3, 2, (2, 4, 50))
    expected = stats.pearsonr(x, x + y, axis=1).statistic
    np.testing.assert_allclose(fidelity.correlation(x, x + y), expected)


@given(st.integers(0, 2**32))
def test_beat_matching_equals_wfdbs(seed):
    rng = stream(seed)
    labelled = np.arange(1, 60) * 300
    detected = labelled + rng.choice([-90, -40, 0, 20, 80], len(labelled))
    detected = detected[rng.random(len(detected)) < 0.9]
    theirs = compare_annotations(labelled, detected, 54)
    ours = match_beats(labelled, detected, 360)
    assert (ours.matched, ours.missed, ours.false) == (theirs.tp, theirs.fn, theirs.fp)


def test_intervals_match_their_closed_forms():
    assert band(np.arange(101)) == (50, 5, 95)
    sample = stream(1).normal(size=400)
    interval = bootstrap(sample, stream(2), np.mean)
    assert interval.high - interval.low == pytest.approx(2 * 1.96 * stats.sem(sample), rel=0.1)
