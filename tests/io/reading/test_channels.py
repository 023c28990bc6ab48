import pickle

import numpy as np
import pandas as pd
import pytest

from steadytrace.io.recording import UnknownRateError

ROW = np.arange(200)
NOISE = np.random.default_rng(4).normal(size=200).round(3)


@pytest.fixture(scope="module")
def recording(read_text):
    columns = {
        "time_s": ROW / 100,
        "note": "rest",
        " Lead II [mV]": NOISE,
        "ecg_uV": NOISE,
        "ECG (V5)": 0,
        "packet": ROW // 8,
        "k": ROW % 16,
        "switch": ROW // 50 % 2,
        "acc_x": NOISE,
        "gain": 24,
        "spare": np.nan,
        "RR time (ms)": 800 + NOISE,
        "ecg_mV": NOISE,
    }
    return read_text(pd.DataFrame(columns).to_csv(index=False))


def test_roles(recording):
    assert recording.roles == [
        *["signal"] * 3,
        *("counter", "counter", "digital", "auxiliary", "constant", "empty", "auxiliary", "signal"),
    ]
    assert recording.signal_indices() == [0, 1, 2, 10]


@pytest.mark.parametrize(
    "key", [2, "2", np.int64(2), "Lead II", "lead_ii", " LEADII ", "lead II (mV)"]
)
def test_a_channel_by_name_or_file_column(recording, key):
    assert recording.index(key) == 0


@pytest.mark.parametrize(("key", "position"), [("ecg (uV)", 1), ("ECG_mv", 10), ("ecg (v5)", 2)])
def test_a_unit_tells_namesakes_apart(recording, key, position):
    assert recording.index(key) == position


@pytest.mark.parametrize("key", [0, 1, -1, 99, True, "V1", ""])
def test_an_unknown_channel_lists_the_valid_ones(recording, key):
    with pytest.raises(ValueError, match="2 'Lead II', 3 'ecg"):
        recording.index(key)


def test_a_name_that_fits_two_channels_is_refused(read_text):
    with pytest.raises(ValueError, match="several"):
        read_text(["ECG,ecg", "1.5,2.5"], 100).index("Ecg")


def test_a_flat_line_is_cleaned_if_there_is_nothing_else(read_text):
    assert read_text(["n,x", *(f"{i},0" for i in ROW)], 100).signal_indices() == [1]


def test_names_are_distinct_and_printable(read_text):
    assert read_text(["a,a,,b\x1b[2J", "1.5,2,3,4"], 100).channels == [
        "a #0",
        "a #1",
        "channel 2",
        "b [2J",
    ]


def test_the_unknown_rate_error_survives_pickling(recording):
    error = pickle.loads(pickle.dumps(UnknownRateError("why", recording)))
    assert (str(error), error.recording.channels) == ("why", recording.channels)


def test_a_second_clock_is_not_cleaned_whatever_its_name(read_text):
    rows = (f"{i / 250},{NOISE[i % 200]},{1.7e9 + i / 250}" for i in range(400))
    assert read_text(["time,a,host", *rows]).roles == ["signal", "clock"]
