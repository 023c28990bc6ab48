"""NumPy and MATLAB files: named arrays, among them perhaps the rate, the names and the units."""

import math
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from steadytrace.io import vocabulary
from steadytrace.io.assembly import Rate, assemble
from steadytrace.io.labels import folded, printable, seconds_per, split_unit
from steadytrace.io.limits import check_file_size, check_shape
from steadytrace.io.recording import Recording
from steadytrace.io.table import Column, Table
from steadytrace.io.text.rates import stated_rates
from steadytrace.io.timing.timeline import to_recording

Variables = dict[str, np.ndarray]

_NAME_KEYS = ("channels", "channelnames", "chnames", "labels", "label", "leads", "signame")
_UNIT_KEYS = ("units", "unit")
_SIGNAL_KEYS = ("signals", "signal", "data", "val", "x", "")  # which say nothing about a channel
_PICKLED = "holds Python objects, which are not loaded because they can run code"


def read_npy(path: Path, fs: float | None) -> Recording:
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    except ValueError as error:
        if "object" in str(error).casefold():
            raise ValueError(f"it {_PICKLED}; save an array of numbers") from error
        raise ValueError(f"it is a damaged or cut .npy file ({error})") from error
    return to_recording(_table(dict(_flattened("", array))), fs)


def read_npz(path: Path, fs: float | None) -> Recording:
    with zipfile.ZipFile(path) as archive:
        check_file_size(sum(member.file_size for member in archive.infolist()))
    variables: Variables = {}
    notices = []
    with np.load(path, allow_pickle=False) as arrays:
        for name in arrays:
            try:
                variables.update(_flattened(name, arrays[name]))
            except ValueError as error:
                if "pickle" not in str(error):
                    raise
                notices.append(f"The array {printable(name)!r} {_PICKLED}.")
    if notices and not any(_is_series(array) for array in variables.values()):
        raise ValueError(f"it {_PICKLED}; save arrays of numbers")
    if own := _as_steadytrace_writes(variables):
        return own
    table = _table(variables)
    table.notices += notices
    return to_recording(table, fs)


def read_mat(path: Path, fs: float | None) -> Recording:
    with path.open("rb") as file:
        if file.read(10) in (b"MATLAB 7.3", b"\x89HDF\r\n\x1a\n\0\0"):
            raise ValueError(
                "it is a MATLAB v7.3 (HDF5) file; in MATLAB, save it again with save(name, '-v7')"
            )
    from scipy.io import loadmat, whosmat

    check_shape(sum(math.prod(shape) for _, shape, _ in whosmat(path, appendmat=False)), 1)
    contents = loadmat(path, appendmat=False, simplify_cells=True)
    variables = dict(_flattened("", {k: v for k, v in contents.items() if not k.startswith("__")}))
    table = _table(variables)
    if list(variables) == ["val"]:
        table.notices.append("Without its WFDB .hea file beside it, the values are raw counts.")
    return to_recording(table, fs)


def _flattened(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    """The arrays in a variable, with those in a struct under names such as "record.ecg"."""
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {field: value[field] for field in value.dtype.names}
    if isinstance(value, Mapping):
        for key, inner in value.items():
            yield from _flattened(f"{name}.{key}" if name else key, inner)
    elif not isinstance(value, list):  # an array of structs
        yield name, np.asarray(value)


def _is_series(array: np.ndarray) -> bool:
    return array.dtype.kind in "biufcM" and array.size > 1


def _key(name: str) -> str:
    return folded(name.rpartition(".")[2])


def _strings(variables: Variables, keys: tuple[str, ...], count: int) -> list[str]:
    for name, array in variables.items():
        if _key(name) in keys and array.dtype.kind in "USO" and array.size == count:
            items = (i.decode("latin-1") if isinstance(i, bytes) else i for i in array.flat)
            return [item.strip() if isinstance(item, str) else "" for item in items]
    return []


def _stated_rates(variables: Variables) -> tuple[list[float], str]:
    found = {}
    for name, array in variables.items():
        if array.dtype.kind in "iuf" and array.size and array.size <= 64 and np.ptp(array) == 0:
            value, key = float(array.flat[0]), name.rpartition(".")[2]
            if key == "isi":  # Biopac's interval between samples
                unit_s = seconds_per("".join(_strings(variables, ("isiunits",), 1)))
                found[name] = [1 / (value * unit_s)] if unit_s and value > 0 else []
            elif key.casefold() in ("rate", "hz") or stated_rates([f"{key}: 250"]):
                found[name] = [value] if value > 0 else []
    named = " and ".join(repr(printable(name)) for name, rates in found.items() if rates)
    return list(
        dict.fromkeys(hz for rates in found.values() for hz in rates)
    ), f"the variable {named}"


def _as_steadytrace_writes(variables: Variables) -> Recording | None:
    """Such a file needs no guess about its orientation, its time columns or its names."""
    if set(variables) != {"signals", "fs", "channels", "units"}:
        return None
    signals, (rates, source) = variables["signals"], _stated_rates(variables)
    if signals.ndim != 2 or signals.dtype != np.float64 or not signals.size or len(rates) != 1:
        return None
    check_shape(*signals.shape)
    names, units = (
        _strings(variables, keys, signals.shape[1]) for keys in (_NAME_KEYS, _UNIT_KEYS)
    )
    return assemble(signals, names, units, Rate(rates[0], source)) if names and units else None


def _table(variables: Variables) -> Table:
    """The longest arrays side by side. The longer axis of each is time."""
    series = {name: array.squeeze() for name, array in variables.items() if _is_series(array)}
    if not series:
        raise ValueError("it holds no array of numbers; save the samples as a plain matrix")
    length = max(max(array.shape) for array in series.values())
    table = Table([], *_stated_rates(variables))
    shorter = [repr(printable(n)) for n, array in series.items() if 64 < max(array.shape) < length]
    if shorter:
        table.notices.append(f"Left out the shorter arrays {', '.join(shorter)}.")
    for name, array in series.items():
        if max(array.shape) == length:
            _add_columns(table, name, array)
    channels = [c for c in table.columns if not (c.is_stamp or vocabulary.TIME.covers(c.name))]
    for column, label in zip(
        channels, _strings(variables, _NAME_KEYS, len(channels)), strict=False
    ):
        column.name, column.unit = split_unit(label)
    units = _strings(variables, _UNIT_KEYS, len(channels))
    units = units or _strings(variables, _UNIT_KEYS, 1) * len(channels)
    for column, unit in zip(channels, units, strict=False):
        column.unit = unit
    return table


def _add_columns(table: Table, name: str, array: np.ndarray) -> None:
    what = f"the array {printable(name)!r}" if name else "the array"
    if array.ndim > 2:
        raise ValueError(f"{what} has shape {array.shape}; save it as samples × channels")
    if array.dtype.kind == "c":
        raise ValueError(f"{what} is complex; save its real part or its magnitude")
    if array.ndim == 2 and array.shape[0] < array.shape[1]:
        table.notices.append(f"Took the {len(array)} rows of {what} as channels.")
        array = array.T
    array = array.reshape(len(array), -1)
    check_shape(len(array), len(table.columns) + array.shape[1])
    is_stamp = array.dtype.kind == "M"
    stem = name.rpartition(".")[2]
    for i, raw in enumerate(array.T):
        values = (raw - raw[0]) / np.timedelta64(1, "s") if is_stamp else np.array(raw, float)
        values[np.isinf(values)] = np.nan
        label = stem if array.shape[1] == 1 else f"{stem} {i}"
        if stem.startswith("arr_") or (stem in _SIGNAL_KEYS and array.shape[1] > 1):
            label = ""
        table.columns.append(Column(*split_unit(label), len(table.columns), values, is_stamp))
