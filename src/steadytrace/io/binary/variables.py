"""Find the channels among named arrays, and the rate, the names and the units that are theirs.

An array inside a struct goes by a name such as "ecg.data", and one in a cell by "channels.2.data".
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from steadytrace.io import vocabulary
from steadytrace.io.assembly import listed, simplest
from steadytrace.io.carried import Start
from steadytrace.io.columns import Column, Table
from steadytrace.io.labels import folded, printable, seconds_per, split_unit, words
from steadytrace.io.limits import check_shape
from steadytrace.io.recording import Recording
from steadytrace.io.resampling import Channel, at_one_rate
from steadytrace.io.text.rates import stated_rates
from steadytrace.io.timing.timeline import to_recording

Variables = dict[str, np.ndarray]

_NAME_KEYS = ("channels", "channelnames", "chnames", "labels", "label", "leads", "signame", "title")
_UNIT_KEYS = ("units", "unit")
_SIGNAL_KEYS = ("signals", "signal", "data", "values", "samples", "val", "x", "")  # name no channel
_RATE_KEYS = ("rate", "hz", "fsample", "samplespersecond")
_INTERVAL_KEYS = ("interval", "dt", "sampleinterval", "samplinginterval", "samplingperiod")
_LONGEST_INTERVAL_S = 0.1  # a longer one is more likely in milliseconds, so the rate is asked for
_MOST_SETTINGS = 64  # an array no longer than this holds settings, unless none is longer
_SAME_DURATION = 0.02  # relative; channels that differ more were not recorded together
_MARKS = re.compile(r"event|mark|trig|annot|peak|beat|onset|stim", re.IGNORECASE)
_PIECES = re.compile(r"trial|epoch|segment|block|sweep|subject|patient", re.IGNORECASE)


@dataclass(frozen=True)
class _Group:
    """The arrays of one length in one struct, which the same variables give a rate."""

    arrays: Variables
    length: int
    rate_names: tuple[str, ...]
    rates_hz: tuple[float, ...]
    start_s: float | None  # which only Spike2 states

    @property
    def duration_s(self) -> float:
        return self.length / self.rates_hz[0] if len(self.rates_hz) == 1 else np.nan


def flattened(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    """Yield every array in a variable, with its name."""
    if type(value).__name__ == "mat_struct":  # SciPy leaves these in cells of two dimensions
        value = {field: getattr(value, field) for field in value._fieldnames}
    elif isinstance(value, np.ndarray) and value.dtype.names:
        value = {field: value[field] for field in value.dtype.names}
    elif isinstance(value, np.ndarray) and value.dtype == object and value.ndim:
        value = list(value.flat)
    if isinstance(value, list):
        yield from _flattened_cell(name, value)
    elif isinstance(value, Mapping):
        for key, inner in value.items():
            yield from flattened(f"{name}.{key}" if name else key, inner)
    else:
        yield name, np.asarray(value)


def _flattened_cell(name: str, cell: list[Any]) -> Iterator[tuple[str, np.ndarray]]:
    items = [dict(flattened("item", item)) for item in cell]
    if any(_is_long(array) for item in items for array in item.values()):
        for number, item in enumerate(items, 1):
            for key, array in item.items():
                yield f"{name}.{number}{key.removeprefix('item')}", array
        return
    # Single texts or numbers are gathered: chanlocs(i).labels becomes one array of labels.
    for key in items[0] if items else ():
        values = [item[key].item() if key in item and item[key].size == 1 else "" for item in items]
        is_numbers = all(isinstance(value, int | float) for value in values)
        yield name + key.removeprefix("item"), np.array(values, float if is_numbers else object)


def is_series(array: np.ndarray) -> bool:
    return array.dtype.kind in "biufcM" and array.size > 1


def to_channels(variables: Variables, fs: float | None, notices: Sequence[str] = ()) -> Recording:
    """The longest arrays side by side, with those of the same duration at a rate of their own."""
    groups = _groups(variables)
    rated = [group for group in groups if group.rates_hz]
    main = max(rated or groups, key=lambda group: group.length)
    kept = [group for group in groups if _goes_with(group, main)]
    _check_are_channels([name for group in kept for name in group.arrays], variables)
    table = Table([], list(main.rates_hz), f"the variable {listed(main.rate_names, ' and ')}")
    left_out = [group for group in groups if not any(group is own for own in kept)]
    table.notices += [*notices, *_left_out_notices(left_out, main)]
    grouped = {name for group in groups for name in group.arrays}
    if marks := [
        n for n, a in variables.items() if a.size and _MARKS.search(n) and n not in grouped
    ]:
        table.notices.append(f"Left out {listed(marks)}, which may hold events.")
    columns = [_columns(group, variables, table.notices) for group in kept]
    if len({(group.length, group.rates_hz, group.start_s or 0) for group in kept}) == 1:
        table.columns = [column for own in columns for column in own]
        check_shape(main.length, len(table.columns))
        for number, column in enumerate(table.columns):
            column.number = number
        recording = to_recording(table, fs)
        return replace(recording, start=Start(origin_s=main.start_s)) if main.start_s else recording
    channels = [
        Channel(column.name, column.unit, column.values, group.rates_hz[0], group.start_s or 0)
        for group, own in zip(kept, columns, strict=True)
        for column in own
        if not _is_time(column)
    ]
    return at_one_rate(channels, table.stated_in, table.notices)


def _is_long(array: np.ndarray) -> bool:
    return is_series(array) and max(array.shape) > _MOST_SETTINGS


def _struct(name: str) -> str:
    return name.rpartition(".")[0]


def _stem(name: str) -> str:
    return name.rpartition(".")[2]


def _outwards(name: str) -> Iterator[str]:
    """The structs around a variable, from its own to the file itself, which is ""."""
    while name:
        name = _struct(name)
        yield name


def _groups(variables: Variables) -> list[_Group]:
    series = {name: array.squeeze() for name, array in variables.items() if is_series(array)}
    if not series:
        raise ValueError("it holds no array of numbers; save the samples as a plain matrix")
    series = {name: array for name, array in series.items() if _is_long(array)} or series
    check_shape(sum(array.size for array in series.values()), 1)
    owned = _rates_by_owner(variables, series)
    grouped: dict[tuple[str, int, str], Variables] = defaultdict(dict)
    for name, array in series.items():
        owner = next((own for own in (name, *_outwards(name)) if own in owned), "")
        grouped[_struct(name), max(array.shape), owner][name] = array
    rates = {owner: owned.get(owner, {}) for _, _, owner in grouped}
    return [
        _Group(
            arrays,
            length,
            tuple(rates[owner]),
            tuple(dict.fromkeys(rates[owner].values())),
            _start_s(variables, struct),
        )
        for (struct, length, owner), arrays in grouped.items()
    ]


def _start_s(variables: Variables, struct: str) -> float | None:
    start = variables.get(f"{struct}.start", np.empty(0))
    is_given = f"{struct}.interval" in variables and start.size == 1 and start.dtype.kind in "iuf"
    return float(start.item()) if is_given and np.isfinite(start) else None


def _rates_by_owner(variables: Variables, series: Variables) -> dict[str, dict[str, float]]:
    """Each stated rate under the array or the struct that it belongs to.

    `fs_ecg` is the rate of `ecg`, and `ecg.fs` that of the arrays in `ecg`. A struct without
    samples describes its neighbours, so `header.fs` is the rate of `data`.
    """
    holders = {struct for name in series for struct in _outwards(name)} | {""}
    by_words = {(_struct(name), *words(_stem(name))): name for name in series}
    owned: dict[str, dict[str, float]] = defaultdict(dict)
    for name, array in variables.items():
        if array.dtype.kind not in "iuf" or not 0 < array.size <= _MOST_SETTINGS or np.ptp(array):
            continue
        parts = words(_stem(name))
        halves = [(parts[:i], parts[i:]) for i in range(1, len(parts))]
        readings = [
            (by_words[_struct(name), *array_words], "_".join(key))
            for array_words, key in halves + [half[::-1] for half in halves]
            if (_struct(name), *array_words) in by_words
        ]
        readings.append((next((s for s in _outwards(name) if s in holders), ""), _stem(name)))
        for owner, key in readings:
            if hz := _rate_hz(key, float(array.flat[0]), variables, name):
                owned[owner][name] = hz
                break
    return dict(owned)


def _rate_hz(key: str, value: float, variables: Variables, name: str) -> float | None:
    if not 1e-12 < value < 1e12:
        return None
    if key == "isi":  # Biopac's interval between samples
        unit_s = seconds_per("".join(_strings(variables, name, ("isiunits",), 1)))
        return 1 / (value * unit_s) if unit_s else None
    if folded(key) in _INTERVAL_KEYS:
        return simplest(1 / value) if value <= _LONGEST_INTERVAL_S else None
    return value if folded(key) in _RATE_KEYS or stated_rates([f"{key}: 250"]) else None


def _goes_with(group: _Group, main: _Group) -> bool:
    if group.rate_names == main.rate_names:
        return group.length == main.length
    if group.start_s is not None and main.start_s is not None:  # they need only overlap
        return bool(-group.duration_s < group.start_s - main.start_s < main.duration_s)
    slack_s = _SAME_DURATION * main.duration_s + group.duration_s / group.length
    return bool(abs(group.duration_s - main.duration_s) <= slack_s)


def _left_out_notices(groups: list[_Group], main: _Group) -> list[str]:
    names: dict[bool, list[str]] = defaultdict(list)
    for group in groups:
        names[group.rate_names == main.rate_names] += list(group.arrays)
    notices = []
    if names[True] and main.length > _MOST_SETTINGS:
        notices.append(f"Left out the shorter arrays {listed(names[True])}.")
    if names[False]:
        notices.append(
            f"Left out {listed(names[False])}: the rate in {listed(main.rate_names)} is not "
            "theirs, and no other gives the same duration. To read one, save it on its own."
        )
    return notices


def _check_are_channels(names: list[str], variables: Variables) -> None:
    """Refuse a cell of trials, which follow one another and would be read as simultaneous."""
    cells = defaultdict(set)
    for name in names:
        cell = re.fullmatch(r"(.*?)\.(\d+)(\..*)?", name)
        if cell and (variables[name].squeeze().ndim > 1 or _PIECES.search(_stem(cell[1]))):
            cells[cell[1]].add(cell[2])
    for name, items in cells.items():
        if len(items) > 1:
            raise ValueError(
                f"{printable(name)!r} holds {len(items)} trials or recordings; "
                "save each as a matrix in a file of its own"
            )


def _strings(variables: Variables, near: str, keys: Sequence[str], count: int) -> list[str]:
    """The `count` texts under one of `keys`, from the innermost struct around `near` with any."""
    fitting = {
        name: array
        for name, array in variables.items()
        if array.dtype.kind in "USO" and array.size == count and folded(_stem(name)) in keys
    }
    for struct in _outwards(near):
        for name, array in fitting.items():
            if struct in _outwards(name) and not _describes_other_samples(name, near, variables):
                items = (i.decode("latin-1") if isinstance(i, bytes) else i for i in array.flat)
                return [item.strip() if isinstance(item, str) else "" for item in items]
    return []


def _describes_other_samples(name: str, near: str, variables: Variables) -> bool:
    struct = _struct(name)
    return struct not in _outwards(near) and any(
        _struct(other) == struct and _is_long(array) for other, array in variables.items()
    )


def _is_time(column: Column) -> bool:
    return column.is_stamp or vocabulary.TIME.covers(column.name)


def _columns(group: _Group, variables: Variables, notices: list[str]) -> list[Column]:
    columns = [c for name, array in group.arrays.items() for c in _split(name, array, notices)]
    channels = [column for column in columns if not _is_time(column)]
    near = next(iter(group.arrays))
    struct = _struct(near)
    # A file's "name" or "title" may be a person's, so it counts only in a channel's own struct.
    keys = [key for key in _NAME_KEYS if key != "title"]
    labels = _strings(variables, near, keys, len(channels))
    own_keys = ["title"] * (f"{struct}.interval" in variables)
    if re.search(r"chan|signal|lead|trace", struct, re.IGNORECASE):
        own_keys += ["title", "name"]
    beside = {name: array for name, array in variables.items() if _struct(name) == struct}
    labels = labels or _strings(beside, near, own_keys, len(channels))
    for column, label in zip(channels, labels, strict=False):
        column.name, column.unit = split_unit(label)
    units = _strings(variables, near, _UNIT_KEYS, len(channels))
    units = units or _strings(variables, near, _UNIT_KEYS, 1) * len(channels)
    for column, unit in zip(channels, units, strict=False):
        column.unit = unit
    _apply_spike2_scale(group, variables, channels)
    return columns


def _apply_spike2_scale(group: _Group, variables: Variables, channels: list[Column]) -> None:
    """Spike2 exports either physical values, or counts with a `scale` and an `offset`."""
    name, array = next(iter(group.arrays.items()))
    scale, offset = (variables.get(f"{_struct(name)}.{key}", ()) for key in ("scale", "offset"))
    is_counts = _stem(name) == "values" and array.dtype == np.int16
    for column in channels if is_counts and np.size(scale) == np.size(offset) == 1 else ():
        column.values = column.values * scale + offset


def _split(name: str, array: np.ndarray, notices: list[str]) -> Iterator[Column]:
    """The columns of one array, whose longer axis is time."""
    what = f"the array {printable(name)!r}" if name else "the array"
    if array.ndim > 2:
        raise ValueError(f"{what} has shape {array.shape}; save it as samples × channels")
    if array.dtype.kind == "c":
        raise ValueError(f"{what} is complex; save its real part or its magnitude")
    if array.ndim == 2 and array.shape[0] < array.shape[1]:
        notices.append(f"Took the {len(array)} rows of {what} as channels.")
        array = array.T
    array = array.reshape(len(array), -1)
    check_shape(*array.shape)
    is_stamp = array.dtype.kind == "M"
    stem = _stem(name)
    if array.shape[1] == 1 and _struct(name) and (stem.isdecimal() or stem in _SIGNAL_KEYS):
        stem = name.removesuffix(f".{stem}" * (stem in _SIGNAL_KEYS)).replace(".", " ")
    for i, raw in enumerate(array.T):
        elapsed = (raw - raw[0].astype("M8[D]")) / np.timedelta64(1, "s") if is_stamp else raw
        values = np.array(elapsed, float)
        values[np.isinf(values)] = np.nan
        label = stem if array.shape[1] == 1 else f"{stem} {i}"
        if stem.startswith("arr_") or (stem in _SIGNAL_KEYS and array.shape[1] > 1):
            label = ""
        yield Column(*split_unit(label), 0, values, is_stamp)
