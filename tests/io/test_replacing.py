"""An output replaces the old one whole or not at all, and leaves nothing of it behind."""

import errno
import os
import stat
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import numpy as np
import pytest

from steadytrace import read, write
from steadytrace.io.atomic import atomic_files, write_text
from steadytrace.io.carried import Annotations, Event

NAMES = ["a.csv", "a.npz", "a.hea", "a.edf", "a.bdf", "a_physio.tsv.gz"]
WAVE = np.random.default_rng(0).normal(size=(5000, 2))
CARRIED = {
    "events": [Event(1, None, "cough")],
    "annotations": [Annotations("atr", [5], [b"\0\4"], 1, False)],
}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@contextmanager
def room_for(size_bytes):
    """The system refuses to write more to a file, as it does on a full disk."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("missing_bytes", [1, 200, 9000, None])
def test_a_full_disk_keeps_the_old_files(tmp_path, name, missing_bytes):
    write(tmp_path / name, WAVE, 250, **CARRIED)
    size_bytes = max(map(len, contents(tmp_path).values()))
    write(tmp_path / name, WAVE[:9], 100, **CARRIED)
    old = contents(tmp_path)
    room = room_for(size_bytes - (missing_bytes or size_bytes))
    with pytest.raises(OSError, match=f"nothing was replaced.*{name}"), room:
        write(tmp_path / name, WAVE, 250, **CARRIED)
    assert contents(tmp_path) == old


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("owner", "step"), [(os, "fsync"), (Path, "replace")])
@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space"), KeyboardInterrupt()])
def test_a_failure_at_any_later_step_keeps_them(tmp_path, monkeypatch, name, owner, step, error):
    write(tmp_path / name, WAVE[:300], 100, **CARRIED)
    old, real = contents(tmp_path), getattr(owner, step)
    for failing in count():
        calls = count()

        def flaky(*arguments, calls=calls, failing=failing):
            if next(calls) == failing:
                raise error
            return real(*arguments)

        monkeypatch.setattr(owner, step, flaky)
        try:
            write(tmp_path / name, WAVE[:50], 250)
            break
        except type(error):
            assert contents(tmp_path) == old
    assert failing and read(tmp_path / name).fs == 250


def test_bytes_that_never_reached_the_file_are_noticed(tmp_path):
    with pytest.raises(OSError, match="incomplete"), atomic_files([tmp_path / "a"]) as files:
        files[tmp_path / "a"].seek(100)  # where NumPy's tofile leaves a file that took nothing
    assert not contents(tmp_path)


@pytest.mark.parametrize("name", [*NAMES, "a.txt"])
@pytest.mark.parametrize("mode", [0o600, 0o666])
def test_a_replaced_file_keeps_its_permissions(tmp_path, name, mode):
    path = tmp_path / name
    path.touch()
    path.chmod(mode)
    write_text(path, "new") if name == "a.txt" else write(path, WAVE[:9], 250)
    assert path.stat().st_size and stat.S_IMODE(path.stat().st_mode) == mode


@pytest.mark.parametrize(
    ("name", "sidecar"), [("a.hea", "a.atr"), (NAMES[-1], "a_physioevents.tsv.gz")]
)
def test_an_earlier_outputs_sidecar_is_set_aside(tmp_path, name, sidecar):
    for ending in (".old", ".old1"):
        write(tmp_path / name, WAVE[:300], 250, **CARRIED)
        old = (tmp_path / sidecar).read_bytes()
        assert sidecar + ending in write(tmp_path / name, WAVE[:9], 250)[0]
        recording = read(tmp_path / name)
        assert not recording.annotations + recording.events + recording.notices
        assert (tmp_path / f"{sidecar}{ending}").read_bytes() == old


def test_a_file_that_is_kept_or_of_no_earlier_output_stays(tmp_path):
    beats = tmp_path / "a.atr"
    beats.write_bytes(b"\5\4\0\0")
    assert "will be read as part" in write(tmp_path / "a.hea", WAVE[:9], 250)[0]
    assert write(tmp_path / "a.hea", WAVE[:9], 250, keep=[beats]) == []
    assert beats.exists()
