"""Streams a method that works on blocks, by running it again and again on the last few seconds."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.gaps import bridged
from steadytrace.live.parts import Chunk, end_to_end, nothing
from steadytrace.outcome import Cleaned

LONGEST_DELAY_S = 2.0  # more is not used, as it gains next to nothing
_LONGEST_HOP_S = 0.5
_FADE_S = 0.08  # from the last hop's answer to this one's, so that the joint is no step


@dataclass(frozen=True)
class Hop:
    """One turn of work. Samples are counted from the start of the stream.

    Attributes:
        recent: The latest input.
        start: The first sample that is not yet final.
        stop: The first that will still not be, after this hop.
        now: The number of samples that have come in.
    """

    recent: Chunk
    start: int
    stop: int
    now: int

    def last(self, length: int, samples: Floats | None = None) -> Floats:
        """Return the end of the input, or of samples that end with it, with the gaps bridged."""
        samples = (self.recent.samples if samples is None else samples)[-length:]
        gaps = self.recent.gaps[-len(samples) :]
        return bridged(samples, gaps) if gaps.any() and not gaps.all() else samples

    def open_part(self, samples: Floats) -> Floats:
        """Return the part from `start` on of samples that end now."""
        return samples[len(samples) - (self.now - self.start) :]


class Worker(Protocol):
    """Cleans the end of a stream. It needs the last `keep` samples."""

    keep: int
    pace: float

    def work(self, hop: Hop) -> Cleaned:
        """Return the samples from `hop.start` to now, and what was found before `hop.stop`."""


class Hopper:
    """Gives a worker its turns at fixed points of the stream, so that chunks make no difference.

    Half of the delay is spent waiting for the next turn, and the other half lets the worker see
    past the samples that it makes final.
    """

    def __init__(self, worker: Worker, fs: float, delay: int) -> None:
        self._worker, self._fs, self._delay = worker, fs, delay
        self._chunks: list[Chunk] = []
        self._seen = self._done = 0
        self._next = self._plan()[0]
        self._draft = np.empty(0)  # the last answer for the samples that are not final

    def push(self, chunk: Chunk) -> Cleaned:
        """Take the next samples, and return those that are now final."""
        parts = []
        while len(chunk):
            piece, chunk = chunk[: self._next - self._seen], chunk[self._next - self._seen :]
            self._chunks.append(piece)
            self._seen += len(piece)
            if self._seen == self._next:
                parts.append(self._turn(max(self._seen - self._plan()[1], self._done)))
                # The worker may have found another pace, so the next turn is planned afresh.
                self._next = self._seen + self._plan()[0]
        return end_to_end(parts)

    def flush(self) -> Cleaned:
        """Return the rest."""
        return self._turn(self._seen) if self._seen > self._done else nothing()

    def _plan(self) -> tuple[int, int]:
        """The samples from one turn to the next, and those that a turn leaves open."""
        adult_fs = self._fs / self._worker.pace
        delay = min(self._delay, int(LONGEST_DELAY_S * adult_fs))
        hop = max(min(delay // 2, int(_LONGEST_HOP_S * adult_fs)), 1)
        return hop, delay - hop

    def _turn(self, stop: int) -> Cleaned:
        recent = Chunk.joined(self._chunks)[-self._worker.keep :]
        self._chunks = [recent]
        if stop == self._done:
            return nothing()
        part = self._worker.work(Hop(recent, self._done, stop, self._seen))
        signal, final = part.signal.copy(), stop - self._done
        fade = min(round(_FADE_S * self._fs / self._worker.pace), len(self._draft), final)
        signal[:fade] += (self._draft[:fade] - signal[:fade]) * np.linspace(1, 0, fade + 2)[1:-1]
        self._draft, self._done = signal[final:], stop
        return replace(part, signal=signal[:final])


class Timer:
    """Says when a slow task is due: soon at first, and then ever less often, up to a period."""

    def __init__(self, first: float, period: float) -> None:
        self._next, self._period, self._start = first, period, 0

    def restart(self, start: int) -> None:
        """Go on as if the stream had started at this sample."""
        self._next = self._start = start

    def is_due(self, now: int) -> bool:
        """Whether the task is due at this sample. If so, it counts as done."""
        if now < self._next:
            return False
        self._next = now + min((now - self._start) / 2, self._period)
        return True
