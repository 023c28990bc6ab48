"""One channel of a stream: fills its gaps for the cleaner, and puts them back into the output."""

import math
from dataclasses import replace

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.live.parts import Chunk, Cleaner, end_to_end, nothing
from steadytrace.outcome import Cleaned


class Channel:
    """Holds a cleaner's output until all the channels of the stream have got as far.

    Args:
        cleaner: The channel's own.
        fs: The sampling rate in Hz.
        blanks_marks: Whether marked samples become NaN.
        keeps_time: Whether the cleaner gives times or bridges gaps itself, and so must be shown
            even those at the very start. Any other starts at the first sample that is there.
    """

    def __init__(self, cleaner: Cleaner, fs: float, blanks_marks: bool, keeps_time: bool) -> None:
        self._cleaner, self._fs = cleaner, fs
        self._blanks_marks, self._is_started = blanks_marks, keeps_time
        self._last: Floats | float = 0.0  # the signal's and the reference's
        self._gaps = np.empty(0, bool)  # of the samples that the cleaner holds
        self._cleaned = 0
        self.ready = nothing()

    def push(self, samples: Floats, sensors: Floats) -> None:
        """Clean the next samples, with their rows of the reference, into `ready`."""
        gaps = np.isnan(samples)
        rows = np.column_stack([samples, sensors])
        rows[gaps] = np.nan  # held alike, signal and reference keep their relation
        self._gaps = np.append(self._gaps, gaps)
        if not self._is_started:
            is_whole = ~np.isnan(rows).any(axis=1)
            skipped = int(is_whole.argmax()) if is_whole.any() else len(rows)
            self._add(Cleaned(np.full(skipped, np.nan)))
            rows, gaps, self._is_started = rows[skipped:], gaps[skipped:], skipped < len(rows)
        if len(rows):
            rows = self._held(rows)
            self._add(self._cleaner.push(Chunk(rows[:, 0].copy(), gaps, rows[:, 1:])))

    def flush(self) -> None:
        """Clean the rest into `ready`."""
        self._add(self._cleaner.flush())

    def take(self, length: int, seconds: int) -> Cleaned:
        """Hand over so many samples and qualities, with all else that is ready."""
        part, quality = self.ready, self.ready.quality
        rest = None if quality is None else quality[seconds:]
        self.ready = Cleaned(part.signal[length:], quality=rest, kind=part.kind)
        if part.beats is not None:
            none = np.empty(0, np.int64), np.empty(0), np.empty(0, "U1")
            self.ready = replace(
                self.ready, beats=none[0], beat_times_s=none[1], beat_labels=none[2]
            )
        quality = None if quality is None else quality[:seconds]
        return replace(part, signal=part.signal[:length], quality=quality)

    def _held(self, rows: Floats) -> Floats:
        """The rows with each missing value replaced by the last one that was there."""
        if np.isnan(rows).any():
            rows = np.vstack([np.broadcast_to(self._last, rows.shape[1]), rows])
            latest = np.where(np.isnan(rows), 0, np.arange(len(rows))[:, None])
            rows = np.take_along_axis(rows, np.maximum.accumulate(latest), axis=0)[1:]
        self._last = rows[-1].copy()
        return rows

    def _add(self, part: Cleaned) -> None:
        length = len(part.signal)
        signal = np.where(self._gaps[:length], math.nan, part.signal)
        for span in part.spans if self._blanks_marks else ():
            start, stop = (round(s * self._fs) - self._cleaned for s in (span.start_s, span.end_s))
            signal[start:stop] = np.nan
        self._gaps, self._cleaned = self._gaps[length:], self._cleaned + length
        self.ready = end_to_end([self.ready, replace(part, signal=signal)])
