"""MATLAB files: up to v7 through SciPy, and v7.3, which is HDF5, through h5py."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from steadytrace.io.assembly import counted
from steadytrace.io.binary.labchart import is_labchart, read_labchart
from steadytrace.io.binary.matlab_events import take_events
from steadytrace.io.binary.matlab_sizes import HEADER_BYTES, MOST_ITEMS, count_items, unpacked_size
from steadytrace.io.binary.variables import flattened, is_series, to_channels
from steadytrace.io.libraries import damage_reported, optional, silenced
from steadytrace.io.limits import check_unpacked
from steadytrace.io.recording import Recording

_FORMAT, _HDF5_FORMAT = "a MATLAB file", "a MATLAB v7.3 file"
_DEEPEST = 20


def is_hdf5(start: bytes) -> bool:
    """Whether a .mat file's first bytes are those of v7.3, whose text may name an older release."""
    version = start[HEADER_BYTES - 4 : HEADER_BYTES]
    return start.startswith((b"MATLAB 7.3", b"\x89HDF")) or version in (b"\0\2IM", b"\2\0MI")


def read_mat(path: Path, fs: float | None) -> Recording:
    """Read the arrays in the file, also those inside structs and cells."""
    with path.open("rb") as file:
        start = file.read(HEADER_BYTES)
    contents = _load_hdf5(path) if is_hdf5(start) else _load(path)
    objects = [name for name, own in contents.items() if type(own).__name__ == "MatlabOpaque"]
    variables = dict(flattened("", {k: v for k, v in contents.items() if k not in objects}))
    if is_labchart(variables):
        return read_labchart(variables)
    events = take_events(variables)
    if not any(map(is_series, variables.values())):
        raise ValueError(
            "it holds no array of numbers; a table, timetable or other object can be read by "
            "MATLAB alone, so save its samples as a matrix, as table2array gives"
        )
    notices = []
    if list(variables) == ["val"]:
        notices.append("Without its WFDB .hea file beside it, the values are raw counts.")
    if objects:
        notices.append(f"Left out {counted(len(objects), 'object')} that only MATLAB can read.")
    recording = to_channels(variables, fs, notices)
    return replace(recording, events=tuple(e.later(-recording.start.origin_s) for e in events))


def _check_items(items: int) -> None:
    if items > MOST_ITEMS:
        raise ValueError(
            f"its cells and structs hold over the limit of {MOST_ITEMS:,} items; "
            "save the samples as a matrix, as cell2mat gives"
        )


def _load(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat

    with damage_reported(_FORMAT):
        unpacked_bytes = unpacked_size(path)
    check_unpacked(unpacked_bytes, path.stat().st_size)
    with damage_reported(_FORMAT):
        items = count_items(path)
    _check_items(items)
    with damage_reported(_FORMAT), silenced("scipy.io.matlab"):  # about objects that it leaves
        contents = loadmat(path, appendmat=False, simplify_cells=True)
    return {name: value for name, value in contents.items() if not name.startswith("__")}


def _load_hdf5(path: Path) -> dict[str, Any]:
    h5py = optional("h5py", _HDF5_FORMAT)
    with damage_reported(_HDF5_FORMAT):
        file = h5py.File(path, "r")
    with file:
        with damage_reported(_HDF5_FORMAT):
            counting = _Hdf5Walk(h5py, file, loads=False)
            counting.value(file)
        _check_items(counting.items)
        check_unpacked(counting.size_bytes, path.stat().st_size)
        with damage_reported(_HDF5_FORMAT):
            return _Hdf5Walk(h5py, file, loads=True).value(file)


class _Hdf5Walk:
    """Turns MATLAB's HDF5 layout into the dicts, lists and arrays that SciPy gives for v7."""

    def __init__(self, h5py: Any, file: Any, loads: bool) -> None:
        self._h5py, self._file, self._loads = h5py, file, loads
        self.items = 0
        self.size_bytes = 0

    def value(self, node: Any, depth: int = 0) -> Any:
        self.items += 1
        if depth > _DEEPEST:
            raise ValueError("its references do not end")
        if self.items > MOST_ITEMS:
            return np.empty(0)
        if {"MATLAB_empty", "MATLAB_sparse", "MATLAB_object_decode"} & set(node.attrs):
            return np.empty(0)
        if isinstance(node, self._h5py.Group):
            return self._struct(node, depth)
        if node.external or node.is_virtual:  # its data would come from another file
            return np.empty(0)
        if self._h5py.check_ref_dtype(node.dtype):
            if self.items + node.size > MOST_ITEMS:
                self.items += node.size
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
