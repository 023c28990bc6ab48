"""The Extensible Data Format (XDF), which Lab Streaming Layer records, through pyxdf."""

import struct
import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from steadytrace.io.assembly import listed, rates_agree, simplest
from steadytrace.io.carried import Event
from steadytrace.io.kinds import names_a_biopotential
from steadytrace.io.labels import folded, printable
from steadytrace.io.libraries import damage_reported, optional, silenced
from steadytrace.io.limits import check_shape
from steadytrace.io.recording import Recording
from steadytrace.io.resampling import Channel, at_one_rate
from steadytrace.io.timing.fitting import fit_grid
from steadytrace.io.timing.gaps import plan_gaps

MAGIC = b"XDF:"

_FORMAT = "an XDF file"
_SAMPLES_CHUNK = 3
_NOTABLE_WANDER_S = 0.1
_ONE_AT_A_TIME = threading.Lock()  # pyxdf parses through a buffer that all its callers share

Stream = dict[str, Any]


def read_xdf(path: Path, wanted: Sequence[str]) -> Recording:
    """Read the sampled streams side by side on the recorder's clock, and the markers as events.

    A stream that is faster than every biopotential, such as sound, is read only if it is `wanted`.
    """
    streams, notices = _load(path)
    sampled = [s for s in streams if _nominal_hz(s) > 0 and not isinstance(s["time_series"], list)]
    if not sampled:
        raise ValueError("it has no stream of samples at a regular rate")
    asked = set(map(folded, wanted))
    main = [
        s
        for s in sampled
        if any(names_a_biopotential(n) or folded(n) in asked for n, _ in _headings(s))
    ]
    fastest_hz = max(map(_nominal_hz, main or sampled))
    channels, marks, left_out = [], [], []
    for stream in streams:
        is_sampled = any(stream is own for own in sampled)
        if is_sampled and _nominal_hz(stream) <= fastest_hz:
            channels += _channels(stream, notices)
        elif not is_sampled and (own := _markers(stream)):
            marks += own
        else:
            left_out.append(_field(stream["info"], "name"))
    if left_out:
        notices.append(
            f"Left out the streams {listed(left_out)}, which are faster than the biopotentials or "
            "have no regular rate."
        )
    recording = at_one_rate(channels, "the time stamps", notices)
    events = (mark.later(-recording.start.origin_s) for mark in marks)
    return replace(recording, events=tuple(sorted(events, key=lambda event: event.onset_s)))


def _load(path: Path) -> tuple[list[Stream], list[str]]:
    pyxdf = optional("pyxdf", _FORMAT)
    with _ONE_AT_A_TIME, silenced("pyxdf.pyxdf") as errors:
        with damage_reported(_FORMAT), path.open("rb") as file:
            _check_counts(path)
            width = sum(int(own["channel_count"]) for own in pyxdf.resolve_streams(file))
        check_shape(1, width)
        with damage_reported(_FORMAT), path.open("rb") as file:
            # Its own smoothing of the stamps would hide any loss of less than a second.
            streams, _ = pyxdf.load_xdf(file, dejitter_timestamps=False)
    is_flawed = errors or any("footer" not in stream for stream in streams)
    notices = ["The file is damaged or was not closed, so samples may be missing."] * bool(
        is_flawed
    )
    return [stream for stream in streams if len(stream["time_stamps"])], notices


def _check_counts(path: Path) -> None:
    """Refuse a chunk of more samples than bytes, for all of which pyxdf would set memory aside."""
    with path.open("rb") as file:
        at, end = len(MAGIC), path.stat().st_size
        while at < end and file.seek(at) and (head := file.read(24))[0] in (1, 4, 8):
            size, rest = int.from_bytes(head[1 : 1 + head[0]], "little"), head[1 + head[0] :]
            at += 1 + head[0] + size
            if rest[6:] and struct.unpack_from("<H", rest)[0] == _SAMPLES_CHUNK:
                count = int.from_bytes(rest[7 : 7 + rest[6]], "little")
                if count > min(size, end):
                    raise ValueError("a chunk has more samples than bytes")


def _field(element: Any, *path: str) -> Any:
    """The first element at this path in the XML, which pyxdf gives as lists in dicts, or ""."""
    for name in path:
        element = (element.get(name) or [""])[0] if isinstance(element, dict) else ""
    return element or ""


def _nominal_hz(stream: Stream) -> float:
    return float(_field(stream["info"], "nominal_srate"))


def _headings(stream: Stream) -> list[tuple[str, str]]:
    """The name and the unit of each channel. One without a label goes by the stream's type."""
    info, width = stream["info"], stream["time_series"].shape[1]
    described = (_field(info, "desc", "channels") or {}).get("channel", [])
    stem = _field(info, "type") or _field(info, "name")
    return [
        (_field(own, "label") or (f"{stem} {i + 1}" if width > 1 else stem), _field(own, "unit"))
        for i, own in enumerate([*described, *[None] * width][:width])
    ]


def _channels(stream: Stream, notices: list[str]) -> list[Channel]:
    """The stream on an even grid at its true rate, so that it cannot drift from the others."""
    stamps_s, values, hz = stream["time_stamps"], stream["time_series"], _nominal_hz(stream)
    title = f"the stream {printable(_field(stream['info'], 'name'))!r}"
    gap_rows = gap_sizes = restart_rows = np.empty(0, np.int64)
    if grid := fit_grid(stamps_s):
        gap_rows, gap_sizes, restart_rows = grid.gap_rows, grid.gap_sizes, grid.restart_rows
        if not rates_agree(1 / grid.step, hz, grid.uncertainty):
            notices.append(f"The stamps of {title} give {1 / grid.step:.6g} Hz, not its {hz:g} Hz.")
        if grid.wander > _NOTABLE_WANDER_S:
            notices.append(f"The stamps of {title} stray by {grid.wander:.2g} s from an even rate.")
        if not abs(grid.step * hz - 1) <= grid.uncertainty < 1:
            hz = simplest(1 / grid.step, min(grid.uncertainty, 1e-4))
    gaps = plan_gaps(gap_rows, gap_sizes, restart_rows, values.shape, title)
    if gaps.is_inexact:
        raise ValueError(
            f"the time of {title} jumps too far to line it up; export its parts one by one"
        )
    notices += gaps.notices
    start_s = round(float(np.median(stamps_s - gaps.moved(np.arange(len(values))) / hz)), 9)
    finite = (np.where(np.isinf(column), np.nan, column) for column in values.T)
    return [
        Channel(name, unit, gaps.spread(column), hz, start_s)
        for (name, unit), column in zip(_headings(stream), finite, strict=True)
    ]


def _markers(stream: Stream) -> list[Event]:
    """The texts of a stream, or the numbers of an irregular one with a single channel."""
    rows = stream["time_series"]
    if isinstance(rows, list):
        texts = [" ".join(row).strip() or "marker" for row in rows]
    elif rows.shape[1] == 1:
        name = _headings(stream)[0][0]
        texts = [f"{name} {value:.9g}" for value in rows[:, 0].tolist()]
    else:
        return []
    stamps_s = stream["time_stamps"].tolist()
    return [Event(s, None, text) for s, text in zip(stamps_s, texts, strict=True) if np.isfinite(s)]
