"""Write channels as CSV, TSV, WFDB, EDF or .npz, whole or not at all."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from steadytrace import checks
from steadytrace.io.atomic import atomic_path
from steadytrace.io.writers import delimited, wfdb_record
from steadytrace.io.writers.traces import Traces

File = str | os.PathLike[str]


def _write_npz(path: Path, traces: Traces) -> list[str]:
    with atomic_path(path) as partial, partial.open("wb") as file:
        np.savez(file, **vars(traces))
    return []


def _write_edf(path: Path, traces: Traces) -> list[str]:
    from steadytrace.io.writers import edf_file  # so that other formats do not wait for edfio

    return edf_file.write(path, traces)


_WRITERS = {
    ".csv": delimited.write,
    ".tsv": delimited.write,
    ".edf": _write_edf,
    ".hea": wfdb_record.write,
    ".dat": wfdb_record.write,
    ".npz": _write_npz,
}


def write(
    path: File,
    signals: ArrayLike,
    fs: float,
    channels: Sequence[str] | None = None,
    units: Sequence[str] | None = None,
    *,
    keep: Iterable[File] = (),
) -> list[str]:
    """Write samples, or samples × channels, in the format that the suffix of `path` names.

    `keep` lists files that must not be overwritten, such as a `Recording`'s `files`.
    Returns a notice for each thing that the format could not hold as it was given.
    """
    check_targets(output_files(path), keep)
    samples = np.asarray(signals, dtype=np.float64)
    if samples.ndim not in (1, 2) or samples.size == 0:
        raise ValueError(f"signals must be samples or samples × channels, not {samples.shape}")
    samples = samples.reshape(len(samples), -1)
    if any(np.isinf(column).any() for column in samples.T):
        raise ValueError("signals holds an infinite value; mark missing samples with NaN")
    width = samples.shape[1]
    names = [f"channel {i}" for i in range(width)] if channels is None else list(channels)
    units = [""] * width if units is None else list(units)
    if not width == len(names) == len(units):
        raise ValueError(f"{width} channels were given {len(names)} names and {len(units)} units")
    traces = Traces(samples, checks.positive("fs", fs), names, units)
    return _WRITERS[Path(path).suffix.lower()](Path(path), traces)


def output_files(path: File) -> list[Path]:
    """The files that `write` makes for this path."""
    target = Path(path)
    check_suffix(target, list(_WRITERS))
    is_wfdb = _WRITERS[target.suffix.lower()] is wfdb_record.write
    return wfdb_record.files(target) if is_wfdb else [target]


def check_suffix(path: Path, valid: Sequence[str]) -> None:
    if path.suffix.lower() not in valid:
        raise ValueError(f"cannot write {path}: its name must end in one of {', '.join(valid)}")


def check_targets(targets: Iterable[Path], keep: Iterable[File]) -> None:
    """Refuse a target that cannot be written, or is one of `keep` under any name or link."""
    kept = [Path(file) for file in keep if Path(file).exists()]
    for target in targets:
        folder = target.parent
        if not folder.is_dir():
            raise ValueError(f"cannot write {target}: there is no folder {folder}")
        if target.exists() and any(target.samefile(file) for file in kept):
            raise ValueError(f"writing {target} would overwrite the input; choose another name")
        if target.exists() and not target.is_file():
            raise ValueError(f"cannot write {target}: it is a folder or a device")
        if not os.access(folder, os.W_OK):
            raise ValueError(f"cannot write {target}: the folder {folder} is read-only")
        if target.exists() and not os.access(target, os.W_OK):
            raise ValueError(f"cannot write {target}: the file is read-only")
