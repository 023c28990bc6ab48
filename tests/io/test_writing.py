import csv
import datetime

import numpy as np
import pandas as pd
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st

import steadytrace
from steadytrace.io.carried import Event, Start
from steadytrace.io.writing import write

SUFFIXES = [".csv", ".tsv", ".npz", ".hea", ".edf", ".bdf", ".tsv.gz"]
RATES = st.sampled_from([100, 125, 250, 256, 360, 1000, 48_000, 499.87, 1000 / 3, 250.037123])


def wave(length=1000, channels=2):
    return np.random.default_rng(0).normal(size=(length, channels))


def read_edf(path):
    with pytest.importorskip("pyedflib").EdfReader(str(path)) as file:
        signals = np.column_stack([file.readSignal(i) for i in range(file.signals_in_file)])
        return signals, file.getSignalHeaders(), list(zip(*file.readAnnotations(), strict=True))


@pytest.mark.parametrize("fs", [360, 499.87])
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_read_gives_back_what_was_written(tmp_path, suffix, fs):
    signals = 100 * wave(1001)
    signals[200:230] = signals[:3] = np.nan
    write(tmp_path / f"out{suffix}", signals, fs, ["lead II", "EMG"], ["mV", "µV"])
    back = steadytrace.read(tmp_path / f"out{suffix}")
    assert back.fs == pytest.approx(fs, rel=1e-7)
    assert back.channels == ["lead II", "EMG"]
    assert back.units in (["mV", "µV"], ["mV", "uV"])
    np.testing.assert_allclose(back.signals, signals, atol=0.01)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_gap_stays_in_its_own_channel(tmp_path, suffix):
    signals = wave()
    signals[500:520, 1] = np.nan
    write(tmp_path / f"out{suffix}", signals, 250, ["I", "II"])
    back = steadytrace.read(tmp_path / f"out{suffix}")
    np.testing.assert_array_equal(np.isnan(back.signals), np.isnan(signals))


def test_csv_layout(tmp_path):
    write(tmp_path / "out.csv", [[1.5, np.nan], [np.nan, -2]], 4, ["ECG", "nan"], ["µV", ""])
    text = (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert text == "time_s,ECG (µV),nan\n0,1.5,\n0.25,,-2\n"


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1", " =a,\n=b;=c"])
def test_csv_names_are_never_formulas(tmp_path, name):
    write(tmp_path / "out.csv", [1.0], 100, [name])
    with (tmp_path / "out.csv").open(newline="") as file:
        header, _ = csv.reader(file)
    assert header == ["time_s", "'" + " ".join(name.split())]


@pytest.mark.parametrize(("scale", "offset"), [(1e-9, 0), (1, 1e9), (1e6, 0)])
def test_csv_keeps_the_signal_at_any_scale(tmp_path, scale, offset):
    signal = scale * wave()[:, 0] + offset
    write(tmp_path / "out.csv", signal, 360)
    back = pd.read_csv(tmp_path / "out.csv", converters={"channel 0": float})
    np.testing.assert_allclose(back["channel 0"], signal, rtol=0, atol=1e-7 * scale)
    np.testing.assert_allclose(back.time_s, np.arange(1000) / 360, rtol=0, atol=1e-9)


def test_npz_needs_no_pickle(tmp_path):
    write(tmp_path / "out.npz", wave(), 499.87, ["a", "b"], ["µV", ""])
    with np.load(tmp_path / "out.npz") as bundle:
        assert sorted(bundle) == ["channels", "fs", "signals", "units"]
        assert (bundle["fs"], list(bundle["units"])) == (499.87, ["µV", ""])
        np.testing.assert_array_equal(bundle["signals"], wave())


@given(RATES, st.integers(1, 3000), st.integers(-9, 9), st.sampled_from([0, 1e4]))
def test_wfdb_reads_it_back(tmp_path_factory, fs, length, power, offset):
    folder = tmp_path_factory.mktemp("wfdb")
    signals = (wave(length) + offset) * 10.0**power
    signals[length // 2, 1] = np.nan
    write(folder / "out.hea", signals, fs, ["lead II", "2"], ["µV", ""])
    record = wfdb.rdrecord(folder / "out")
    assert record.fs == pytest.approx(fs, rel=1e-12)
    assert (record.sig_name, record.units) == (["lead II", "2"], ["uV", "no_unit"])
    np.testing.assert_allclose(record.p_signal, signals, rtol=0, atol=1e-4 * 10.0**power)
    digital = wfdb.rdrecord(folder / "out", physical=False)
    assert [total % 2**16 for total in digital.checksum] == digital.calc_checksum()
    assert digital.init_value == list(digital.d_signal[0])


def test_wfdb_takes_32_bits_when_a_spike_would_coarsen_the_signal(tmp_path):
    signals = wave()
    signals[5] = 1e5
    write(tmp_path / "out.dat", signals, 360)
    record = wfdb.rdrecord(tmp_path / "out")
    assert record.fmt == ["32", "32"]
    np.testing.assert_allclose(record.p_signal, signals, atol=1e-4)


@given(RATES, st.integers(2, 20_000), st.integers(-5, 5), st.booleans())
def test_pyedflib_reads_it_back(tmp_path_factory, fs, length, power, gap):
    path = tmp_path_factory.mktemp("edf") / "out.edf"
    signals = wave(length) * 10.0**power
    if gap:
        signals[length // 2] = np.nan
    write(path, signals, fs, ["ECG", "EMG"], ["mV", "µV"])
    back, headers, annotations = read_edf(path)
    assert [(h["label"], h["dimension"]) for h in headers] == [("ECG", "mV"), ("EMG", "uV")]
    assert headers[0]["sample_frequency"] == pytest.approx(fs, rel=1e-6)
    known = ~np.isnan(signals)
    np.testing.assert_allclose(back[:length][known], signals[known], atol=2e-4 * 10.0**power)
    expected = {"gap": length // 2} if gap else {}
    expected |= {"padding": length} if len(back) > length else {}
    assert {text: round(onset_s * fs) for onset_s, _, text in annotations} == expected


@pytest.mark.parametrize(("fs", "length"), [(1000, 10_001), (250, 6417), (200, 2370), (360, 900)])
def test_edf_avoids_padding_where_a_record_length_fits(tmp_path, fs, length):
    assert write(tmp_path / "out.edf", wave(length), fs) == []
    back, headers, _ = read_edf(tmp_path / "out.edf")
    assert len(back) == length
    assert headers[0]["sample_frequency"] == pytest.approx(fs, rel=1e-12)


def test_edf_says_what_it_cannot_hold(tmp_path):
    names = ["Électrode de poitrine 1", "Électrode de poitrine 2"]
    signals = wave()
    signals[5, 0] = 1e5
    notices = "\n".join(write(tmp_path / "out.edf", signals, 250, names))
    labels = [header["label"] for header in read_edf(tmp_path / "out.edf")[1]]
    assert labels == ["Electrode de poi", "Electrode de p_2"]
    assert all(name in notices for name in names)
    assert notices.count("16 bits") == 1


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_flat_and_empty_channels(tmp_path, suffix):
    signals = np.tile([0.0, 7.25, np.nan], (500, 1))
    write(tmp_path / f"out{suffix}", signals, 250, ["a", "b", "c"])
    back = steadytrace.read(tmp_path / f"out{suffix}")
    np.testing.assert_allclose(back.signals, signals, atol=1e-4)


@pytest.mark.parametrize(
    ("name", "signals", "message"),
    [
        ("out.xlsx", [1.0], "must end in one of .csv"),
        ("no/out.csv", [1.0], "there is no folder"),
        ("my walk.hea", [1.0], "WFDB record cannot be named"),
        ("out.csv", [], "samples × channels"),
        ("out.csv", [1.0, np.inf], "infinite"),
        ("out.csv", [[1.0, 2.0]], "2 channels were given 1 names"),
        ("out.edf", [1e12, 2e12], "EDF cannot hold"),
    ],
)
def test_bad_input_is_refused(tmp_path, name, signals, message):
    with pytest.raises(ValueError, match=message):
        write(tmp_path / name, signals, 100, ["ECG"])
    assert not list(tmp_path.iterdir())


def test_no_unit_and_normalised_units_stay_apart_in_wfdb(tmp_path):
    write(tmp_path / "out.hea", wave(), 360, ["a", "b"], ["", "NU"])
    assert steadytrace.read(tmp_path / "out.hea").units == ["", "NU"]


@given(
    RATES,
    st.integers(2, 8000),
    st.datetimes(datetime.datetime(1986, 1, 1), datetime.datetime(2080, 1, 1)),
    st.sampled_from([".edf", ".bdf"]),
)
def test_other_programs_open_any_rate_length_and_start(tmp_path_factory, fs, length, when, suffix):
    mne = pytest.importorskip("mne")
    path, signals = tmp_path_factory.mktemp("out") / f"out{suffix}", wave(length)
    event, start = Event(length // 2 / fs, None, "Apnée"), Start(when.date(), when.time())
    for target in (path, path.with_suffix(".hea")):
        write(target, signals, fs, ["a", "b"], ["uV", "uV"], events=[event], start=start)

    record = wfdb.rdrecord(path.with_suffix(""))
    assert record.base_datetime == when
    np.testing.assert_allclose(record.p_signal, signals, atol=2e-4)

    raw = mne.io.read_raw(path, verbose="error")
    assert raw.info["sfreq"] == pytest.approx(fs, rel=1e-6)
    assert raw.info["meas_date"].replace(tzinfo=None, microsecond=0) == when.replace(microsecond=0)
    assert raw.annotations.description[0] == "Apnée"
    assert raw.annotations.onset[0] == pytest.approx(event.onset_s, abs=2e-6)
    np.testing.assert_allclose(1e6 * raw.get_data().T[:length], signals, atol=2e-4)

    with pytest.importorskip("pyedflib").EdfReader(str(path)) as file:
        assert file.starttime_subsecond == 10 * when.microsecond
        assert file.readAnnotations()[0][0] == pytest.approx(event.onset_s, abs=2e-7)
        np.testing.assert_allclose(file.readSignal(1)[:length], signals[:, 1], atol=2e-4)
    assert steadytrace.read(path).start == start


def test_text_holds_events_and_the_origin(tmp_path):
    events = [
        Event(0.25, None, '=1, "a"'),
        Event(0.5, 2, "b"),
        Event(0.51, None, "c"),
        Event(9, 0, "d"),
    ]
    notices = write(
        tmp_path / "a.csv", [1, 2, 3], 4, ["x"], events=events, start=Start(origin_s=100)
    )
    with (tmp_path / "a.csv").open(newline="") as file:
        assert list(csv.reader(file)) == [
            ["time_s", "x", "event"],
            ["100", "1", ""],
            ["100.25", "2", '\'=1, "a"'],
            ["100.5", "3", "b; c"],
        ]
    assert "the duration of 1 event" in notices[0] and "1 event before or after" in notices[1]


@pytest.mark.parametrize("suffix", [".edf", ".hea", ".npz"])
def test_an_origin_that_is_lost_is_named(tmp_path, suffix):
    (notice,) = write(tmp_path / f"a{suffix}", wave(), 250, start=Start(origin_s=100))
    assert "time origin of 100 s" in notice
