"""MATLAB files: up to v7 through SciPy, and v7.3, which is HDF5, through h5py."""

import struct
import warnings
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from steadytrace.io.binary.labchart import is_labchart, read_labchart
from steadytrace.io.binary.variables import flattened, is_series, to_channels
from steadytrace.io.libraries import damage_reported, optional
from steadytrace.io.limits import check_unpacked
from steadytrace.io.recording import Recording

_FORMAT, _HDF5_FORMAT = "a MATLAB file", "a MATLAB v7.3 file"
_HEADER_BYTES = 128
_COMPRESSED = 15  # the type of a zlib-packed variable
_MOST_NODES = 100_000  # structs, cells and arrays followed; references may form a loop
_DEEPEST = 20


def is_hdf5(start: bytes) -> bool:
    """Whether a .mat file's first bytes are those of v7.3, whose text may name an older release."""
    version = start[_HEADER_BYTES - 4 : _HEADER_BYTES]
    return start.startswith((b"MATLAB 7.3", b"\x89HDF")) or version in (b"\0\2IM", b"\2\0MI")


def read_mat(path: Path, fs: float | None) -> Recording:
    """Read the arrays in the file, also those inside structs and cells."""
    with path.open("rb") as file:
        start = file.read(_HEADER_BYTES)
    contents = _load_hdf5(path) if is_hdf5(start) else _load(path)
    variables = dict(flattened("", contents))
    if is_labchart(variables):
        return read_labchart(variables)
    if not any(map(is_series, variables.values())):
        raise ValueError(
            "it holds no array of numbers; a table, timetable or other object can be read by "
            "MATLAB alone, so save its samples as a matrix, as table2array gives"
        )
    raw = ["Without its WFDB .hea file beside it, the values are raw counts."]
    return to_channels(variables, fs, raw if list(variables) == ["val"] else [])


def _load(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat

    with damage_reported(_FORMAT):
        unpacked_bytes = unpacked_size(path)
    check_unpacked(unpacked_bytes, path.stat().st_size)
    with damage_reported(_FORMAT), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about objects that it leaves unread
        contents = loadmat(path, appendmat=False, simplify_cells=True)
    return {
        name: value
        for name, value in contents.items()
        if not name.startswith("__") and type(value).__name__ != "MatlabOpaque"
    }


def unpacked_size(path: Path) -> int:
    """Return the bytes in the compressed variables, which each states in its first eight bytes."""
    total = 0
    with path.open("rb") as file:
        order = {b"IM": "<", b"MI": ">"}.get(file.read(_HEADER_BYTES)[-2:])
        while order and len(tag := file.read(8)) == 8:
            kind, size_bytes = struct.unpack(f"{order}II", tag)
            end = file.tell() + size_bytes
            if kind == _COMPRESSED:
                inner = zlib.decompressobj().decompress(file.read(min(size_bytes, 4096)), 8)
                total += struct.unpack(f"{order}II", inner)[1]
            file.seek(end)
    return total


def _load_hdf5(path: Path) -> dict[str, Any]:
    h5py = optional("h5py", _HDF5_FORMAT)
    with damage_reported(_HDF5_FORMAT):
        file = h5py.File(path, "r")
    with file:
        with damage_reported(_HDF5_FORMAT):
            counting = _Hdf5Walk(h5py, file, loads=False)
            counting.value(file)
        check_unpacked(counting.size_bytes, path.stat().st_size)
        with damage_reported(_HDF5_FORMAT):
            return _Hdf5Walk(h5py, file, loads=True).value(file)


class _Hdf5Walk:
    """Turns MATLAB's HDF5 layout into the dicts, lists and arrays that SciPy gives for v7."""

    def __init__(self, h5py: Any, file: Any, loads: bool) -> None:
        self._h5py, self._file, self._loads = h5py, file, loads
        self._nodes = 0
        self.size_bytes = 0

    def value(self, node: Any, depth: int = 0) -> Any:
        self._nodes += 1
        if self._nodes > _MOST_NODES or depth > _DEEPEST:
            raise ValueError("its references do not end")
        if {"MATLAB_empty", "MATLAB_sparse", "MATLAB_object_decode"} & set(node.attrs):
            return np.empty(0)
        if isinstance(node, self._h5py.Group):
            return self._struct(node, depth)
        if node.external or node.is_virtual:  # its data would come from another file
            return np.empty(0)
        if self._h5py.check_ref_dtype(node.dtype):
            if node.size > _MOST_NODES:
                return np.empty(0)
            cells = [self.value(self._file[ref], depth + 1) for ref in np.ravel(node[()])]
            return cells[0] if len(cells) == 1 else cells
        self.size_bytes += node.nbytes
        return self._array(node) if self._loads else np.empty(0)

    def _struct(self, group: Any, depth: int) -> Any:
        # Links to other files are not followed, and "#refs#" holds what the cells refer to.
        nodes = {
            name: group[name]
            for name in group
            if name[0] != "#" and isinstance(group.get(name, getlink=True), self._h5py.HardLink)
        }
        fields = {name: self.value(node, depth + 1) for name, node in nodes.items()}
        # An array of structs is stored field by field, as references that have no class.
        is_array = fields and all(
            isinstance(fields[name], list) and "MATLAB_class" not in node.attrs
            for name, node in nodes.items()
        )
        if is_array:
            return [
                dict(zip(fields, row, strict=True)) for row in zip(*fields.values(), strict=True)
            ]
        return fields

    def _array(self, dataset: Any) -> Any:
        array = np.asarray(dataset[()]).T  # MATLAB stores columns first
        if array.dtype.names == ("real", "imag"):
            array = array["real"] + 1j * array["imag"]
        if dataset.attrs.get("MATLAB_class") in (b"char", "char"):
            rows = np.atleast_2d(array).astype("<u2")
            array = np.array([row.tobytes().decode("utf-16-le", "replace") for row in rows])
        return array.squeeze()
