"""Read a recording, whatever its format. A format's library is imported only when needed."""

import math
import os
from dataclasses import replace
from pathlib import Path

from steadytrace import checks
from steadytrace.io.assembly import rates_agree
from steadytrace.io.binary import variables
from steadytrace.io.binary.wfdb_record import find_header, read_wfdb
from steadytrace.io.labels import printable
from steadytrace.io.limits import check_file_size
from steadytrace.io.recording import Recording, UnknownRateError
from steadytrace.io.text.reader import read_text
from steadytrace.io.timing.timeline import to_recording

_SLOWEST_LIKELY_HZ = 10


def read(path: str | os.PathLike[str], fs: float | None = None) -> Recording:
    """Read WFDB, EDF, EDF+, BDF, .mat, .npy, .npz or delimited text.

    The sampling rate is `fs` if given, else the header's, else that of a time column. If the file
    gives none, or several that disagree, this raises `UnknownRateError`. Any other file that
    cannot be read raises a ValueError that names the cause. Whatever was odd but readable is in
    the recording's `notices`.
    """
    path = Path(path)
    fs = None if fs is None else checks.positive("the sampling rate (--fs, or fs=)", fs)
    try:
        recording = _read_file(path, fs)
    except ValueError as error:
        raise ValueError(f"cannot read {path}: {printable(str(error))}") from error
    except MemoryError as error:
        raise ValueError(f"cannot read {path}: it does not fit in memory; split it") from error
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror or error}") from error
    except Exception as error:  # the libraries fail on a damaged file in a dozen ways
        cause = printable(f"{type(error).__name__}: {error}")
        raise ValueError(f"cannot read {path}: it seems damaged ({cause})") from error
    recording = replace(recording, files=recording.files or (path,))
    return _with_given_rate(recording, fs) if fs else _with_own_rate(recording, path)


def _read_file(path: Path, fs: float | None) -> Recording:
    if header := find_header(path):
        return read_wfdb(header)
    if path.is_dir():
        raise ValueError("it is a folder; name a file in it")
    if not path.is_file():
        raise ValueError("it is not a regular file" if path.exists() else "there is no such file")
    check_file_size(path.stat().st_size)
    with path.open("rb") as file:
        start = file.read(256)
    suffix = path.suffix.casefold()
    if not start:
        raise ValueError("it is empty")
    if _is_edf(start):
        from steadytrace.io.binary.edf import read_edf

        return read_edf(path)
    if start.startswith(b"\x93NUMPY"):
        return variables.read_npy(path, fs)
    if start.startswith(b"PK") and (suffix == ".npz" or b".npy" in start):
        return variables.read_npz(path, fs)
    if b"\0" in start and (suffix == ".mat" or start.startswith(b"MATLAB")):
        return variables.read_mat(path, fs)
    if suffix in (".edf", ".bdf", ".npy", ".npz"):
        raise ValueError(f"it does not start as {suffix} files do; it is damaged or misnamed")
    return to_recording(read_text(path), fs)


def _is_edf(start: bytes) -> bool:
    versions = (b"0       ", b"\xffBIOSEMI")
    return start.startswith(versions) and len(start) == 256 and not set(start) & set(b"\r\n")


def _with_given_rate(recording: Recording, fs: float) -> Recording:
    notices = recording.notices
    if not math.isnan(recording.fs) and not rates_agree(recording.fs, fs):
        notices += (
            f"The rate given, {fs:g} Hz, is used, but it disagrees with {recording.fs_source} "
            f"({recording.fs:g} Hz).",
        )
    return replace(recording, fs=fs, fs_source="--fs", notices=notices)


def _with_own_rate(recording: Recording, path: Path) -> Recording:
    if math.isnan(recording.fs):
        raise UnknownRateError(
            f"the sampling rate of {path} is unknown: {recording.fs_source}; "
            "give it in Hz with --fs (in Python, fs=)",
            replace(recording, fs_source="unknown"),
        )
    if recording.fs < _SLOWEST_LIKELY_HZ:
        notice = f"{recording.fs:g} Hz is very low for a biopotential; give --fs if it is wrong."
        return replace(recording, notices=(*recording.notices, notice))
    return recording
