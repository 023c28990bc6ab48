"""Biopac's AcqKnowledge files, through bioread. The journal is never looked at."""

import logging
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from steadytrace.io.assembly import simplest
from steadytrace.io.carried import Event
from steadytrace.io.libraries import damage_reported, optional
from steadytrace.io.limits import check_shape, check_unpacked
from steadytrace.io.recording import Recording
from steadytrace.io.resampling import Channel, at_one_rate

_FORMAT = "a Biopac .acq file"
_FIRST_UNPACKED_REVISION = 45  # AcqKnowledge 3.9; bioread garbles the compressed files of 3.8


def read_acq(path: Path) -> Recording:
    """Read every channel, and the event markers as events."""
    bioread = optional("bioread", _FORMAT)
    logging.getLogger("bioread").setLevel(logging.CRITICAL)  # it prints what it then raises
    with damage_reported(_FORMAT), path.open("rb") as file:
        about = bioread.read_headers(file)
        listed, header = about.channels, about.graph_header
        sizes_bytes = [max(channel.data_length, 0) for channel in listed]
        if not all(0 < channel.samples_per_second < math.inf for channel in listed):
            raise ValueError("a channel has no rate")
    if header.compressed and header.file_revision < _FIRST_UNPACKED_REVISION:
        raise ValueError(
            "it is a compressed file of AcqKnowledge 3.8, which cannot be unpacked reliably; "
            "save it again without compression"
        )
    check_shape(max(channel.point_count for channel in listed), len(listed))
    check_unpacked(sum(sizes_bytes), path.stat().st_size)
    with damage_reported(_FORMAT), path.open("rb") as file:
        contents = bioread.read(file)
        channels = [
            Channel(own.name, own.units, own.data, simplest(own.samples_per_second))
            for own in contents.channels
            if own.point_count
        ]
    if not channels:
        raise ValueError("it holds no samples")
    recording = at_one_rate(channels, "the header")
    events = _events(contents.event_markers or [], contents.samples_per_second, recording)
    return replace(recording, events=events)


def _events(markers: list[Any], base_hz: float, recording: Recording) -> tuple[Event, ...]:
    # The first marker is AcqKnowledge's own, at the first sample. Some files count from elsewhere.
    length = len(recording.signals) / recording.fs * base_hz
    first = markers[0].sample_index if markers and markers[0].sample_index > length else 0
    return tuple(
        Event((marker.sample_index - first) % 2**32 / base_hz, None, marker.text or "marker")
        for marker in markers
        if marker is not markers[0] or marker.sample_index != first
    )
