"""Writes the cleaned channels, and what the output carries over from the input."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from steadytrace.arrays import Floats
from steadytrace.cli.request import Request
from steadytrace.io import writing
from steadytrace.io.carried import Annotations, Event
from steadytrace.io.recording import Recording


@dataclass(frozen=True)
class Carried:
    """What goes into the output besides the cleaned channels."""

    events: tuple[Event, ...]
    annotations: tuple[Annotations, ...]
    whole: Recording | None  # only with --keep-all, as it holds every sample
    places: list[int]  # of the cleaned channels, among the output's
    notices: list[str]


def carried_from(recording: Recording, chosen: list[int], request: Request) -> Carried:
    """What of the recording has to be kept until the output is written."""
    annotations, notices = list(recording.annotations), []
    for i, own in enumerate(annotations):
        # The beats that are found take the name .qrs, and the input's own beats move aside.
        if request.annotations and re.fullmatch("qrs(orig)*", own.extension, re.IGNORECASE):
            annotations[i] = replace(own, extension=f"{own.extension}orig")
            notices.append(f"the input's .{own.extension} file is written as .{own.extension}orig")
    return Carried(
        events=recording.events,
        annotations=tuple(annotations),
        whole=recording if request.keep_all else None,
        places=chosen if request.keep_all else list(range(len(chosen))),
        notices=notices,
    )


def write_whole(
    path: Path, carried: Carried, whole: Recording, cleaned: Floats, unchanged: list[bool]
) -> list[str]:
    """Write every channel of `whole`, with the cleaned ones in their places. Returns notices."""
    storage = list(whole.storage)
    for place, samples, is_unchanged in zip(carried.places, cleaned.T, unchanged, strict=True):
        whole.signals[:, place] = samples
        if storage and not is_unchanged:
            storage[place] = storage[place].once_changed()
    return writing.write(
        path,
        whole.signals,
        whole.fs,
        whole.channels,
        whole.units,
        events=carried.events,
        annotations=carried.annotations,
        start=whole.start,
        storage=storage,
    )
