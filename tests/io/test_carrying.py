"""Events, annotations, start times and unchanged channels come back, as other libraries see it."""

import datetime
from fractions import Fraction

import edfio
import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from steadytrace import read
from steadytrace.cli import main
from steadytrace.io.carried import Event, Start, Storage
from steadytrace.io.sizes import estimate_values
from steadytrace.io.writing import start_to_write, write
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg

ECG = synthetic_ecg(12, 200, stream(4)).main_lead_mv[:2400]
RESP = np.sin(np.arange(2400) / 100)
START = datetime.datetime(2021, 3, 4, 22, 15, 7, 250_000)
EVENTS = [(0, 6, "Sleep stage W"), (3.25, None, "Lights off"), (7.5, 2.5, "Apnée@@Resp")]


def copy(recording, path):
    carried = {k: getattr(recording, k) for k in ("events", "annotations", "start", "storage")}
    return write(
        path, recording.signals, recording.fs, recording.channels, recording.units, **carried
    )


def sleep_study(path):
    file, signal = (
        (edfio.Bdf, edfio.BdfSignal) if path.suffix == ".bdf" else (edfio.Edf, edfio.EdfSignal)
    )
    signals = [
        signal(
            RESP[::8], 25, label="Resp", physical_range=(-3.2768, 3.2767), prefiltering="LP:5Hz"
        ),
        signal(ECG, 200, label="ECG", physical_dimension="mV", transducer_type="AgCl"),
        signal(95 + RESP[::200], 1, label="SpO2", physical_dimension="%", digital_range=(0, 1023)),
        signal(RESP, 200, label="Position", physical_range=(-1.1, 1.1)),
    ]
    file(
        signals,
        patient=edfio.Patient(name="Roe"),
        recording=edfio.Recording(startdate=START.date(), investigator_technician_code="Doe"),
        starttime=START.time(),
        annotations=[edfio.EdfAnnotation(*event) for event in EVENTS],
    ).write(path)
    return path


def annotated_record(folder, samples=(0, 5, 1100), **annotation):
    wfdb.wrsamp("in", 100, ["mV", "%"], ["ECG", "SpO2"], e_p_signal=[ECG, 95 + RESP[::2]],
                samps_per_frame=[2, 1], fmt=["16", "16"], base_datetime=START,
                comments=["Roe"], write_dir=str(folder))  # fmt: skip
    count = len(samples)
    for extension in ("atr", "qrs"):
        wfdb.wrann("in", extension, np.array(samples), (["+", "N", "V"] * count)[:count],
                   aux_note=(["(AFIB", "", "note"] * count)[:count], subtype=np.arange(count),
                   num=np.arange(count), write_dir=str(folder), **annotation)  # fmt: skip
    (folder / "in.txt").write_text("Notes on Roe\n")
    return folder / "in.hea"


def annotations(path, extension):
    own = wfdb.rdann(str(path.with_suffix("")), extension)
    return (own.sample / own.fs).tolist(), own.symbol, own.aux_note, [*own.subtype, *own.num]


@pytest.mark.parametrize("suffix", [".edf", ".bdf"])
def test_a_sleep_study_comes_back_bit_for_bit(tmp_path, suffix):
    source, target = sleep_study(tmp_path / f"in{suffix}"), tmp_path / f"out{suffix}"
    assert copy(read(source), target) == []
    before, after = map(edfio.read_bdf if suffix == ".bdf" else edfio.read_edf, (source, target))
    assert (after.annotations, after.startdatetime) == (before.annotations, START)
    for old, new in zip(before.signals, after.signals, strict=True):
        assert_array_equal(new.digital, old.digital)
        for name in [
            "label",
            "sampling_frequency",
            "physical_range",
            "prefiltering",
            "transducer_type",
        ]:
            assert getattr(new, name) == getattr(old, name)
    assert b"Roe" not in target.read_bytes() and b"Doe" not in target.read_bytes()


@given(
    st.lists(st.integers(0, 10**7), min_size=1, max_size=6).map(sorted),
    st.sampled_from([{}, {"fs": 1000}]),
    st.booleans(),
)
def test_annotations_keep_their_times_at_any_frame_rate(tmp_path_factory, samples, stated, whole):
    source = annotated_record(tmp_path_factory.mktemp("wfdb"), samples, **stated)
    recording, target = read(source), source.with_name("out.hea")
    storage = recording.storage if whole else ()
    write(
        target, recording.signals, recording.fs, annotations=recording.annotations, storage=storage
    )
    assert annotations(target, "atr") == annotations(source, "atr")
    assert {file.suffix for file in source.parent.glob("out.*")} == {
        ".hea",
        ".dat",
        ".atr",
        ".qrs",
    }


def test_a_wfdb_record_comes_back_bit_for_bit(tmp_path):
    copy(read(annotated_record(tmp_path)), tmp_path / "out.hea")
    before, after = (wfdb.rdrecord(str(tmp_path / n), smooth_frames=False) for n in ("in", "out"))
    assert (tmp_path / "out.dat").read_bytes() == (tmp_path / "in.dat").read_bytes()
    for name in ("fs", "samps_per_frame", "adc_gain", "baseline", "base_datetime"):
        assert getattr(after, name) == getattr(before, name)
    assert not after.comments


def test_the_labels_of_mit_bih_come_back(mirror, tmp_path):
    source = mirror / "mitdb/1.0.0/106.hea"
    recording = read(source)
    assert_array_equal(recording.signals, wfdb.rdsamp(str(source.with_suffix("")))[0])
    assert not recording.notices
    copy(recording, tmp_path / "out.hea")
    assert (tmp_path / "out.atr").read_bytes() == source.with_suffix(".atr").read_bytes()


@pytest.mark.parametrize(
    ("is_edf", "name", "lost"),
    [(True, "a.csv", "of 2 events"), (True, "a.hea", "3 events"), (False, "a.edf", ".atr, .qrs")],
)
def test_what_a_format_cannot_hold_is_mentioned(tmp_path, is_edf, name, lost):
    recording = read(sleep_study(tmp_path / "in.edf") if is_edf else annotated_record(tmp_path))
    assert any(lost in notice for notice in copy(recording, tmp_path / name))
    assert_allclose(read(tmp_path / name).signals, recording.signals, atol=1e-3)


@pytest.mark.parametrize("save", [lambda folder: sleep_study(folder / "in.edf"), annotated_record])
def test_what_could_identify_a_patient_is_withheld_by_name(tmp_path, save):
    recording = read(save(tmp_path))
    start, (notice,) = start_to_write("a.edf", recording, keep_all=False)
    assert start == Start() and "header notes" in notice and "start time" in notice
    start, (notice,) = start_to_write("a.edf", recording, keep_all=True)
    assert start == recording.start and "start time" not in notice
    write(tmp_path / "plain.edf", ECG, 200)
    assert start_to_write("a.edf", read(tmp_path / "plain.edf"), keep_all=False)[1] == []


def test_the_origin_goes_unasked_only_from_bids_to_bids(tmp_path):
    origin = Start(origin_s=-2.5)
    for name in ("in.csv", "in.tsv.gz"):
        write(tmp_path / name, ECG, 200, start=origin)
    assert start_to_write("a.tsv.gz", read(tmp_path / "in.tsv.gz"), False) == (origin, [])
    start, (notice,) = start_to_write("a.tsv.gz", read(tmp_path / "in.csv"), False)
    assert start == Start() and "origin of -2.5 s" in notice and "header" not in notice
    (tmp_path / "in.csv").write_text("Name: Roe\n" + (tmp_path / "in.csv").read_text())
    assert "header notes" in start_to_write("a.csv", read(tmp_path / "in.csv"), True)[1][0]


def beats(count):
    return bytes.fromhex("c804") * count  # a normal beat every 200 samples


@pytest.mark.parametrize("extension", ["atr", "own"])
@pytest.mark.parametrize(
    ("ending", "count", "said"),
    [
        (b"\0\0\x1a\x1a\x1a", 30, "after its end"),
        (b"", 29, "cut short"),
        (b"\x09\xfcab", 29, "cut"),
    ],
)
def test_annotations_that_end_badly_are_carried(tmp_path, extension, ending, count, said):
    write(tmp_path / "in.hea", ECG, 200)
    (tmp_path / f"in.{extension}").write_bytes(beats(30) + ending)
    recording = read(tmp_path / "in.hea")
    assert said in recording.notices[0]
    copy(recording, tmp_path / "out.hea")
    assert_array_equal(
        wfdb.rdann(str(tmp_path / "out"), extension).sample, np.arange(1, count + 1) * 200
    )


def test_other_files_beside_a_record_are_no_annotations(tmp_path):
    write(tmp_path / "in.hea", ECG, 200)
    (tmp_path / "in.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    (tmp_path / "in.txt").write_text("1\n2\n" * 50)
    (tmp_path / "in.atr").write_text("beats, typed by hand\n")
    recording = read(tmp_path / "in.hea")
    assert not recording.annotations
    assert recording.notices == ("Left out in.atr, which is no WFDB annotation file.",)


def test_the_null_word_before_a_note_at_time_zero_stays(tmp_path):
    write(tmp_path / "in.hea", ECG, 200)
    wfdb.wrann(
        "in",
        "atr",
        np.array([0, 9]),
        ['"', "N"],
        aux_note=["x", ""],
        fs=1000,
        write_dir=str(tmp_path),
    )
    assert bytes.fromhex("00ecffffffff0100") in (tmp_path / "in.atr").read_bytes()
    copy(read(tmp_path / "in.hea"), tmp_path / "out.hea")
    assert (tmp_path / "out.atr").read_bytes() == (tmp_path / "in.atr").read_bytes()


@pytest.mark.parametrize(
    "ends", [(b"-.000125", b".0001250"), (b"-1.23e-9", b"123e-11 "), (b"5       ", b"-5      ")]
)
def test_any_spelling_of_a_range_keeps_its_stored_values(tmp_path, ends):
    source = tmp_path / "in.edf"
    edfio.Edf([edfio.EdfSignal(RESP, 200, physical_range=(-7, 7))]).write(source)
    source.write_bytes(source.read_bytes().replace(b"-7      7       ", b"".join(ends)))
    assert copy(read(source), tmp_path / "out.edf") == []
    old, new = (edfio.read_edf(path).signals[0] for path in (source, tmp_path / "out.edf"))
    assert new.physical_range == tuple(map(float, ends))
    assert_array_equal(new.digital, old.digital)


@pytest.mark.parametrize("text", ["gap", "gap@@ECG", "gap@@Resp", "padding"])
def test_a_users_event_named_like_our_marks_blanks_nothing(tmp_path, text):
    signals = [edfio.EdfSignal(ECG, 200, label="ECG"), edfio.EdfSignal(RESP[::8], 25, label="Resp")]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(11, 1, text)]).write(tmp_path / "in.edf")
    recording = read(tmp_path / "in.edf")
    assert np.isfinite(recording.signals).sum() == 2 * len(ECG)
    assert recording.events == (Event(11, 1, text),)


def test_the_gap_of_a_slower_channel_comes_back(tmp_path):
    signals = np.column_stack([ECG, RESP])
    signals[803:1205] = np.nan
    write(tmp_path / "a.edf", signals, 200, storage=[Storage(), Storage(Fraction(1, 8))])
    back = read(tmp_path / "a.edf")
    assert_array_equal(np.isnan(back.signals), np.isnan(signals))
    assert not back.events


def clean(source, target, *flags):
    return main(["clean", str(source), "-o", str(target), "--method", "iir", *flags])


def test_the_command_carries_events_and_with_keep_all_the_rest(tmp_path):
    source = sleep_study(tmp_path / "in.edf")
    assert not clean(source, tmp_path / "some.edf", "--channel", "ECG")
    assert not clean(source, tmp_path / "all.edf", "--channel", "ECG", "--keep-all")
    before, some, whole = (edfio.read_edf(tmp_path / f"{n}.edf") for n in ("in", "some", "all"))
    assert some.annotations == whole.annotations == before.annotations
    assert (some.labels, whole.labels) == (("ECG",), before.labels)
    assert (some.starttime, whole.startdatetime) == (datetime.time(), START)
    assert_array_equal(whole.signals[1].data, some.signals[0].data)
    for i in (0, 2, 3):
        assert_array_equal(whole.signals[i].data, before.signals[i].data)


def test_the_command_carries_or_names_the_time_origin(tmp_path, capsys):
    for name in ("in.csv", "in.tsv.gz"):
        write(tmp_path / name, ECG, 200, ["ECG"], start=Start(origin_s=100))
        assert not clean(tmp_path / name, tmp_path / name.replace("in", "out"))
    assert capsys.readouterr().err.count("time origin of 100 s") == 1
    assert [read(tmp_path / name).start.origin_s for name in ("out.csv", "out.tsv.gz")] == [0, 100]


def test_the_command_keeps_its_own_beats_apart_from_carried_ones(tmp_path):
    source, target = annotated_record(tmp_path), tmp_path / "out.hea"
    assert not clean(source, target, "--keep-all", "--beats", str(tmp_path / "beats.csv"))
    assert annotations(target, "qrsorig") == annotations(source, "qrs")
    assert (tmp_path / "out.qrs").read_bytes() != (tmp_path / "in.qrs").read_bytes()


def test_a_size_is_told_without_reading(tmp_path):
    for path in (sleep_study(tmp_path / "in.edf"), annotated_record(tmp_path)):
        assert estimate_values(path) == read(path).signals.size
    for name in ("a.csv", "a.npz"):
        write(tmp_path / name, ECG, 200)
        assert ECG.size <= estimate_values(tmp_path / name) < 8 * ECG.size
    assert estimate_values(tmp_path / "absent.csv") == 0
