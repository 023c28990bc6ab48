import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from steadytrace.dsp.runs import true_runs
from steadytrace.metrics import heart_rate

masks = st.lists(st.booleans(), min_size=30, max_size=30).map(np.array)


@given(st.lists(masks, min_size=1, max_size=3))
def test_common_runs_are_where_all_masks_hold(leads):
    rebuilt = np.zeros(30, dtype=bool)
    for start, stop in heart_rate.common_runs([true_runs(mask) for mask in leads]):
        rebuilt[start:stop] = True
    assert rebuilt.tolist() == np.all(leads, axis=0).tolist()


@given(st.sets(st.integers(0, 59), max_size=4), st.sets(st.integers(0, 59)))
def test_intervals_and_seconds_agree_with_a_look_at_each_sample(hidden, beats):
    mask, beats = np.isin(np.arange(60), list(hidden)), np.array(sorted(beats), dtype=int)
    pairs = zip(beats, beats[1:], strict=False)  # noqa: RUF007
    expected = [np.nan, *(np.nan if mask[a : b + 1].any() else (b - a) / 8 for a, b in pairs)]
    found = heart_rate.intervals_s(beats, true_runs(mask), 8)
    np.testing.assert_array_equal(found, expected[: len(beats)])
    usable = [not mask[start : start + 8].any() for start in range(0, 60, 8)]
    assert heart_rate.usable_seconds(true_runs(mask), 60, 8).tolist() == usable
