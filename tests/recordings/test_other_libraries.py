"""DataFrames, WFDB records and MNE's Raw go in, and come back."""

import datetime

import mne
import numpy as np
import pandas as pd
import pytest
import wfdb
from stand_ins.spiky import FS, lead

import steadytrace
from steadytrace import clean_recording
from steadytrace.io.carried import Event, Start

pytestmark = pytest.mark.usefixtures("spiky")
ECG = lead("NV", marked_s=(12, 13))
TIME_S = np.arange(len(ECG)) / FS
PRESSURE = 88 + np.sin(TIME_S)
WHEN = datetime.datetime(2024, 5, 6, 7, 8, 9)


@pytest.mark.parametrize(
    ("index", "fs"),
    [
        (None, FS),
        (pd.Index(100 + TIME_S), None),
        (pd.Index(np.arange(len(ECG)) * 4, name="time_ms"), None),
        (pd.to_timedelta(TIME_S, "s"), None),
        (pd.date_range(WHEN, periods=len(ECG), freq="4ms", tz="Europe/Oslo"), None),
    ],
)
def test_a_frame_comes_back_with_its_own_index_and_columns(index, fs):
    frame = pd.DataFrame({"site": "lab", "II (mV)": ECG, "ABP (mmHg)": PRESSURE}, index)
    before = frame.copy()
    result = clean_recording(frame, method="spiky", fs=fs)
    assert (result.recording.fs, result.recording.units) == (FS, ["mV", "mmHg"])
    assert any("Column 0 holds text" in notice for notice in result.notices)
    pd.testing.assert_frame_equal(frame, before)
    pd.testing.assert_frame_equal(result.to_pandas(), before.assign(**{"II (mV)": ECG / 2}))


def test_rows_that_a_frame_lacks_become_a_gap_and_its_notes_events():
    stamps = pd.date_range(WHEN, periods=len(ECG), freq="4ms")
    frame = pd.DataFrame({"when": stamps, "ECG": ECG}).assign(note=pd.Series({2000: "stood"}))
    result = clean_recording(frame.drop(range(1010, 1060)), method="spiky")
    assert result.recording.events == (Event(8.0, None, "stood"),)
    assert np.flatnonzero(result.to_pandas().ECG.isna()).tolist() == list(range(1010, 1060))
    assert result.recording.start.time == WHEN.time()


def test_a_frame_in_long_form_comes_back_with_a_column_for_each_channel():
    wide = pd.DataFrame({"time_s": TIME_S, "II": ECG, "ABP": PRESSURE})
    back = clean_recording(wide.melt("time_s", var_name="channel"), method="spiky").to_pandas()
    np.testing.assert_allclose(back[["II", "ABP"]].T, [ECG / 2, PRESSURE])


def test_a_files_units_and_events_survive_a_trip_through_pandas():
    events = (Event(2.0, 1.0, "stood"),)
    steadytrace.write("in.edf", ECG, FS, ["II"], ["mV"], events=events)
    frame = clean_recording("in.edf", method="spiky").to_pandas()
    np.testing.assert_allclose(frame.index, TIME_S)
    again = clean_recording(frame, method="iir").recording
    assert (again.channels, again.units, again.fs, again.events) == (["II"], ["mV"], FS, events)


@pytest.mark.parametrize("physical", [True, False])
def test_a_wfdb_record_is_cleaned_as_its_file_is(physical):
    signals, start = np.column_stack([ECG, PRESSURE]), Start(WHEN.date(), WHEN.time())
    steadytrace.write("in.hea", signals, FS, ["II", "ABP"], ["mV", "mmHg"], start=start)
    back = clean_recording(wfdb.rdrecord("in", physical=physical), method="spiky").to_wfdb()
    np.testing.assert_allclose(back.p_signal, clean_recording("in.hea", method="spiky").to_pandas())
    assert (back.sig_name, back.units, back.base_datetime) == (["II", "ABP"], ["mV", "mmHg"], WHEN)


@pytest.mark.parametrize("measured", [None, WHEN.replace(tzinfo=datetime.UTC)])
def test_a_cropped_raw_comes_back_whole_with_its_marks_where_mne_rejects_them(measured):
    info = mne.create_info(["STI", "C3", "belt"], FS, ["stim", "ecg", "resp"])
    raw = mne.io.RawArray([TIME_S > 5, ECG, PRESSURE], info, verbose=False).set_meas_date(measured)
    raw.set_annotations(mne.Annotations([6.0], [1.0], ["stood"])).crop(tmin=4)
    raw.info["bads"] = ["belt"]
    before = raw.get_data()

    result = clean_recording(raw, method="spiky")
    assert result.channels["C3"].kind == "ecg"
    assert result.recording.events == (Event(2.0, 1.0, "stood"),)
    back = result.to_mne()
    np.testing.assert_array_equal(back.get_data(), before * [[1], [0.5], [1]])
    assert (back.first_samp, back.info["bads"]) == (4 * FS, ["belt"])
    assert list(back.annotations.description) == ["stood", "BAD_not_heart"]
    assert list(back.annotations.ch_names) == [(), ("C3",)]
    rejected = np.isnan(back.get_data("C3", reject_by_annotation="NaN", verbose=False)[0])
    np.testing.assert_array_equal(rejected, before[1] == -1)
    np.testing.assert_array_equal(raw.get_data(), before)
    assert len(raw.annotations) == 1


def test_mnes_default_type_yields_to_a_name_and_its_file_is_safe():
    signals = np.column_stack([ECG, ECG, PRESSURE])
    steadytrace.write("in.edf", signals, FS, ["ECG", "CH2", "ABP"], ["mV", "mV", "mmHg"])
    result = clean_recording(mne.io.read_raw_edf("in.edf", verbose=False), method="iir")
    assert [own.kind for own in result.channels.values()] == ["ecg", "eeg", "none"]
    assert result.to_mne().get_data("ABP").mean() == pytest.approx(88, abs=0.1)
    with pytest.raises(ValueError, match="would overwrite the input"):
        result.write("in.edf")


def test_a_file_becomes_a_raw_in_volts_that_mne_can_save():
    signals = np.column_stack([ECG, PRESSURE])
    signals[510:535, 0] = np.nan
    extras = {"events": [Event(1.0, None, "go")], "start": Start(WHEN.date(), WHEN.time())}
    steadytrace.write("in.edf", signals, FS, ["II", "ABP"], ["mV", "mmHg"], **extras)
    clean_recording("in.edf", method="spiky").to_mne().save("out_raw.fif", verbose=False)
    raw = mne.io.read_raw_fif("out_raw.fif", verbose=False)
    assert raw.get_channel_types() == ["ecg", "misc"]
    np.testing.assert_allclose(raw.get_data().T, signals * [0.5e-3, 1], rtol=1e-5, atol=1e-7)
    assert list(raw.annotations.description) == ["go", "BAD_gap", "BAD_not_heart"]
    np.testing.assert_allclose(raw.annotations.onset, [1, 2.04, 12], atol=1e-5)
    assert raw.info["meas_date"].replace(tzinfo=None) == WHEN
