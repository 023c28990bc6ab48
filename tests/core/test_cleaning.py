import numpy as np
import pandas as pd
import pytest

from steadytrace import Notice, Span, clean, clean_with_details
from steadytrace.outcome import DivergenceError

NAN = np.nan
TALKER = """
    from steadytrace import Cleaned, Span
    def clean(signal, fs):
        return Cleaned(signal, ("did this",), ("skipped that",), (Span(1.0, 2.5, "lost"),))
"""


@pytest.mark.parametrize(
    ("signal", "message"),
    [
        ([], "not shape"),
        (3.0, "not shape"),
        (np.zeros((4, 3, 2)), "not shape"),
        (np.zeros((2, 100)), "transpose"),
        (["1", "2"], "real numbers"),
        ([1j, 2j], "real numbers"),
        ([[1, 2], [3]], "real numbers"),
        ([1, np.inf], "infinite"),
        ([-np.inf, np.inf], "infinite"),
    ],
)
def test_bad_signals_are_refused(signal, message):
    with pytest.raises(ValueError, match=message):
        clean(signal, 360, "iir")


@pytest.mark.parametrize("fs", [0, -360, NAN, np.inf, None, "360", True])
def test_bad_rates_are_refused(fs):
    with pytest.raises(ValueError, match="fs must be a number above 0"):
        clean(np.zeros(9), fs, "iir")


@pytest.mark.parametrize(
    ("method", "reference", "message"),
    [
        ("rls", None, "needs a reference"),
        ("iir", np.zeros(9), "takes no reference"),
        ("rls", np.zeros(8), "8 samples and signal has 9"),
        ("rls", np.full(9, np.inf), "reference holds an infinite"),
    ],
)
def test_bad_references_are_refused(method, reference, message):
    with pytest.raises(ValueError, match=message):
        clean(np.zeros(9), 360, method, reference)


@pytest.mark.parametrize(
    "signal",
    [
        [1, None, 4],
        pd.Series([1, None, 4], dtype="Int16"),
        np.ma.masked_equal([1, -32768, 4], -32768),
    ],
    ids=["list", "pandas", "masked"],
)
def test_other_ways_to_mark_a_gap(signal):
    np.testing.assert_array_equal(clean(signal, 360, "iir"), clean([1, NAN, 4], 360, "iir"))


def test_a_method_sees_straight_lines_across_gaps_in_signal_and_reference(add_method):
    source = """
        def clean(signal, fs, reference, gaps):
            assert signal.tolist() == [1, 1, 2, 3, 4]
            assert reference.tolist() == [[0], [0], [3], [6], [9]]
            assert gaps.tolist() == [True, False, True, True, False]
            return signal
    """
    add_method("spy", source)
    cleaned = clean_with_details([NAN, 1, NAN, NAN, 4], 360, "spy", [7, 0, NAN, 7, 9])
    np.testing.assert_array_equal(cleaned.signal, [NAN, 1, NAN, NAN, 4])
    assert cleaned.notices == ("1 missing samples of the reference were interpolated",)


def test_a_method_that_returns_its_input_does_not_alias_it(add_method):
    add_method("same", "def clean(signal, fs): return signal")
    signal = np.full(5, 1e308)  # finite, though its sum is not
    assert not np.shares_memory(clean(signal, 360, "same"), signal)


@pytest.mark.parametrize(
    ("result", "error", "message"),
    [("signal[1:]", ValueError, "returned shape"), ("signal + 1e999", DivergenceError, "diverged")],
)
def test_a_wrong_result_is_never_returned(add_method, result, error, message):
    add_method("wrong", f"def clean(signal, fs): return {result}")
    with pytest.raises(error, match=message):
        clean(np.ones(5), 360, "wrong")


def test_notes_are_logged_and_notices_and_spans_are_warnings(add_method, caplog):
    add_method("talker", TALKER)
    with caplog.at_level("INFO", "steadytrace"), pytest.warns(Notice) as warned:
        clean(np.ones(5), 360, "talker")
    assert caplog.messages == ["did this"]
    assert str(warned[0].message) == "skipped that"
    assert str(warned[1].message).startswith("1.5 s could not be recovered")


def test_details_name_their_channel(add_method):
    add_method("talker", TALKER)
    cleaned = clean_with_details(np.ones((5, 2)), 360, "talker")
    assert cleaned.notes == ("channel 0: did this", "channel 1: did this")
    assert cleaned.spans == (Span(1.0, 2.5, "lost", 0), Span(1.0, 2.5, "lost", 1))
