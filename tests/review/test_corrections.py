import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from stand_ins.spiky import FS, lead

import steadytrace
from steadytrace import Cleaned, clean_recording
from steadytrace.review.corrections import Corrections, Edit, checksum

BEAT = {"action": "delete", "channels": ["II"], "time_s": 0.4}


def corrected(*edits, header=None, **keywords):
    steadytrace.write("in.npz", lead(""), FS, ["II"])
    stored = {"steadytrace_corrections": 1, "edits": edits} | (header or {})
    Path("saved.json").write_text(json.dumps(stored))
    return clean_recording("in.npz", method="spiky", corrections="saved.json", **keywords)


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["add", "delete", "relabel"]),
            st.integers(1, 6),
            st.sampled_from("NSV/Q"),
        )
    )
)
def test_edits_replay_on_every_lead_of_their_heart_and_no_other(steps):
    expected = {2: "N", 3: "N"}
    found = Cleaned(np.empty(0), beats=[20, 30], beat_times_s=[2.0, 3.0], beat_labels=["N", "N"])
    for action, second, label in steps:
        if action == "delete":
            expected.pop(second, None)
        elif action == "add" or second in expected:
            expected[second] = label
    edits = tuple(Edit(action, ("II",), second + 0.01, label) for action, second, label in steps)
    apply = Corrections(edits, {}, ()).apply
    (*leads, other), _ = apply(["I", "II", "other"], [found] * 3, [[0, 1], [2]], 100, 10)
    assert other is found
    for own in leads:
        assert list(own.beats) == [10 * second for second in sorted(expected)]
        assert list(own.beat_labels) == [expected[second] for second in sorted(expected)]
        np.testing.assert_allclose(own.beat_times_s, sorted(expected), atol=0.011)


@pytest.mark.parametrize("unreadable", ["suppress", "gap"])
def test_a_readers_mark_counts_as_a_methods_does(spiky, unreadable):
    marks = [BEAT | {"action": "mark", "time_s": start, "end_s": 99} for start in (18, 19)]
    result = corrected(*marks, unreadable=unreadable)
    assert result.spans.end_s.tolist() == [20, 20]
    assert result.accounts[0].marked_s == 2
    assert result.beats.nn_s[result.beats.time_s > 18].isna().all()
    assert result.quality.usable.sum() == 18
    assert np.isnan(result.recording.signals).sum() == (2 * FS if unreadable == "gap" else 0)


def test_an_edit_that_meets_no_beat_is_noticed(spiky):
    (notice,) = corrected(BEAT, BEAT | {"time_s": 0.8}).notices
    assert "1 of the 2 corrections had no effect" in notice


@pytest.mark.parametrize(
    ("edit", "header", "message"),
    [
        (BEAT, {"checksums": {"II": checksum(lead("V"), FS)}}, "made for other samples of 'II'"),
        (BEAT, {"checksums": {"II": checksum(lead(""), 2 * FS)}}, "or another rate"),
        (BEAT, {"steadytrace_corrections": 2}, "does not say"),
        (BEAT, {"edits": None}, "must be a list"),
        (7, None, "an action must be one of"),
        (BEAT | {"channels": ["V5"]}, None, "'V5', which is not cleaned"),
        (BEAT | {"channels": "II"}, None, "a list of names"),
        (BEAT | {"time_s": 20}, None, "after the end"),
        (BEAT | {"time_s": float("nan")}, None, "time_s must be a number"),
        (BEAT | {"action": "add"}, None, "needs action, channels, time_s, label"),
        (BEAT | {"action": "add", "label": "X"}, None, "label must be one of"),
        (BEAT | {"action": "mark", "end_s": 0.1}, None, "must end after it starts"),
    ],
)
def test_a_wrong_file_is_refused(spiky, edit, header, message):
    with pytest.raises(ValueError, match=message):
        corrected(edit, header=header)
