"""Files written by other libraries, and by steadytrace itself."""

import edfio
import numpy as np
import pytest
import wfdb
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from steadytrace import read
from steadytrace.io import limits
from steadytrace.io.binary import wfdb_signals
from steadytrace.io.recording import UnknownRateError
from steadytrace.io.writing import write

TIME_S = np.arange(1000) / 250
WAVES = np.column_stack([np.sin(2 * np.pi * 3 * TIME_S), np.cos(2 * np.pi * 7 * TIME_S)])


@pytest.fixture
def record(tmp_path):
    wfdb.wrsamp("rec", 250, ["mV", "uV"], ["I", "II"], WAVES, fmt=["212", "212"],
                comments=["Jane Roe"], write_dir=str(tmp_path))  # fmt: skip
    return tmp_path / "rec"


def edit(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))


@pytest.mark.parametrize("suffix", ["", ".hea", ".dat"])
def test_wfdb_by_any_of_its_names(record, suffix, monkeypatch):
    monkeypatch.setattr(wfdb_signals, "_SLICE_VALUES", 666)
    recording = read(f"{record}{suffix}")
    assert (recording.fs, recording.channels, recording.units) == (250, ["I", "II"], ["mV", "uV"])
    assert_array_equal(recording.signals, wfdb.rdsamp(str(record))[0])
    assert {file.name for file in recording.files} == {"rec.hea", "rec.dat"}
    assert "Roe" not in repr(recording)


def test_wfdb_segments_with_a_gap(record):
    (record.parent / "layout.hea").write_text(
        "layout 2 250 0\n~ 0 1/mV 12 0 0 0 0 I\n~ 0 1/uV 12 0 0 0 0 II\n"
    )
    (record.parent / "all.hea").write_text("all/4 2 250 2050\nlayout 0\nrec 1000\n~ 50\nrec 1000\n")
    recording = read(record.parent / "all")
    assert_allclose(
        recording.signals, np.vstack([WAVES, np.full((50, 2), np.nan), WAVES]), atol=1e-3
    )
    assert record.with_suffix(".dat") in recording.files


def test_wfdb_with_several_samples_a_frame(tmp_path):
    wfdb.wrsamp("rec", 125, ["mV", "mV"], ["a", "b"], e_p_signal=[WAVES[:, 0], WAVES[::2, 1]],
                samps_per_frame=[2, 1], fmt=["16", "16"], write_dir=str(tmp_path))  # fmt: skip
    recording = read(tmp_path / "rec")
    assert recording.fs == 250
    assert_allclose(recording.signals[10:-10], WAVES[10:-10], atol=1e-3)


def test_wfdb_keeps_a_micro_sign(record):
    edit(record.with_suffix(".hea"), b"/uV", "/µV".encode())
    assert read(record).units == ["mV", "µV"]


def test_wfdb_without_a_rate_is_not_taken_for_250_hz(record):
    edit(record.with_suffix(".hea"), b"rec 2 250 1000", b"rec 2")
    with pytest.raises(UnknownRateError):
        read(record)
    assert len(read(record, 360).signals) == 1000


def test_wfdb_with_a_cut_or_absent_signal_file(record):
    data = record.with_suffix(".dat")
    data.write_bytes(data.read_bytes()[:999])
    recording = read(record)
    assert_allclose(recording.signals, WAVES[:333], atol=1e-3)
    assert "cut short" in recording.notices[0]
    data.unlink()
    with pytest.raises(ValueError, match=r"rec\.dat"):
        read(record)


def save_edf(path, signals, rates):
    highlevel = pytest.importorskip("pyedflib.highlevel")
    most = 2**23 if path.suffix == ".bdf" else 2**15
    headers = [
        highlevel.make_signal_header(f"ch{i}", "mV", hz, -2, 2, -most, most - 1)
        for i, hz in enumerate(rates)
    ]
    signals = [np.ascontiguousarray(signal) for signal in signals]
    highlevel.write_edf(str(path), signals, headers, highlevel.make_header(patientname="Roe"))
    return path


@pytest.mark.parametrize(("suffix", "step"), [(".edf", 4 / 2**16), (".bdf", 4 / 2**24)])
def test_edf_and_bdf_from_edflib(tmp_path, suffix, step):
    recording = read(save_edf(tmp_path / f"a{suffix}", WAVES.T, [250, 250]))
    assert (recording.fs, recording.channels, recording.units) == (250, ["ch0", "ch1"], ["mV"] * 2)
    assert_allclose(recording.signals, WAVES, atol=1.01 * step)
    assert "Roe" not in repr(recording)


def test_edf_with_mixed_rates(tmp_path):
    signals = [WAVES[::2, 0], WAVES[:, 1], WAVES[::50, 0]]
    recording = read(save_edf(tmp_path / "a.edf", signals, [125, 250, 5]))
    assert (recording.fs, recording.signal_indices()) == (250, [0, 1])
    assert_allclose(recording.signals[10:-10, :2], WAVES[10:-10], atol=1e-3)
    assert "ch0 (125 Hz)" in recording.notices[0]


def test_discontinuous_edf(tmp_path):
    path = tmp_path / "a.edf"
    edfio.Edf([edfio.EdfSignal(WAVES[:, 0], 250)], annotations=[]).write(path)
    edit(path, b"EDF+C", b"EDF+D")
    edit(path, b"+3\x14\x14", b"+5\x14\x14")
    assert_allclose(
        read(path).signals[:, 0], np.insert(WAVES[:, 0], [750] * 500, np.nan), atol=1e-4
    )


def test_cut_edf(tmp_path):
    path = save_edf(tmp_path / "a.edf", WAVES.T, [250, 250])
    path.write_bytes(path.read_bytes()[:-100])
    recording = read(path)
    assert len(recording.signals) == 750
    assert "truncated" in recording.notices[0]
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(ValueError, match="cannot read"):
        read(path)


@pytest.mark.parametrize(
    ("variables", "channels"),
    [
        ({"ecg": WAVES.T, "Fs": 250}, ["ecg 0", "ecg 1"]),
        ({"a": WAVES[:, 0], "b": WAVES[:, 1], "t": TIME_S, "beats": [3, 90]}, ["a", "b"]),
        ({"data": np.column_stack([TIME_S, WAVES])}, ["channel 1", "channel 2"]),
        ({"data": WAVES, "isi": 4, "isi_units": "ms", "labels": ["I", "aVF"]}, ["I", "aVF"]),
        ({"x": WAVES, "sampling_rate": 250, "name": "Roe", "channels": ["I", "II"]}, ["I", "II"]),
    ],
)
@pytest.mark.parametrize("suffix", [".mat", ".npz"])
def test_named_arrays(tmp_path, variables, channels, suffix):
    path = tmp_path / f"a{suffix}"
    savemat(path, variables) if suffix == ".mat" else np.savez(path, **variables)
    recording = read(path)
    assert (recording.fs, recording.channels) == (250, channels)
    assert_array_equal(recording.signals, WAVES)


def test_a_matlab_struct(tmp_path):
    labels = np.array(["I", "aVF"], dtype=object)
    savemat(tmp_path / "a.mat", {"EEG": {"data": WAVES.T, "srate": 250, "labels": labels}})
    recording = read(tmp_path / "a.mat")
    assert (recording.fs, recording.channels) == (250, ["I", "aVF"])


def test_npy(tmp_path):
    counts = (WAVES * 32767).astype(">i2")
    np.save(path := tmp_path / "a.npy", counts)
    assert_array_equal(read(path, 250).signals, counts)
    with pytest.raises(UnknownRateError):
        read(path)
    np.save(path, np.rec.fromarrays([TIME_S, WAVES[:, 0]], names="time_s,ecg_mV"))
    assert (read(path).fs, read(path).units) == (250, ["mV"])


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.array([{}, []], dtype=object), "Python objects"),
        (np.ones((5, 6, 7)), "samples × channels"),
        (np.ones(9, complex), "complex"),
        (np.ones(0), "no array of numbers"),
        (np.ones((1100, 1100), np.int8), "over the limit"),
    ],
)
@pytest.mark.parametrize(("suffix", "save"), [(".npy", np.save), (".npz", np.savez)])
def test_arrays_that_are_no_recording(tmp_path, array, cause, suffix, save):
    save(tmp_path / f"a{suffix}", array)
    with pytest.raises(ValueError, match=cause):
        read(tmp_path / f"a{suffix}", 250)


def test_limits_hold_a_day_of_twelve_leads_and_refuse_from_the_header(record, monkeypatch):
    limits.check_shape(3 * 86_400 * 1000, 12)
    edit(record.with_suffix(".hea"), b"250 1000", b"250 9000000000")
    with pytest.raises(ValueError, match="over the limit"):
        read(record)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
    (record.parent / "a.csv").write_text("ecg\n" + "1\n" * 9)
    with pytest.raises(ValueError, match="over the limit"):
        read(record.parent / "a.csv")


@pytest.mark.parametrize(("name", "cause"), [("absent.csv", "no such file"), (".", "folder")])
def test_paths_that_are_no_file(tmp_path, name, cause):
    with pytest.raises(ValueError, match=cause):
        read(tmp_path / name)


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".hea", ".edf", ".npz"])
@pytest.mark.parametrize("fs", [360, 128.5, 48_000])
@pytest.mark.parametrize(
    "names", [["Lead II", "=A1"], ["V", "A"], ["ECG (raw)", "a, b"], ["1", "2"]]
)
def test_what_steadytrace_writes_reads_back(tmp_path, suffix, fs, names):
    signals = WAVES[:997].copy()
    signals[[0, 500, 501, 996]] = signals[100:120, 1] = np.nan
    write(tmp_path / f"a{suffix}", signals, fs, names, ["mV", "uV"])
    recording = read(tmp_path / f"a{suffix}")
    assert (recording.fs, recording.channels, recording.units) == (fs, names, ["mV", "uV"])
    assert_allclose(recording.signals, signals, atol=1e-4)
    assert not recording.notices
