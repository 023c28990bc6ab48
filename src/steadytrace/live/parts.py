"""What goes into a channel's cleaner, and how the parts that come out are joined."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Protocol

import numpy as np

from steadytrace.arrays import Floats, Mask
from steadytrace.outcome import Cleaned, Span


@dataclass(frozen=True)
class Chunk:
    """Some samples of one channel. A missing value has been replaced by the last one before it.

    Attributes:
        samples: The channel.
        gaps: Where it was missing.
        sensors: Samples × columns of the reference. It may have no columns.
    """

    samples: Floats
    gaps: Mask
    sensors: Floats

    def __len__(self) -> int:
        return len(self.samples)

    def __getitem__(self, rows: slice) -> "Chunk":
        return Chunk(self.samples[rows], self.gaps[rows], self.sensors[rows])

    @classmethod
    def joined(cls, chunks: Sequence["Chunk"]) -> "Chunk":
        """Return the chunks end to end."""
        return cls(**{k: np.concatenate([vars(c)[k] for c in chunks]) for k in vars(chunks[0])})

    def cut_at(self, seen: int, every: int) -> Iterator["Chunk"]:
        """Cut wherever the stream, which had `seen` samples before, reaches a multiple of `every`.

        Work that is done at those points cannot depend on how the user cut the input.
        """
        edges = [0, *range(every - seen % every, len(self), every), len(self)]
        return (self[start:stop] for start, stop in pairwise(edges))


class Cleaner(Protocol):
    """Cleans one channel. It is never given an empty chunk."""

    def push(self, chunk: Chunk) -> Cleaned:
        """Take the next samples, and return those that are now final."""

    def flush(self) -> Cleaned:
        """Return the rest."""


def nothing() -> Cleaned:
    """Return a part with no samples."""
    return Cleaned(np.empty(0))


def end_to_end(parts: Sequence[Cleaned]) -> Cleaned:
    """Join parts, and leave their spans as they are."""
    if len(parts) < 2:
        return parts[0] if parts else nothing()
    signals = [part.signal for part in parts if len(part.signal)]
    return Cleaned(
        np.concatenate(signals) if signals else parts[-1].signal,
        tuple(note for part in parts for note in part.notes),
        tuple(notice for part in parts for notice in part.notices),
        tuple(span for part in parts for span in part.spans),
        beats=_concatenated(part.beats for part in parts),
        quality=_concatenated(part.quality for part in parts),
        kind=next((part.kind for part in reversed(parts) if part.kind), None),
        beat_times_s=_concatenated(part.beat_times_s for part in parts),
        beat_labels=_concatenated(part.beat_labels for part in parts),
    )


def join(parts: Iterable[Cleaned]) -> Cleaned:
    """Join the parts that a `Stream` gave into one result.

    Args:
        parts: The parts, in order.

    Returns:
        What `clean_with_details` would hold. Spans that touch and have one code become one.
    """
    whole = end_to_end(list(parts))
    spans: list[Span] = []
    for span in sorted(whole.spans, key=lambda span: (span.channel, span.start_s)):
        if spans and span == replace(spans[-1], start_s=spans[-1].end_s, end_s=span.end_s):
            span = replace(span, start_s=spans.pop().start_s)
        spans.append(span)
    return replace(whole, spans=tuple(spans))


def _concatenated(values: Iterable[Any]) -> Any:
    """Arrays end to end, or tuples of them channel by channel. None counts as nothing."""
    given = [value for value in values if value is not None]
    if given and isinstance(given[0], tuple):
        return tuple(map(_concatenated, zip(*given, strict=True)))
    return np.concatenate([x for x in given if len(x)] or given[-1:]) if given else None


def beats_of(part: Cleaned) -> list[tuple[float, int, str]]:
    """Return the time, channel and label of each beat of a part with columns, in order of time."""
    if not (isinstance(part.beat_times_s, tuple) and isinstance(part.beat_labels, tuple)):
        return []
    channels = zip(part.beat_times_s, part.beat_labels, strict=True)
    return sorted(
        (float(time_s), channel, str(label))
        for channel, (times_s, labels) in enumerate(channels)
        if times_s is not None and labels is not None
        for time_s, label in zip(times_s, labels, strict=True)
    )
