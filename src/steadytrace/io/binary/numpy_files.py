"""NumPy's .npy and .npz files. Pickled objects are never loaded, because they can run code."""

import zipfile
from pathlib import Path

import numpy as np

from steadytrace.io.assembly import Rate, assemble
from steadytrace.io.binary.variables import Variables, flattened, is_series, to_channels
from steadytrace.io.labels import printable
from steadytrace.io.libraries import damage_reported
from steadytrace.io.limits import check_shape, check_unpacked
from steadytrace.io.recording import Recording

_PICKLED = "holds Python objects, which are not loaded because they can run code"


def read_npy(path: Path, fs: float | None) -> Recording:
    """Read one array, plain or structured."""
    array = None
    with damage_reported("a .npy file"):
        try:
            array = np.load(path, mmap_mode="r", allow_pickle=False)
        except ValueError as error:
            if "python objects" not in str(error).casefold():
                raise
    if array is None:
        raise ValueError(f"it {_PICKLED}; save an array of numbers")
    return to_channels(dict(flattened("", array)), fs)


def read_npz(path: Path, fs: float | None) -> Recording:
    """Read named arrays."""
    with damage_reported("a .npz file"), zipfile.ZipFile(path) as archive:
        unpacked_bytes = sum(member.file_size for member in archive.infolist())
    check_unpacked(unpacked_bytes, path.stat().st_size)
    variables: Variables = {}
    notices = []
    with damage_reported("a .npz file"), np.load(path, allow_pickle=False) as arrays:
        for name in arrays:
            try:
                variables.update(flattened(name, arrays[name]))
            except ValueError as error:
                if "pickle" not in str(error):
                    raise
                notices.append(f"The array {printable(name)!r} {_PICKLED}.")
    if notices and not any(map(is_series, variables.values())):
        raise ValueError(f"it {_PICKLED}; save arrays of numbers")
    return _as_steadytrace_writes(variables) or to_channels(variables, fs, notices)


def _as_steadytrace_writes(variables: Variables) -> Recording | None:
    """Such a file needs no guess about its orientation, its time columns or its names."""
    if set(variables) != {"signals", "fs", "channels", "units"}:
        return None
    signals, fs, names, units = (variables[key] for key in ("signals", "fs", "channels", "units"))
    if signals.ndim != 2 or signals.dtype != np.float64 or not signals.size:
        return None
    if fs.shape or fs.dtype.kind not in "iuf" or not fs > 0:
        return None
    if any(texts.dtype.kind != "U" or texts.shape != signals.shape[1:] for texts in (names, units)):
        return None
    check_shape(*signals.shape)
    return assemble(signals, names.tolist(), units.tolist(), Rate(float(fs), "the variable 'fs'"))
