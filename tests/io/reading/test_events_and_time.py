"""Samples and events lie where their own stamps put them, in EDF+ and in tables."""

import edfio
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from steadytrace import UnknownRateError, read, write
from steadytrace.io.carried import Event

FS = 250
TIME_S = np.arange(1500) / FS
ECG = np.round(np.sin(2 * np.pi * 7 * TIME_S) + TIME_S / 7, 4)
LEADS = {"I": ECG, "II": -ECG, "aVR": ECG[::-1]}


def discontinuous(path, stamps_s, spike):
    """An EDF+D file of records of 0.1 s, with a spike and its event in the record `spike`."""
    samples = np.zeros(25 * len(stamps_s))
    samples[25 * spike + 10] = 1
    room = edfio.EdfAnnotation(0, None, "x" * 50)
    file = edfio.Edf([edfio.EdfSignal(samples, FS)], data_record_duration=0.1, annotations=[room])
    whole = file.to_bytes()
    records = np.frombuffer(whole[768:], np.uint8).reshape(len(stamps_s), -1).copy()
    for i, stamp_s in enumerate(stamps_s):
        text = f"{stamp_s:+.4f}\x14\x14\0" + f"{stamp_s + 0.04:+.4f}\x14spike\x14" * (i == spike)
        records[i, 50:] = list(text.encode().ljust(records.shape[1] - 50, b"\0"))
    path.write_bytes(whole[:768].replace(b"EDF+C", b"EDF+D") + records.tobytes())
    return read(path)


@given(st.integers(0, 150))
def test_edf_pauses_do_not_add_up(tmp_path_factory, pause):
    stamps_s = np.arange(200) * (0.1 + pause / 1e4)
    recording = discontinuous(tmp_path_factory.mktemp("edf") / "a.edf", stamps_s, 190)
    spike_s = np.nanargmax(recording.signals) / FS
    assert recording.events[0].onset_s == pytest.approx(spike_s, abs=1e-6)
    assert spike_s == pytest.approx(stamps_s[190] + 0.04, abs=0.51 / FS)


@pytest.mark.parametrize("pause_s", [0, 3])
def test_jitter_in_edf_stamps_makes_no_gaps(tmp_path, pause_s):
    records = np.arange(300)
    jitter_s = np.random.default_rng(0).uniform(-0.005, 0.005, 300) * (records > 0)
    recording = discontinuous(
        tmp_path / "a.edf", records / 10 + jitter_s + pause_s * (records > 99), 250
    )
    missing = np.flatnonzero(np.isnan(recording.signals))
    assert_array_equal(missing, 2500 + np.arange(len(missing)))
    assert len(missing) == pytest.approx(pause_s * FS, abs=2 * bool(pause_s))
    assert recording.events[0].onset_s == pytest.approx(np.nanargmax(recording.signals) / FS)


@given(st.floats(0.7, 9))
def test_pauses_in_a_time_column_do_not_add_up(read_text, pause):
    times_s = TIME_S + np.arange(1500) // 50 * pause / FS
    recording = read_text(["time_s,ecg", *map("{:.6f},{}".format, times_s, ECG)])
    assert_allclose(np.flatnonzero(~np.isnan(recording.signals)), times_s * FS, atol=1.1)


def timed(recording):
    return [(event.onset_s, event.duration_s, event.text) for event in recording.events]


@pytest.mark.parametrize(
    ("delimiter", "heading"), [(",", ",event"), (";", ";x"), ("\t", ""), (" ", "")]
)
@pytest.mark.parametrize("every", [500, 13])
def test_a_sparse_text_column_is_events(read_text, delimiter, heading, every):
    words = {i: f"dose {i}.5 mg" for i in range(every - 1, 1500, every) if not 600 <= i < 700}
    rows = [
        delimiter.join([f"{100 + TIME_S[i]:.3f}", str(ECG[i]), words.get(i, "")])
        for i in [*range(600), *range(700, 1500)]
    ]
    recording = read_text([f"time_s{delimiter}ecg{heading}", *rows])
    assert (recording.channels, recording.start.origin_s) == (["ecg"], 100)
    assert timed(recording) == [(i / FS, None, text) for i, text in words.items()]


def test_a_column_of_states_is_events_that_last(read_text):
    rows = [f"{v},{'rest' if i < 500 else 'run 1.5'}" for i, v in enumerate(ECG)]
    assert timed(read_text(["ecg,phase", *rows], FS)) == [(0, 2, "rest"), (2, 4, "run 1.5")]


def test_an_event_follows_its_packet_and_the_rate_that_is_given(read_text):
    rows = [
        f"{i / 50},{','.join(map(str, row))},{'up' * (i == 99)}"
        for i, row in enumerate(ECG.reshape(-1, 5))
    ]
    lines = ["time_s,e0,e1,e2,e3,e4,event", *rows[:9], *rows[8:]]
    assert timed(read_text(lines)) == [(495 / FS, None, "up")]
    assert timed(read_text(lines, 500)) == [(495 / 500, None, "up")]


@pytest.mark.parametrize(
    ("name", "rows"), [("who", range(1500)), ("x", [0, 1]), ("patient", [700])]
)
def test_other_text_is_named_and_not_carried(read_text, name, rows):
    lines = [f"{v},{'Roe' * (i in rows)}" for i, v in enumerate(ECG)]
    recording = read_text([f"ecg,{name}", *lines[:900], "# Roe coughs", *lines[900:]], FS)
    assert not recording.events and "Roe" not in str(recording.notices)
    assert (
        "1 comment line" in recording.notices[0] and "Column 1 holds text" in recording.notices[1]
    )


def test_labcharts_comments_are_events(recordings):
    recording = read(recordings / "labchart.txt")
    assert (recording.start.origin_s, timed(recording)[0]) == (0.5, (1.93, None, "INSPI"))


def test_time_columns_that_start_apart_are_mentioned(read_text):
    rows = map("{},{},{:.3f},{}".format, TIME_S, ECG, TIME_S + 1.5, ECG)
    assert "start 1.5 s apart" in read_text(["t (s),ecg,t (s),emg", *rows]).notices[0]


WORDS = st.text('abé\u200d=,;" 1.', min_size=1).map(lambda text: " ".join(f"@{text}".split()))


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".tsv.gz", ".edf"])
@given(st.dictionaries(st.integers(0, 74).map(lambda i: 4 * i), WORDS, min_size=1))
def test_events_come_back(tmp_path_factory, suffix, words):
    path = tmp_path_factory.mktemp("events") / f"a{suffix}"
    events = tuple(Event(row / FS, None, text) for row, text in sorted(words.items()))
    write(path, ECG[:300], FS, ["a"], events=events)
    back = read(path)
    assert (back.channels, back.events) == (["a"], events)
    assert_allclose(back.signals[:, 0], ECG[:300], atol=1e-4)


def long_table(name="channel", turn=1500, labels=tuple(LEADS)):
    wide = pd.DataFrame({"time_s": TIME_S} | dict(zip(labels, LEADS.values(), strict=True)))
    table = wide.melt("time_s", var_name=name)
    return table.iloc[np.argsort(np.tile(np.arange(1500) // turn, 3), kind="stable")]


@pytest.mark.parametrize(("name", "turn"), [("variable", 1500), ("x", 1), ("x", 40), ("Lead", 7)])
@pytest.mark.parametrize("index", [False, True])
def test_a_table_in_long_form(read_text, name, turn, index):
    table = long_table(name, turn).reset_index(drop=True).assign(unit="mV")
    recording = read_text(table.to_csv(index=index))
    assert (recording.fs, recording.channels, recording.units) == (FS, [*LEADS], ["mV"] * 3)
    assert_array_equal(recording.signals.T, list(LEADS.values()))


@pytest.mark.parametrize("turn", [1, 40, 1500])
def test_numbered_channels_with_a_clock_that_counts_ticks(read_text, turn):
    table = long_table(turn=turn, labels=(1, 2, 3))
    text = table.assign(time_s=np.rint(table.time_s * FS) + 9000).rename(columns={"time_s": "time"})
    recording = read_text(text.to_csv(index=False), 400)
    assert (recording.channels[2], recording.start.origin_s) == ("channel 3", 22.5)
    assert_array_equal(recording.signals.T, list(LEADS.values()))
    with pytest.raises(UnknownRateError):
        read_text(text.to_csv(index=False))


@pytest.mark.parametrize("heading", ["ACQ_TIME_TICS  CHANNEL  VALUE  SIGNAL", ""])
def test_a_scanners_log_of_leads_in_turns(read_text, heading):
    table = long_table(turn=40).to_numpy()
    rows = [f" {9000 + s * FS:.0f} {lead} {value}" for s, lead, value in table]
    rows[130] += " ECG_TRIGGER"
    recording = read_text(["LogVersion  = EJA_1", "", heading, "", *rows], 400)
    assert (recording.channels, timed(recording)) == ([*LEADS], [(50 / 400, None, "ECG_TRIGGER")])
    assert_array_equal(recording.signals.T, list(LEADS.values()))


def test_long_form_with_a_padded_name_and_a_header_that_disagrees(read_text):
    text = long_table(turn=1).to_csv(index=False).replace(",I,", ",I\0,", 1)
    assert_array_equal(read_text(text).signals.T, list(LEADS.values()))
    with pytest.raises(UnknownRateError, match="says 500 Hz") as caught:
        read_text(f"# fs = 500\n{text}")
    assert caught.value.recording.signals.shape == (1500, 3)


def test_long_form_without_times(read_text):
    text = long_table(turn=40).drop(columns="time_s").to_csv(index=False)
    assert_array_equal(read_text(text, FS).signals.T, list(LEADS.values()))


def test_each_long_channel_has_its_own_start_rate_and_gaps(read_text):
    slow = np.sin(TIME_S)
    parts = [
        pd.DataFrame({"time_s": TIME_S, "channel": "ECG (mV)", "value": ECG}).drop(range(700, 720)),
        pd.DataFrame({"time_s": TIME_S, "channel": "Resp", "value": slow})[500::5],
        pd.DataFrame({"time_s": [1.001], "channel": "battery", "value": 97}),
    ]
    parts[1] = parts[1].assign(event=np.where(parts[1].index == 1000, "sigh", ""))
    recording = read_text(pd.concat(parts).sort_values("time_s").to_csv(index=False))
    assert (recording.fs, recording.channels, recording.units) == (FS, ["ECG", "Resp"], ["mV", ""])
    assert_array_equal(recording.signals[:, 0], np.where(np.arange(1500) // 20 == 35, np.nan, ECG))
    assert_allclose(recording.signals[:-5, 1], np.where(TIME_S < 2, np.nan, slow)[:-5], atol=5e-3)
    assert timed(recording) == [(4, None, "sigh")]
    assert any("'battery'" in notice for notice in recording.notices)


def test_trials_and_states_are_no_channels(read_text):
    trials = long_table("condition", labels=("rest", "walk", "run"))
    assert read_text(trials.to_csv(index=False)).signals.shape == (4502, 1)
    states = pd.DataFrame({"time_s": TIME_S, "ecg": ECG, "x": np.tile(["a"] * 50 + ["b"] * 50, 15)})
    assert read_text(states.to_csv(index=False)).channels == ["ecg"]
