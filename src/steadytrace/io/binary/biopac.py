"""Biopac's AcqKnowledge files, through bioread. The journal is never looked at."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from steadytrace.io.assembly import simplest
from steadytrace.io.carried import Event
from steadytrace.io.joining import with_gaps
from steadytrace.io.libraries import damage_reported, optional, silenced
from steadytrace.io.limits import check_shape, check_unpacked
from steadytrace.io.recording import Recording
from steadytrace.io.resampling import Channel, at_one_rate
from steadytrace.io.timing.gaps import plan_gaps

_FORMAT = "a Biopac .acq file"
_FIRST_UNPACKED_REVISION = 45  # AcqKnowledge 3.9; bioread garbles the compressed files of 3.8


def read_acq(path: Path) -> Recording:
    """Read every channel, and the markers as events. A gap parts the appended segments."""
    bioread = optional("bioread", _FORMAT)
    with silenced("bioread"), damage_reported(_FORMAT), path.open("rb") as file:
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
    with silenced("bioread"), damage_reported(_FORMAT), path.open("rb") as file:
        contents = bioread.read(file)
        channels = [
            Channel(own.name, own.units, own.data, simplest(own.samples_per_second))
            for own in contents.channels
            if own.point_count
        ]
    if not channels:
        raise ValueError("it holds no samples")
    recording = at_one_rate(channels, "the header")
    markers, length = contents.event_markers or [], len(recording.signals)
    # The first marker is AcqKnowledge's own, at the first sample. Some files count from elsewhere.
    base_hz, first = contents.samples_per_second, markers[0].sample_index if markers else 0
    first = first if first > length / recording.fs * base_hz else 0
    timed = [((marker.sample_index - first) % 2**32 / base_hz, marker) for marker in markers]
    joints = {round(s * recording.fs) for s, marker in timed if _starts_segment(marker)}
    rows = np.array([row for row in joints if 0 < row < length], np.int64)
    gaps = plan_gaps(rows[:0], rows[:0], rows, recording.signals.shape, "")
    events = [Event(s, None, m.text or "marker") for s, m in timed if s or not _starts_segment(m)]
    return with_gaps(recording, gaps, events)


def _starts_segment(marker: Any) -> bool:
    """Before AcqKnowledge 4, a marker has no type, and only its usual text tells."""
    if marker.type_code is None:
        return bool(re.fullmatch(r"Segment \d+", marker.text or ""))
    return marker.type_code == "apnd"
