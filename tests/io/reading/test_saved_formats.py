"""MATLAB's layouts in v7 and v7.3, Excel workbooks and Biopac files."""

import datetime
import logging
import struct
import sys
import warnings
import zlib
from pathlib import Path

import hdf5storage
import numpy as np
import openpyxl
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from steadytrace import read
from steadytrace.io.libraries import silenced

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


def save_acq(path, markers=((500, b"cough"),)):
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
    items = b"".join(
        struct.pack("<i4h", at, 0, 0, 0, len(text)) + text + b"\0" for at, text in markers
    )
    parts += [frames.astype("<i2").tobytes(), struct.pack("<ii", len(items), len(markers))]
    path.write_bytes(b"".join(parts) + items + journal)
    return path


def test_a_biopac_file(tmp_path):
    recording = read(save_acq(tmp_path / "a.acq"))
    assert (recording.fs, recording.channels, recording.units) == (250, ["ECG", "Resp"], ["mV"] * 2)
    assert_allclose(recording.signals, BOTH, atol=2e-3)
    assert [(event.onset_s, event.text) for event in recording.events] == [(2, "cough")]


def timed(recording):
    return [(event.onset_s, event.text) for event in recording.events]


@pytest.mark.parametrize("is_typed", [False, True])
def test_appended_biopac_segments_get_a_gap(tmp_path, monkeypatch, is_typed):
    text = b"Later" if is_typed else b"Segment 2"
    if is_typed:  # as AcqKnowledge 4 marks them
        code = property(lambda item: "apnd" if item.sample_index in (0, 400) else "defl")
        monkeypatch.setattr("bioread.headers.MarkerItemHeaderPre4.type_code", code)
    recording = read(
        save_acq(tmp_path / "a.acq", [(0, b"Segment 1"), (400, text), (500, b"cough")])
    )
    assert_allclose(recording.signals, np.insert(BOTH, 400, np.nan, axis=0), atol=2e-3)
    assert timed(recording) == [(1.604, text.decode()), (2.004, "cough")]
    assert "2 blocks" in recording.notices[-1]


@pytest.mark.parametrize("step", [1, 2])
def test_spike2_channels_and_markers_lie_at_their_own_times(read_mat, step):
    late = spike2_channel("Resp", RESP[300::step]) | {"start": 11.2, "interval": 0.004 * step}
    codes = np.array([[65, 0, 0, 0], [66, 0, 0, 0]], np.uint8)
    keys = {"title": "Key", "resolution": 1e-5, "times": np.array([10.5, 12]), "codes": codes}
    recording = read_mat({"a": spike2_channel("ECG", ECG) | {"start": 10.0}, "b": late, "c": keys})
    expected = np.column_stack([ECG, np.where(TIME_S < 1.2, np.nan, RESP)])
    assert_allclose(recording.signals, expected, atol=5e-3)
    assert (recording.start.origin_s, timed(recording)) == (10, [(0.5, "Key 65"), (2, "Key 66")])


def test_eeglab_events_are_read_and_unknown_ones_named(read_mat):
    events = np.array([("go", 251.0), ("stop", 501.0)], [("type", object), ("latency", object)])
    recording = read_mat(
        {"EEG": {"data": BOTH, "srate": 250.0, "event": events}, "triggers": [3, 9.0]}
    )
    assert timed(recording) == [(1, "go"), (2, "stop")]
    assert recording.notices == ("Left out 'triggers', which may hold events.",)


def test_labcharts_blocks_and_comments_lie_at_their_own_times(read_mat):
    noon = datetime.date(2024, 3, 2).toordinal() + 366.5
    recording = read_mat(
        {
            "data": ECG,
            "datastart": np.array([[1.0, 501]]),
            "dataend": np.array([[500.0, 1000]]),
            "samplerate": np.array([[250.0, 250]]),
            "titles": "ECG",
            "tickrate": np.array([1000.0, 1000]),
            "blocktimes": noon + np.array([0, 10]) / 86_400,
            "com": np.array([[-1.0, 1, 1000, 1, 2], [1, 2, 500, 1, 1]]),
            "comtext": cell("drug given", "rest"),
        }
    )
    assert_array_equal(recording.signals[:, 0], np.insert(ECG, [500] * 2000, np.nan))
    assert timed(recording) == [(1, "rest"), (10.5, "drug given")]
    assert (str(recording.start.date), str(recording.start.time)) == ("2024-03-02", "12:00:00")


def test_labcharts_simple_export(read_mat):
    block = {"data": BOTH.T, "ticktimes": TIME_S, "titles": cell("ECG", "Resp"), "units": "VV"}
    variables = {f"{key}_block{n}": value for n in (1, 2) for key, value in block.items()}
    recording = read_mat(variables | {"comtick_block2": 251.0, "comtext_block2": "up"})
    assert (recording.fs, recording.channels, recording.units) == (250, ["ECG", "Resp"], ["V", "V"])
    assert_array_equal(recording.signals, np.vstack([BOTH, [np.nan] * 2, BOTH]))
    assert timed(recording) == [(5.004, "up")]


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("wrap", [lambda inner: inner, lambda inner: {"a": cell(1.0, inner)}])
def test_a_cell_that_claims_too_much_is_refused_unloaded(tmp_path, monkeypatch, packed, wrap):
    path = tmp_path / "a.mat"
    savemat(path, {"ecg": wrap(cell(*[1.0] * 7))})
    whole = path.read_bytes()
    body = whole[128:].replace(struct.pack("<ii", 1, 7), struct.pack("<ii", 1, 3 * 10**8))
    if packed:
        body = struct.pack("<II", 15, len(zlib.compress(body))) + zlib.compress(body)
    path.write_bytes(whole[:128] + body)
    monkeypatch.setattr(scipy.io, "loadmat", lambda *_, **__: pytest.fail("it was loaded"))
    with pytest.raises(ValueError, match="damaged"):
        read(path)


def test_values_of_no_type_are_refused_before_scipy_crashes_on_them(tmp_path):
    whole = save_v7(tmp_path / "a.mat").read_bytes()
    tags = (struct.pack("<II", kind, ECG.nbytes) for kind in (9, 200))
    (tmp_path / "a.mat").write_bytes(whole.replace(*tags))
    with pytest.raises(ValueError, match="damaged"):
        read(tmp_path / "a.mat")


def test_too_many_cells_are_refused(read_mat, monkeypatch):
    for module in ("matlab", "matlab_sizes"):
        monkeypatch.setattr(f"steadytrace.io.binary.{module}.MOST_ITEMS", 20)
    with pytest.raises(ValueError, match="over the limit of 20 items"):
        read_mat({"ecg": ECG, "notes": cell(*[cell(1.0, 2.0, 3.0)] * 9)})


def test_the_sheet_with_the_heart_is_read_unless_another_is_asked_for(tmp_path):
    book = openpyxl.Workbook()
    for name, length in (("X", 300), ("ECG (mV)", 200)):
        sheet = book.create_sheet()
        for row in [("time", name), *zip(TIME_S, ECG[:length], strict=False)]:
            sheet.append(row)
    book.active["A1"] = "About"
    book.save(tmp_path / "a.xlsx")
    recording = read(tmp_path / "a.xlsx")
    assert (recording.channels, len(recording.signals)) == (["ECG"], 200)
    assert "sheet 2, with 'time', 'X'" in recording.notices[0] and "sheet 1" in recording.notices[1]
    assert read(tmp_path / "a.xlsx", channels=["x"]).channels == ["X"]


@pytest.mark.parametrize(("sheets", "width", "last"), [(1, 200, 0.5), (4, 2, None), (1, 2, None)])
def test_a_stray_cell_far_below_the_table(tmp_path, sheets, width, last):
    book = openpyxl.Workbook()
    for sheet in [book.create_sheet() for _ in range(sheets)]:
        for row in np.random.default_rng(0).normal(size=(30, width)).tolist():
            sheet.append(row)
        sheet.cell(2**20, 1, last).number_format = "0.0"
    book.save(tmp_path / "a.xlsx")
    if sheets == 1 and not last:
        assert read(tmp_path / "a.xlsx", 250).signals.shape == (30, 2)
    else:
        with pytest.raises(ValueError, match="empty cells are over the limit"):
            read(tmp_path / "a.xlsx", 250)


def test_readers_that_overlap_leave_the_warnings_and_the_log_as_they_were():
    before, first, second = list(warnings.filters), silenced("openpyxl"), silenced("bioread")
    first.__enter__()
    second.__enter__()
    assert warnings.filters[0][3].match("bioread.reader") and not warnings.filters[0][3].match(
        "mine"
    )
    first.__exit__(None, None, None)  # in the order that two threads can take
    second.__exit__(None, None, None)
    assert warnings.filters == before and not logging.getLogger("bioread").filters


def save_v73(path):
    hdf5storage.savemat(str(path), {"ecg": ECG, "fs": 250.0}, store_python_metadata=False)
    return path


def save_v7(path):
    savemat(path, {"ecg": ECG, "fs": 250.0})
    return path


FILES = [
    ("a.xlsx", lambda path: save_workbook(path, TIME_S[:100]), "openpyxl"),
    ("a.mat", save_v73, "h5py"),
    ("a.acq", save_acq, "bioread"),
]


@pytest.mark.parametrize(("name", "save", "package"), [*FILES, ("a.mat", save_v7, "scipy")])
def test_reading_changes_no_state_of_the_process(tmp_path, monkeypatch, name, save, package):
    path, logger = save(tmp_path / name), logging.getLogger(package)
    read(path)  # which imports the library
    before = list(warnings.filters)
    monkeypatch.setattr(logger, "level", logging.INFO)
    with monkeypatch.context() as patch:
        patch.delattr(warnings, "catch_warnings")  # which is unsafe among threads
        read(path)
    assert (warnings.filters, logger.level) == (before, logging.INFO)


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
