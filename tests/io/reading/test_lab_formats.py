"""BIDS, XDF and DICOM."""

import gzip
import json
import struct
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pydicom
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from steadytrace import read, write
from steadytrace.io.carried import Event, Start

TIME_S = np.arange(2500) / 250
BOTH = np.column_stack([np.sin(2 * np.pi * 7 * TIME_S), np.cos(TIME_S)]).round(3)
ABOUT = {"SamplingFrequency": 250, "StartTime": -2.5, "Columns": ["cardiac", "respiratory"]}
DICOM = Path(pydicom.__file__).parent / "data/test_files/waveform_ecg.dcm"


def save_bids(folder, about=ABOUT, samples=BOTH):
    path = folder / "sub-01_task-rest_recording-a_physio.tsv.gz"
    pd.DataFrame(samples).to_csv(path, sep="\t", header=False, index=False, na_rep="n/a")
    text = about if isinstance(about, str) else json.dumps(about)
    path.with_name(path.name.replace("tsv.gz", "json")).write_text(text, "utf-8-sig")
    return path


def test_bids_with_inherited_fields_and_the_tasks_events(tmp_path):
    folder = tmp_path / "sub-01/func"
    folder.mkdir(parents=True)
    (tmp_path / "dataset_description.json").write_text("{}")
    (tmp_path / "task-rest_physio.json").write_text(json.dumps(ABOUT | {"SamplingFrequency": 9}))
    (tmp_path / "task-other_physio.json").write_text('{"StartTime": 77}')
    (folder / "sub-01_task-rest_events.tsv").write_text("onset\tduration\ttrial_type\n1\t2\tgo\n")
    samples = np.where(TIME_S[:, None] < 0.1, np.nan, BOTH)
    own = {"SamplingFrequency": 250, "cardiac": {"Units": "mV"}, "Manufacturer": "x"}
    recording = read(save_bids(folder, own, samples))
    assert (recording.fs, recording.channels, recording.units) == (
        250,
        ABOUT["Columns"],
        ["mV", ""],
    )
    assert (recording.start.origin_s, recording.events) == (-2.5, (Event(3.5, 2, "go"),))
    assert_array_equal(recording.signals, samples)
    assert len(recording.files) == 4 and "'Manufacturer'" in recording.notices[0]


@pytest.mark.parametrize(
    ("about", "cause"),
    [
        ("{", "not valid JSON"),
        (ABOUT | {"SamplingFrequency": "fast"}, "SamplingFrequency"),
        (ABOUT | {"SamplingFrequency": 0}, "SamplingFrequency"),
        (ABOUT | {"Columns": ["a", "a"]}, "different names"),
        (ABOUT | {"Columns": ["a"]}, "do not have 1 cell"),
        (ABOUT | {"Columns": ["a", "b", "c"]}, "do not have 3 cells"),
    ],
)
def test_a_wrong_bids_sidecar_is_named(tmp_path, about, cause):
    with pytest.raises(ValueError, match=cause):
        read(save_bids(tmp_path, about))


def test_what_is_written_as_bids(tmp_path):
    path, samples = tmp_path / "sub-01_physio.tsv.gz", np.where(BOTH > 0.9, np.nan, BOTH)
    events, start = (Event(-1, None, "early"), Event(2.002, 0.5, "go")), Start(origin_s=-2.5)
    assert write(path, samples, 250, ["ECG", "b"], ["µV", ""], events=events, start=start) == []
    assert json.loads((tmp_path / "sub-01_physio.json").read_bytes()) == ABOUT | {
        "Columns": ["ECG", "b", "timestamp"],
        "ECG": {"Units": "µV"},
        "timestamp": {"Units": "s"},
    }
    table = pd.read_csv(path, sep="\t", header=None, na_values="n/a", keep_default_na=False)
    assert_allclose(table, np.column_stack([samples, TIME_S - 2.5]))
    packed = (tmp_path / "sub-01_physioevents.tsv.gz").read_bytes()
    assert gzip.decompress(packed) == b"-3.5\tn/a\tearly\n-0.498\t0.5\tgo\n"
    back = read(path)
    assert (back.channels, back.events, back.start, back.notices) == (
        ["ECG", "b"],
        events,
        start,
        (),
    )


def chunk(tag, content):
    return struct.pack("<BIH", 4, len(content) + 2, tag) + content


def stream(number, kind, hz, stamps_s, rows, labels=(), offset_s=0.0):
    """One stream's chunks, as the XDF specification lays them out."""
    is_text, key = isinstance(rows[0], str), struct.pack("<I", number)
    described = "".join(f"<channel><label>{n}</label><unit>mV</unit></channel>" for n in labels)
    header = (
        f"<info><name>{kind} box</name><type>{kind}</type><nominal_srate>{hz}</nominal_srate>"
        f"<channel_count>{1 if is_text else np.size(rows[0])}</channel_count>"
        f"<channel_format>{'string' if is_text else 'double64'}</channel_format>"
        f"<desc><channels>{described}</channels></desc></info>"
    )
    cells = [bytes([1, len(row)]) + row.encode() if is_text else row.tobytes() for row in rows]
    samples = [
        struct.pack("<Bd", 8, s - offset_s) + c for s, c in zip(stamps_s, cells, strict=True)
    ]
    parts = [samples[first : first + 500] for first in range(0, len(samples), 500)]
    return b"".join(
        [
            chunk(2, key + header.encode()),
            *(
                chunk(4, key + struct.pack("<dd", s - offset_s, offset_s))
                for s in (1000, 1005, 1010)
            ),
            *(chunk(3, key + struct.pack("<BI", 4, len(own)) + b"".join(own)) for own in parts),
            chunk(6, key + b"<info></info>"),
        ]
    )


def save_xdf(path, *streams):
    path.write_bytes(b"XDF:" + chunk(1, b"<info><version>1.0</version></info>") + b"".join(streams))
    return path


def test_xdf_streams_line_up_by_their_stamps(tmp_path):
    true_s = 1000 + TIME_S * 1.002  # a device whose clock is slow
    stamps_s = true_s + np.random.default_rng(0).uniform(-1e-3, 1e-3, len(true_s))
    kept, belt_s = np.r_[:1000, 1030:2500], 1002 + np.arange(400) / 50
    path = save_xdf(
        tmp_path / "a.xdf",
        stream(1, "ExG", 250, stamps_s[kept], BOTH[kept], ["ECG", "EMG"], offset_s=300),
        stream(2, "Resp", 50, belt_s, np.sin(belt_s), offset_s=-40),
        stream(3, "Markers", 0, true_s[[2400]], ["go"]),
        stream(4, "RR", 0, true_s[[500]], np.array([812.0])),
        stream(5, "Audio", 1000, 1000 + TIME_S / 4, BOTH[:, 0]),
    )
    recording = read(path)
    assert (recording.channels, recording.units) == (["ECG", "EMG", "Resp"], ["mV", "mV", ""])
    assert_array_equal(recording.signals[kept, :2], BOTH[kept])
    assert (
        np.isnan(recording.signals[1000:1030, :2]).all()
        and np.isnan(recording.signals[:498, 2]).all()
    )
    assert_allclose(recording.signals[510:2480, 2], np.sin(true_s[510:2480]), atol=3e-3)
    marks = [(round(event.onset_s * recording.fs), event.text) for event in recording.events]
    assert marks == [(500, "RR 812"), (2400, "go")]
    assert any("'Audio box'" in notice for notice in recording.notices)
    assert read(path, channels=["audio"]).fs == 1000


def test_a_damaged_xdf_file(tmp_path, caplog):
    whole = stream(1, "ECG", 250, 1000 + TIME_S, BOTH[:, 0])
    recording = read(save_xdf(tmp_path / "a.xdf", whole[:-5000]))
    assert_array_equal(recording.signals[:, 0], BOTH[:2000, 0])
    assert recording.fs == 250 and "damaged" in recording.notices[0] and not caplog.records
    markers = stream(2, "Markers", 0, [1000], ["go"])
    with pytest.raises(ValueError, match="no stream of samples"):
        read(save_xdf(tmp_path / "a.xdf", markers))
    endless = markers.replace(struct.pack("<BIB", 4, 1, 8), struct.pack("<BIB", 4, 10**6, 8))
    with pytest.raises(ValueError, match="damaged"):
        read(save_xdf(tmp_path / "a.xdf", whole, endless))


def test_the_dicom_ecg_that_pydicom_ships():
    recording, file = read(DICOM), pydicom.dcmread(DICOM)
    assert (recording.fs, recording.units, recording.roles) == (1000, ["uV"] * 12, ["signal"] * 12)
    assert recording.channels[:4] == ["Lead I", "Lead II", "Lead III", "Lead aVR"]
    assert_array_equal(recording.signals, file.waveform_array(0))
    assert Event(0.459, None, "QRS Onset") in recording.events
    assert f"{recording.start.date} {recording.start.time}" == "2013-01-25 10:59:19"
    assert "MEDIAN BEAT" in recording.notices[0] and "annotations" in recording.notices[1]
    assert str(file.PatientID) not in str(recording.notices + recording.events)


def test_dicom_groups_offsets_and_padding(tmp_path):
    file = pydicom.dcmread(DICOM)
    first, second = file.WaveformSequence
    second.WaveformOriginality, second.MultiplexGroupTimeOffset = "ORIGINAL", 2500
    first.ChannelDefinitionSequence[0].ChannelBaseline = 7
    first.WaveformData = b"\0\x80" + first.WaveformData[2:]
    first.add_new("WaveformPaddingValue", "OW", b"\0\x80")
    file.save_as(tmp_path / "a")
    signals = read(tmp_path / "a").signals
    assert_array_equal(signals[:, 0], [np.nan, *file.waveform_array(0)[1:, 0]])
    assert_array_equal(signals[2500:3700, 12:], file.waveform_array(1))
    assert np.isnan(signals[:2500, 12:]).all() and np.isnan(signals[3700:, 12:]).all()


def test_a_dicom_picture_or_a_cut_file_is_refused(tmp_path):
    (tmp_path / "a.dcm").write_bytes(DICOM.read_bytes()[:100_000])
    with pytest.raises(ValueError, match="cut short"):
        read(tmp_path / "a.dcm")
    with pytest.raises(ValueError, match="no waveform"):
        read(DICOM.with_name("CT_small.dcm"))


@pytest.mark.parametrize("package", ["pyxdf", "pydicom"])
def test_an_absent_library_is_named(tmp_path, monkeypatch, package):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ValueError, match=rf"{package}.*steadytrace\[formats\]"):
        read(DICOM if package == "pydicom" else save_xdf(tmp_path / "a.xdf"))
