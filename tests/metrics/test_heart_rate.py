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
    found = heart_rate.intervals_s(beats, beats / 8, true_runs(mask))
    np.testing.assert_array_equal(found, expected[: len(beats)])
    usable = [not mask[start : start + 8].any() for start in range(0, 60, 8)]
    assert heart_rate.usable_seconds(true_runs(mask), 60, 8).tolist() == usable


@given(
    st.dictionaries(st.integers(0, 59), st.sampled_from("NNNNSV/Q"), max_size=20),
    st.lists(st.sets(st.integers(0, 59), max_size=2), min_size=1, max_size=3),
)
def test_a_normal_interval_lies_between_two_n_with_every_lead_readable(labelled, hidden):
    beats = np.array(sorted(labelled), dtype=int)
    labels, times_s = np.array([labelled[beat] for beat in beats], dtype=str), np.sqrt(beats)
    leads = [true_runs(np.isin(np.arange(60), list(own))) for own in hidden]
    expected = np.full(len(beats), np.nan)
    for i in range(1, len(beats)):
        is_hidden = set().union(*hidden) & set(range(beats[i - 1], beats[i] + 1))
        if labels[i - 1] == labels[i] == "N" and not is_hidden:
            expected[i] = times_s[i] - times_s[i - 1]
    found = heart_rate.normal_intervals_s(beats, times_s, labels, leads)
    np.testing.assert_array_equal(found, expected)
