"""Makes a `Recording` of whatever `clean_recording` is given."""

import math
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from steadytrace import checks
from steadytrace.io.assembly import rates_agree
from steadytrace.io.kinds import Decision
from steadytrace.io.reading import read
from steadytrace.io.recording import Recording, UnknownRateError


@dataclass(frozen=True)
class Origin:
    """What is known of a source besides its `Recording`."""

    path: Path | None = None
    files: tuple[Path, ...] = ()  # absolute, as the working folder may change before a write
    kinds: dict[int, Decision] = field(default_factory=dict)  # from its own channel types
    frame: Any = None  # a copy of the DataFrame, to hand the cleaned samples back in
    raw: Any = None  # likewise, of the Raw


def open_source(source: Any, fs: float | None, needed: Sequence[str]) -> tuple[Recording, Origin]:
    """Read or convert a source.

    Args:
        source: A path, a `Recording`, a DataFrame, a `wfdb.Record` or an MNE `Raw`.
        fs: Its rate in Hz, where it has none.
        needed: The channels that the user named, which choose among a file's sheets or streams.
    """
    if isinstance(source, str | os.PathLike):
        recording, origin = read(source, fs, needed), Origin(path=Path(source))
    else:
        fs = None if fs is None else checks.positive("fs", fs)
        recording, origin = _convert(source, fs)
        recording = _with_rate(recording, fs)
    return recording, replace(origin, files=tuple(file.absolute() for file in recording.files))


def _convert(source: Any, fs: float | None) -> tuple[Recording, Origin]:
    if isinstance(source, Recording):
        return source, Origin()
    if _is_from(source, "pandas", "DataFrame"):
        from steadytrace.recordings import with_pandas

        return with_pandas.from_frame(source, fs), Origin(frame=source.copy())
    if _is_from(source, "wfdb", "Record"):
        from steadytrace.recordings import with_wfdb

        return with_wfdb.from_record(source), Origin()
    if _is_from(source, "mne.io", "BaseRaw"):
        from steadytrace.recordings import with_mne

        recording = with_mne.from_raw(source)
        return recording, Origin(kinds=with_mne.typed_kinds(source, recording), raw=source.copy())
    raise ValueError(
        f"cannot clean a {type(source).__name__} as a recording; give a path, a Recording, a "
        "DataFrame, a wfdb.Record or an MNE Raw, or use steadytrace.clean for an array"
    )


def _is_from(source: object, module: str, name: str) -> bool:
    """A package that was never imported made no object, so it need not be installed."""
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def _with_rate(recording: Recording, fs: float | None) -> Recording:
    if fs is None and math.isnan(recording.fs):
        message = f"the sampling rate is unknown: {recording.fs_source}; give it in Hz with fs="
        raise UnknownRateError(message, recording)
    if fs is None:
        return recording
    if not math.isnan(recording.fs) and not rates_agree(recording.fs, fs):
        raise ValueError(
            f"fs={fs:g} disagrees with {recording.fs_source} ({recording.fs:g} Hz); "
            "leave fs out, or correct the source"
        )
    return replace(recording, fs=fs, fs_source="fs=")
