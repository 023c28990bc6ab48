"""Settles which channels of a recording are cleaned, and as what."""

from dataclasses import dataclass, replace

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.kinds import Decision
from steadytrace.io.recording import Recording
from steadytrace.recordings import kinds, options
from steadytrace.recordings.columns import shared_columns
from steadytrace.recordings.request import Request
from steadytrace.recordings.sources import Origin


@dataclass(frozen=True)
class Selection:
    """The chosen channels, and the recording that the result will hold them in."""

    recording: Recording  # of only the chosen channels, unless all are kept
    origin: Origin
    signals: Floats  # each chosen channel is contiguous, and is overwritten once it is cleaned
    places: list[int]  # of the chosen channels in `recording`
    decisions: list[Decision]
    unchanged: list[bool]
    reference: Floats | None
    reference_names: list[str]
    left_out: dict[str, list[str]]  # names by their role
    notices: list[str]

    @property
    def names(self) -> list[str]:
        return [self.recording.channels[place] for place in self.places]

    def cleaned_recording(self) -> Recording:
        """The recording, with what `signals` holds by now in the chosen channels."""
        whole, storage = self.recording, list(self.recording.storage)
        for column, place in enumerate(self.places):
            if whole.signals is not self.signals:
                whole.signals[:, place] = self.signals[:, column]
            if storage and not self.unchanged[column]:
                storage[place] = storage[place].once_changed()
        return replace(whole, storage=tuple(storage))


def select(recording: Recording, origin: Origin, request: Request) -> Selection:
    """Copy out the channels that `request` asks for. The `origin` may know their kinds."""
    by_index = options.by_position(recording, request.kind_by_channel)
    chosen, sensors = options.choose_channels(
        recording, request.channels, request.references, also=by_index
    )
    decisions, overruled = kinds.decide(
        recording, chosen, request.kind_for_all, by_index, origin.kinds
    )
    unchanged = _unchanged(decisions, request)
    notices = [*recording.notices, *overruled, *request.notices]
    if all(unchanged):
        notices.append(
            "no channel is taken as a biopotential, so the samples are written unchanged; "
            "--kind other would remove their hum and drift"
        )
    left_out: dict[str, list[str]] = {}
    for index, role in enumerate(recording.roles):
        if not request.channels and index not in chosen + sensors:
            left_out.setdefault(role, []).append(recording.channels[index])

    signals = shared_columns(recording.signals, chosen)
    if not request.keep_all:
        kept = _only(recording, chosen, signals)
    elif origin.path:
        kept = recording
    else:  # the samples are the caller's
        kept = replace(recording, signals=np.array(recording.signals, dtype=np.float64))
    return Selection(
        recording=kept,
        origin=origin,
        signals=signals,
        places=chosen if request.keep_all else list(range(len(chosen))),
        decisions=decisions,
        unchanged=unchanged,
        reference=recording.signals[:, sensors] if sensors else None,
        reference_names=[recording.channels[index] for index in sensors],
        left_out=left_out,
        notices=notices,
    )


def _only(recording: Recording, chosen: list[int], signals: Floats) -> Recording:
    return replace(
        recording,
        signals=signals,
        channels=[recording.channels[index] for index in chosen],
        units=[recording.units[index] for index in chosen],
        roles=[recording.roles[index] for index in chosen],
        file_columns=[recording.file_columns[index] for index in chosen],
        storage=(),
    )


def _unchanged(decisions: list[Decision], request: Request) -> list[bool]:
    """Which channels to pass through.

    A user who picks a filter for a named channel, or for a file of nothing but respiration, means
    it to be filtered. A method that takes a kind decides by that.
    """
    is_none = [decision.kind == "none" for decision in decisions]
    if request.method.takes_kind or not (request.channels or all(is_none)):
        return is_none
    return [decision == Decision("none", kinds.ASKED) for decision in decisions]
