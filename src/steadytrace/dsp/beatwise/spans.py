"""The stretches from which no beat or shape should be read."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.beatwise import rhythm
from steadytrace.dsp.beatwise.bands import Frame
from steadytrace.dsp.beatwise.finding import Beats
from steadytrace.outcome import Span

SUPPRESSED = "artefact hides the beats, and was suppressed"
UNRECOGNISED = "no known beats, and left largely as recorded"
_CLEAR_OF_BEATS_S = 0.15
_LONG_S = 3.0


def find_spans(frame: Frame, beats: Beats, kept: Floats, removed: Floats) -> list[Span]:
    """Holes in the rhythm that are not plainly pauses.

    `kept` and `removed` are the traces that the residual was split into, for a heart of unit power.
    """
    edges_s, is_hole = rhythm.holes(beats.known / frame.model_fs, frame.duration_s)
    spans = []
    for k in np.flatnonzero(is_hole):
        start_s = edges_s[k] + _CLEAR_OF_BEATS_S if k else 0.0
        end_s = edges_s[k + 1] - _CLEAR_OF_BEATS_S * (k + 2 < len(edges_s))
        inside = slice(int(start_s * frame.model_fs), int(end_s * frame.model_fs))
        left, taken = np.var(kept[inside]), np.var(removed[inside])
        if beats.blind[inside].any() or (end_s - start_s > _LONG_S and left > 0.25):
            spans.append(
                Span(float(start_s), float(end_s), SUPPRESSED if taken > 4 * left else UNRECOGNISED)
            )
    return spans


def outside_gaps(spans: Iterable[Span], gaps: Mask, fs: float) -> list[Span]:
    """Without the spans that are mostly gap: the output already says that nothing is known there."""
    return [s for s in spans if gaps[int(s.start_s * fs) : int(s.end_s * fs) + 1].mean() < 0.5]


def merge(spans: Iterable[Span]) -> tuple[Span, ...]:
    """In order, with overlapping spans joined under the reason of the longer."""
    merged: list[Span] = []
    for span in sorted(spans, key=lambda span: span.start_s):
        if merged and span.start_s <= merged[-1].end_s:
            first = merged.pop()
            longer = max(first, span, key=lambda span: span.end_s - span.start_s)
            span = replace(longer, start_s=first.start_s, end_s=max(first.end_s, span.end_s))
        merged.append(span)
    return tuple(merged)
