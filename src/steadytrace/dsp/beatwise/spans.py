"""The stretches from which no beat or shape should be read."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.beatwise import rhythm
from steadytrace.dsp.beatwise.bands import Frame
from steadytrace.outcome import Span

SUPPRESSED = "no beat could be found, and the artefact was suppressed"
UNRECOGNISED = "no known beat, so left largely as recorded"
FIBRILLATION = "possible ventricular flutter or fibrillation, so left as recorded"
_CLEAR_OF_BEATS_S = 0.15  # a mark keeps this far from a known beat, clear of its QRS
_PAUSE_POWER = 0.2  # a long hole with less of the heart's power than this is a pause; tuned


def find_spans(
    frame: Frame, beats_s: Floats, blind: Mask, kept: Floats, removed: Floats
) -> list[Span]:
    """Mark the holes in the rhythm that are not plainly pauses.

    Args:
        frame: The block's transforms.
        beats_s: The times of the known beats.
        blind: For each sample of the trace, whether noise would have hidden a beat.
        kept: The trace of the residual that stays in the output, for a heart of unit power.
        removed: The trace of the artefact, likewise.

    Returns:
        The marks, in order, in seconds from the block's start.
    """
    edges_s, is_hole = rhythm.holes(beats_s, frame.duration_s)
    starts_s = np.append(0, beats_s + _CLEAR_OF_BEATS_S)
    ends_s = np.append(beats_s - _CLEAR_OF_BEATS_S, frame.duration_s)
    is_long = np.diff(edges_s) > rhythm.LONG_HOLE_S
    spans = []
    for k in np.flatnonzero(is_hole & (ends_s - starts_s > _CLEAR_OF_BEATS_S)):
        inside = slice(int(starts_s[k] * frame.model_fs), int(ends_s[k] * frame.model_fs))
        left, taken = np.var(kept[inside]), np.var(removed[inside])
        if blind[inside].any() or (is_long[k] and left + taken > _PAUSE_POWER):
            reason = SUPPRESSED if taken > left else UNRECOGNISED
            spans.append(Span(float(starts_s[k]), float(ends_s[k]), reason))
    return spans


def outside_gaps(spans: Iterable[Span], gaps: Mask, fs: float) -> list[Span]:
    """Drop the marks that are only the hole around a gap, which the output shows already.

    Args:
        spans: The marks.
        gaps: Which samples are missing.
        fs: The sampling rate in Hz.

    Returns:
        The other marks.
    """

    def is_gap(span: Span) -> bool:
        missing = gaps[int(span.start_s * fs) : int(span.end_s * fs) + 1]
        return bool(missing.mean() > 0.5 and np.sum(~missing) < rhythm.LONG_HOLE_S * fs)

    return [span for span in spans if not is_gap(span)]


def with_episodes(spans: Iterable[Span], episodes_s: Floats) -> list[Span]:
    """Mark episodes of possible fibrillation, each joined with the marks that it touches.

    Args:
        spans: The marks so far.
        episodes_s: The start and the end of each episode, one a row, rising.

    Returns:
        All the marks, in order.
    """
    episodes = [Span(start_s, end_s, FIBRILLATION) for start_s, end_s in episodes_s.tolist()]
    return [
        replace(span, reason=FIBRILLATION)
        if np.any((episodes_s[:, 0] < span.end_s) & (episodes_s[:, 1] > span.start_s))
        else span
        for span in merge([*spans, *episodes])
    ]


def merge(spans: Iterable[Span]) -> tuple[Span, ...]:
    """Join the spans that overlap.

    Args:
        spans: In any order.

    Returns:
        The spans in order. A joined one has the reason of the longer of its parts.
    """
    merged: list[Span] = []
    for span in sorted(spans, key=lambda span: span.start_s):
        if merged and span.start_s <= merged[-1].end_s:
            first = merged.pop()
            longer = max(first, span, key=lambda span: span.end_s - span.start_s)
            span = replace(longer, start_s=first.start_s, end_s=max(first.end_s, span.end_s))
        merged.append(span)
    return tuple(merged)
