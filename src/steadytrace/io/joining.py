"""Put recordings together: simultaneous ones side by side, and blocks end to end."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from steadytrace.io.carried import Event
from steadytrace.io.limits import allocate
from steadytrace.io.recording import Recording
from steadytrace.io.resampling import Channel, at_one_rate
from steadytrace.io.timing.gaps import Gaps


def side_by_side(parts: Sequence[Recording], source: str, notices: Sequence[str]) -> Recording:
    """The channels and events of all the parts, each placed by the origin of its own time."""
    channels = [
        Channel(name, unit, values, part.fs, part.start.origin_s)
        for part in parts
        for name, unit, values in zip(part.channels, part.units, part.signals.T, strict=True)
    ]
    said = dict.fromkeys([*notices, *(notice for part in parts for notice in part.notices)])
    whole = at_one_rate(channels, source, list(said))
    origin_s = whole.start.origin_s
    events = [e.later(part.start.origin_s - origin_s) for part in parts for e in part.events]
    return replace(whole, events=tuple(sorted(events, key=lambda event: event.onset_s)))


def with_gaps(recording: Recording, gaps: Gaps, events: Sequence[Event]) -> Recording:
    """The recording with its gaps put in, and with `events` still beside their samples."""
    if not len(gaps.rows):
        return replace(recording, events=tuple(events))
    length, width = recording.signals.shape
    signals = allocate(length + int(gaps.sizes.sum()), width)
    for values, out in zip(recording.signals.T, signals.T, strict=True):
        gaps.spread(values, out)
    rows = np.array([round(event.onset_s * recording.fs) for event in events], np.int64)
    delays_s = ((gaps.moved(rows) - rows) / recording.fs).tolist()
    moved = tuple(event.later(s) for event, s in zip(events, delays_s, strict=True))
    notices = (*recording.notices, *gaps.notices)
    return replace(recording, signals=signals, events=moved, notices=notices, storage=())
