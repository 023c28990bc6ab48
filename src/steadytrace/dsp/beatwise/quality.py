"""Scores each second of the output from 0 to 1."""

from collections.abc import Iterable

import numpy as np

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.beatwise.readings import READING_HZ, Readings
from steadytrace.outcome import Span

# The error that is expected in the output, as shares of the power that was removed and of the power
# that was kept unpredicted. The first is a gain of 12 dB; the second may be heart or artefact.
_LEFT_OF_REMOVED, _WRONG_OF_KEPT = 0.06, 0.5
_EVEN_ERROR = 0.3  # of the heart's power, or 5 dB below it, gives a quality of 0.5
_IN_SPAN = 0.25  # the most quality of a second that is mostly marked


def score_seconds(
    readings: Readings,
    spans: Iterable[Span],
    gaps: Mask | None,
    length: int,
    fs: float,
    scale: float,
) -> Floats:
    """Score each started second by the error that the readings lead one to expect in it.

    The score ranks seconds; it is not a calibrated probability.

    Args:
        readings: Those of the whole recording, in the time of an adult's heart.
        spans: The marked spans, in true time.
        gaps: Which samples are missing, or None.
        length: The number of samples.
        fs: The true sampling rate in Hz.
        scale: The heart's `time_scale`.

    Returns:
        From 0 to 1 for each second. It falls with the share that is marked or missing.
    """
    edges = np.append(np.ceil(np.arange(0, length / fs) * fs), length)
    edges_s = edges / fs
    error = _LEFT_OF_REMOVED * readings.removed_power + _WRONG_OF_KEPT * readings.kept_power
    even = _EVEN_ERROR * readings.heart_power
    by_tick = np.divide(even, even + error, out=np.zeros(len(even)), where=even > 0)
    tick_edges_s = np.arange(len(by_tick) + 1) / READING_HZ / scale
    quality = _means(edges_s, tick_edges_s, by_tick)

    span_edges_s = np.ravel([(span.start_s, span.end_s) for span in spans])
    if len(span_edges_s):
        marked = _means(edges_s, span_edges_s, np.arange(1.0, len(span_edges_s)) % 2)
        quality = np.minimum(quality, np.interp(marked, [0, 0.5], [1, _IN_SPAN]))
    if gaps is not None:
        starts = np.minimum(edges[:-1].astype(int), length - 1)
        quality *= 1 - np.add.reduceat(gaps, starts, dtype=np.int64) / np.maximum(np.diff(edges), 1)
    return np.clip(quality, 0, 1)


def _means(edges_s: Floats, step_edges_s: Floats, steps: Floats) -> Floats:
    """The mean between each two edges of a step function, which is zero beyond its own edges."""
    area = np.append(0, np.cumsum(steps * np.diff(step_edges_s)))
    return np.diff(np.interp(edges_s, step_edges_s, area)) / np.maximum(np.diff(edges_s), 1e-9)
