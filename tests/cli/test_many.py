"""Folders, and several files at once."""

import json
import multiprocessing
import os
import signal
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from stand_ins.spiky import FS, lead

import steadytrace
from steadytrace.recordings import batch, folders, workers
from steadytrace.recordings.outputs import name_outputs

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only a fork sees the stand-ins")
CLEAN = ["clean", "study", "-o", "out", "--method", "spiky"]


def save(name, samples=None):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    steadytrace.write(name, lead("") if samples is None else samples, FS, ["II"], ["mV"])


def tree(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return sorted(str(own.relative_to(folder)) for own in files if ".steadytrace" not in own.parts)


@pytest.fixture
def study(spiky):
    faulty = lead("", marked_s=(12, 14))
    faulty[10:20] = np.nan
    save("study/p01/ECG.csv", faulty)
    save("study/p02/ECG.hea")


def test_the_tree_is_mirrored_and_a_bad_file_stops_nothing(run, study):
    Path("study/p01/bad.edf").write_text("half a download")
    Path("study/README.txt").write_text("Two people")
    Path("study/p02/ECG.atr").write_bytes(b"\x64\x04\0\0")
    done = run(*CLEAN, "--beats", ok=False)
    assert done.status == 1
    assert "p01/bad.edf: cannot read study/p01/bad.edf" in done.err
    assert "by their names: study/README.txt" in done.err
    assert "cleaned 2, skipped 0 as done, failed 1" in done.out
    assert tree("out") == [
        *(f"p01/ECG.{ending}" for ending in ("beats.csv", "csv", "spans.csv")),
        *(f"p02/ECG.{ending}" for ending in ("atr", "beats.csv", "dat", "hea", "qrs")),
        "summary.csv",
    ]
    np.testing.assert_allclose(steadytrace.read("out/p02/ECG").signals.T, [lead("") / 2], atol=1e-4)
    summary = pd.read_csv("out/summary.csv", index_col="recording")
    assert list(summary.index) == ["p01/ECG.csv", "p01/bad.edf", "p02/ECG.hea"]
    np.testing.assert_allclose(summary.heart_rate_bpm, [75, np.nan, 75])
    np.testing.assert_allclose(summary.usable_share, [0.85, np.nan, 1])
    assert summary.faults.fillna("").tolist() == ["gaps;clipping;not_heart", "", ""]
    assert summary.error.notna().tolist() == [False, True, False]


def test_a_second_run_redoes_only_what_changed(run, study):
    def redone(*flags):
        lines = run(*CLEAN, *flags).out.splitlines()
        return sorted(line.split()[1][:3] for line in lines if line.endswith(": cleaned"))

    assert redone() == ["p01", "p02"]
    summary = Path("out/summary.csv").read_bytes()
    assert redone("--jobs", "1") == []
    assert Path("out/summary.csv").read_bytes() == summary
    os.utime("study/p02/ECG.dat", (1e9, 1e9))
    assert redone() == ["p02"]
    Path("out/p01/ECG.spans.csv").unlink()
    assert redone() == ["p01"]
    Path("out/.steadytrace/p02/ECG.hea.json").write_text("[")
    assert redone() == ["p02"]
    assert redone("--set", "gain=2") == ["p01", "p02"]


def test_corrections_are_found_by_name_and_redo_their_recording(run, study):
    flags = [*CLEAN, "--beats", "--corrections", "out"]
    Path("out").mkdir()
    run(*flags)
    edit = {"action": "relabel", "channels": ["II"], "time_s": 0.4, "label": "V"}
    saved = json.dumps({"steadytrace_corrections": 1, "edits": [edit]})
    Path("out/p02/ECG.corrections.json").write_text(saved)
    assert "cleaned 1, skipped 1" in run(*flags).out
    assert [pd.read_csv(f"out/{own}/ECG.beats.csv").label[0] for own in ("p01", "p02")] == [
        "N",
        "V",
    ]


def test_several_files_take_a_format_and_an_absent_one_is_named(run, study):
    files = ["study/p01/ECG.csv", "study/p02/ECG.dat", "study/p02/ECG.hea", "study/none.csv"]
    done = run("clean", *files, "-o", "out", "--method", "iir", "--format", "edf", ok=False)
    assert tree("out") == ["p01/ECG.edf", "p02/ECG.edf", "summary.csv"]
    assert "could not clean none.csv;" in done.err


def test_outputs_inside_the_input_are_not_cleaned_again(run, study):
    for output in ("study/first", "study/second"):
        assert "cleaned 2," in run("clean", "study", "-o", output, "--method", "iir").out


def test_parts_of_a_recording_are_none_themselves_but_its_namesakes_are(spiky):
    recordings = ["a.csv", "b.tsv.gz", "s_physio.tsv.gz", "whole.hea", "whole.txt"]
    parts = ["a.beats.csv", "s_physio.json", "s_physioevents.tsv.gz", "samples.dat", ".hidden.csv"]
    for name in (*recordings, *parts, "s_events.tsv"):
        Path(name).touch()
    Path("whole.hea").write_text("whole/1 1 250 10\npart 10\n")
    Path("part.hea").write_text("part 1 250 10\nsamples.dat 16\n")
    Path("whole.qrs").write_bytes(b"\x64\x04\0\0")
    entries, passed_over = folders.find_entries([Path()], Path("out"), ".csv")
    assert [str(own.name) for own in entries] == recordings
    assert passed_over == [Path("s_events.tsv")]


@given(st.sets(st.from_regex(r"(a|A|a_csv|summary)\.(csv|edf|txt)", fullmatch=True), min_size=1))
def test_no_two_recordings_share_an_output(names):
    entries, _ = folders.find_entries([Path("in", name) for name in names], Path("out"), None)
    targets = [own for entry in entries for own in name_outputs(entry.output).targets()]
    assert len({"summary.csv", *(str(own).lower() for own in targets)}) == 2 * len(names) + 1


def test_files_run_at_once_and_a_killed_worker_fails_only_its_own(run, study, monkeypatch):
    together, clean = multiprocessing.get_context("fork").Barrier(2), batch.clean_recording

    def dying(file, *others, **keywords):
        if file.name != "last.csv":
            together.wait(60)
            os.kill(os.getpid(), signal.SIGKILL)
        return clean(file, *others, **keywords)

    save("study/p03/last.csv")
    monkeypatch.setattr(batch, "clean_recording", dying)
    done = run(*CLEAN, "--jobs", "2", ok=False)
    assert done.err.count("a worker was killed") == 2
    assert tree("out") == ["p03/last.csv", "summary.csv"]
    assert not multiprocessing.active_children()


def test_a_task_that_does_not_fit_waits_its_turn():
    with workers.in_processes(lambda _: os.getpid(), 3, 2, lambda *_: False) as finished:
        assert len({process for _, process in finished}) == 1


def test_workers_need_no_fork(run, study, monkeypatch):
    monkeypatch.setattr(workers, "can_fork", lambda: False)
    assert "cleaned 2," in run("clean", "study", "-o", "out", "--method=iir", "--jobs=1").out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("study -o study", "lies in the output folder"),
        ("study/p01 -o study", "lies in the output folder"),
        ("study -o out.csv", "go into a folder"),
        ("study -o out --format xlsx", "--format"),
        ("study -o out --beats b.csv", "give --beats no name"),
        ("study -o out --method irr", "did you mean 'iir'"),
        ("study -o out --corrections study/p01/ECG.csv", "needs a folder"),
        ("empty -o out", "there is no recording in empty"),
    ],
)
def test_a_mistake_that_would_fail_them_all_writes_nothing(run, study, flags, message):
    Path("empty").mkdir()
    before = sorted(Path().rglob("*"))
    (line,) = run("clean", *flags.split(), ok=False).err.splitlines()
    assert message in line
    assert sorted(Path().rglob("*")) == before
