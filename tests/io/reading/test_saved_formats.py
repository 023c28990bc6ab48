"""MATLAB's layouts in v7 and v7.3, Excel workbooks and Biopac files."""

import datetime
import struct
import sys
from pathlib import Path

import hdf5storage
import numpy as np
import openpyxl
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from steadytrace import read

TIME_S = np.arange(1000) / 250
ECG, RESP = np.sin(2 * np.pi * 7 * TIME_S), np.cos(2 * np.pi * TIME_S)
BOTH = np.column_stack([ECG, RESP])


def cell(*items):
    array = np.empty(len(items), dtype=object)
    array[:] = items
    return array


@pytest.fixture(params=["v7", "v7.3"])
def read_mat(request, tmp_path):
    def save_and_read(variables):
        path = tmp_path / "a.mat"
        if request.param == "v7":
            savemat(path, variables, do_compression=True)
        else:
            hdf5storage.savemat(str(path), variables, store_python_metadata=False)
        return read(path)

    return save_and_read


def biopac_channel(name, values, hz):
    return {"name": name, "units": "mV", "samples_per_second": hz, "data": values}


def spike2_channel(title, values):
    return {"title": title, "units": "mV", "interval": 0.004, "values": values}


LOCATIONS = np.array([("ECG", 1.0), ("Resp", 2.0)], dtype=[("labels", object), ("X", object)])
STRUCTS = np.array(
    [("ECG", 250.0, ECG), ("Resp", 250.0, RESP)],
    dtype=[("label", object), ("fs", object), ("data", object)],
)


@pytest.mark.parametrize(
    "variables",
    [
        {"data": BOTH, "fs": 250.0, "labels": cell("ECG", "Resp")},
        {"data": BOTH, "header": {"Fs": 250.0, "label": cell("ECG", "Resp")}},
        {"data": cell(ECG, RESP), "fs": 250.0, "labels": cell("ECG", "Resp")},
        {"EEG": {"data": BOTH.T, "srate": 250.0, "chanlocs": LOCATIONS}},
        {"recorded": STRUCTS},
        {"channels": cell(biopac_channel("ECG", ECG, 250.0), biopac_channel("Resp", RESP, 250.0))},
        {"a_Ch1": spike2_channel("ECG", ECG), "a_Ch2": spike2_channel("Resp", RESP)},
        {"ECG": {"data": ECG, "fs": 250.0}, "Resp": {"data": RESP, "fs": 250.0}},
    ],
)
def test_matlab_layouts(read_mat, variables):
    recording = read_mat(variables)
    assert (recording.fs, recording.channels) == (250, ["ECG", "Resp"])
    assert_array_equal(recording.signals, BOTH)


@pytest.mark.parametrize("length", [1000, 5000])
def test_a_rate_goes_only_to_its_own_array(read_mat, length):
    recording = read_mat({"ecg": {"data": ECG, "fs": 250.0}, "other": np.arange(length) % 7.0})
    assert_array_equal(recording.signals, ECG[:, None])
    assert "Left out 'other'" in recording.notices[0]


def test_arrays_at_rates_of_their_own(read_mat):
    recording = read_mat({"ecg": ECG, "fs_ecg": 250.0, "resp": RESP[::5], "resp_fs": 50.0})
    assert recording.fs == 250
    assert_allclose(recording.signals[20:-20], BOTH[20:-20], atol=1e-3)


def test_trials_are_not_taken_for_channels(read_mat):
    with pytest.raises(ValueError, match="2 trials"):
        read_mat({"data": {"trial": cell(BOTH.T, BOTH.T + 1), "fsample": 250.0}})


def test_labchart_with_two_blocks_two_rates_and_an_empty_channel(read_mat):
    variables = {
        "data": np.concatenate([ECG, RESP[::2], ECG[:500], RESP[:500:2]]),
        "datastart": np.array([[1.0, 1501], [-1, -1], [1001, 2001]]),
        "dataend": np.array([[1000.0, 2000], [-1, -1], [1500, 2250]]),
        "samplerate": np.array([[250.0, 250], [0, 0], [125, 125]]),
        "titles": cell("ECG", "Off", "Resp"),
        "unittext": cell("V", "mV"),
        "unittextmap": np.array([[2.0, 2], [-1, -1], [1, 1]]),
    }
    recording = read_mat(variables)
    assert (recording.fs, recording.channels, recording.units) == (
        250,
        ["ECG", "Resp"],
        ["mV", "V"],
    )
    assert_allclose(recording.signals, np.vstack([BOTH, [np.nan] * 2, BOTH[:500]]), atol=1e-3)
    variables["samplerate"][0, 1] = 500
    with pytest.raises(ValueError, match="blocks differ"):
        read_mat(variables)


def test_a_v73_file_that_matlab_itself_wrote():
    path = Path(scipy.io.__file__).parent / "matlab/tests/data/testhdf5_7.4_GLNX86.mat"
    if not path.exists():
        pytest.skip("this SciPy was installed without its test data")
    assert_allclose(read(path, 100).signals[:, 0], np.arange(9) * np.pi / 4)


def save_workbook(path, times):
    book = openpyxl.Workbook()
    book.active.append(["Patient", "Jane Roe"])
    sheet = book.create_sheet("Jane Roe")
    for row in [["Exported recording"], [], ["time", "ECG (mV)", "note"]]:
        sheet.append(row)
    for i, time in enumerate(times):
        sheet.append([time, None if i == 9 else ECG[i], "cough" if i == 50 else None])
    book.save(path)
    return path


@pytest.mark.parametrize(
    "as_time",
    [
        float,
        lambda s: datetime.timedelta(seconds=s),
        lambda s: datetime.datetime(2026, 1, 31, 23, 59, 59) + datetime.timedelta(seconds=s),
    ],
)
def test_a_workbook(tmp_path, as_time):
    recording = read(save_workbook(tmp_path / "a.xlsx", map(as_time, TIME_S[:400])))
    assert (recording.fs, recording.channels, recording.units) == (250, ["ECG"], ["mV"])
    assert_allclose(recording.signals[:, 0], np.where(np.arange(400) == 9, np.nan, ECG[:400]))
    assert "Roe" not in repr(recording)


def save_acq(path):
    """AcqKnowledge 3.7's layout, from Biopac's application note 156: ECG, and Resp at half rate."""
    counts = np.rint(BOTH * 1000).astype(int)
    parts = [struct.pack("<hiihhhd", 0, 38, 2976, 2, 0, 0, 4.0).ljust(2976, b"\0")]
    for number, name in enumerate([b"ECG", b"Resp"]):
        length = len(counts) // (number + 1)
        start = struct.pack("<ih40s22x20sidd", 252, number, name, b"mV", length, 0.001, 0)
        parts.append(start.ljust(250, b"\0") + struct.pack("<h", number + 1))
    parts.append(struct.pack("<6h", 4, 0, 2, 2, 2, 2))
    journal = b"\x44\x33\x22\x11" + bytes(6)
    frames = np.column_stack([counts[::2], counts[1::2, 0]])
    parts += [frames.astype("<i2").tobytes(), struct.pack("<ii", 18, 1)]
    path.write_bytes(b"".join(parts) + struct.pack("<i4h6s", 500, 0, 0, 0, 5, b"cough") + journal)
    return path


def test_a_biopac_file(tmp_path):
    recording = read(save_acq(tmp_path / "a.acq"))
    assert (recording.fs, recording.channels, recording.units) == (250, ["ECG", "Resp"], ["mV"] * 2)
    assert_allclose(recording.signals, BOTH, atol=2e-3)
    assert [(event.onset_s, event.text) for event in recording.events] == [(2, "cough")]


def save_v73(path):
    hdf5storage.savemat(str(path), {"ecg": ECG, "fs": 250.0}, store_python_metadata=False)
    return path


FILES = [
    ("a.xlsx", lambda path: save_workbook(path, TIME_S[:100]), "openpyxl"),
    ("a.mat", save_v73, "h5py"),
    ("a.acq", save_acq, "bioread"),
]


@pytest.mark.parametrize(("name", "save", "package"), FILES)
def test_an_absent_library_is_named_with_its_extra(tmp_path, monkeypatch, name, save, package):
    path = save(tmp_path / name)
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ValueError, match=rf"{package}.*steadytrace\[formats\]"):
        read(path)


@pytest.mark.parametrize(("name", "save", "package"), FILES)
@pytest.mark.parametrize("share", [0.1, 0.7])
def test_a_cut_file_is_refused_in_plain_words(tmp_path, capfd, name, save, package, share):
    whole = save(tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(whole[: int(share * len(whole))])
    with pytest.raises(ValueError, match="damaged or cut short"):
        read(tmp_path / name)
    assert capfd.readouterr() == ("", "")
