"""The papers' fixed filters, with their state kept from chunk to chunk."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import signal as sps

from steadytrace.arrays import Floats
from steadytrace.dsp.filters import butterworth
from steadytrace.dsp.mains import find_in_block
from steadytrace.live.hum import SEARCH_EVERY_S, SEARCH_S
from steadytrace.live.parts import Chunk, Cleaner, end_to_end, nothing
from steadytrace.methods.notch import PAPER_HZ
from steadytrace.outcome import Cleaned


class Centred:
    """A filter that sees `half` samples to each side. The ends are mirrored, as they are offline.

    `valid` turns samples into those of their outputs that have `half` samples on both sides.
    """

    def __init__(self, half: int, valid: Callable[[Floats], Floats]) -> None:
        self._half, self._valid = half, valid
        self._held = np.empty(0)
        self._level: float | None = None
        self._is_started = False

    def push(self, chunk: Chunk) -> Cleaned:
        """Take the next samples, and return those that are now final."""
        # These filters pass no level, or next to none, and a large one would cost precision.
        self._level = chunk.samples[0] if self._level is None else self._level
        self._held = np.append(self._held, chunk.samples - self._level)
        if not self._is_started and len(self._held) >= self._half:
            self._held = np.pad(self._held, (self._half, 0), "symmetric")
            self._is_started = True
        if len(self._held) <= 2 * self._half:
            return nothing()
        samples, self._held = self._held, self._held[-2 * self._half :]
        return Cleaned(self._valid(samples))

    def flush(self) -> Cleaned:
        """Return the rest."""
        if not len(self._held):
            return nothing()
        edges = (0 if self._is_started else self._half, self._half)
        return Cleaned(self._valid(np.pad(self._held, edges, "symmetric")))


class TwoWay:
    """A recursive filter that runs forward, and then backward over the `delay` samples ahead.

    With no delay it is the causal filter, and with a long one it is the zero-phase filter.
    """

    def __init__(self, sections: Floats, delay: int) -> None:
        self._delay = delay
        self._state: Floats | None = None
        self._held = np.empty(0)
        self.retune(sections)

    def retune(self, sections: Floats) -> None:
        """Go on with another filter of the same order."""
        self._sections = sections
        response = sps.sosfilt(sections, sps.unit_impulse(self._delay + 1))
        self._backward = response if self._delay else np.ones(1)

    def push(self, chunk: Chunk) -> Cleaned:
        """Take the next samples, and return those that are now final."""
        if self._state is None:
            self._state = sps.sosfilt_zi(self._sections) * chunk.samples[0]
        forward, self._state = sps.sosfilt(self._sections, chunk.samples, zi=self._state)
        self._held = np.append(self._held, forward)
        if len(self._held) <= self._delay:
            return nothing()
        forward, self._held = self._held, self._held[len(self._held) - self._delay :]
        return Cleaned(np.correlate(forward, self._backward))

    def flush(self) -> Cleaned:
        """Return the rest."""
        if not len(self._held):
            return nothing()
        return Cleaned(np.correlate(np.pad(self._held, (0, self._delay), "edge"), self._backward))


class Notch:
    """`notch`. If it is not told the mains frequency, it takes the paper's until it finds one."""

    def __init__(
        self, fs: float, delay: int, mains_hz: float | None, width_hz: float, order: int
    ) -> None:
        self._fs, self._width_hz, self._order = fs, width_hz, order
        self._filter = TwoWay(self._sections(mains_hz or PAPER_HZ), delay)
        self._is_seeking = mains_hz is None
        self._past, self._seen = np.empty(0), 0
        self._level: float | None = None

    def push(self, chunk: Chunk) -> Cleaned:
        """Take the next samples, and return those that are now final."""
        # A backward pass that is cut short does not pass a level exactly, so that goes around it.
        self._level = chunk.samples[0] if self._level is None else self._level
        every, parts = round(SEARCH_EVERY_S * self._fs), []
        for piece in chunk.cut_at(self._seen, every):
            parts.append(self._filter.push(replace(piece, samples=piece.samples - self._level)))
            self._seen += len(piece)
            if self._is_seeking:
                self._past = np.append(self._past, piece.samples)[-round(SEARCH_S * self._fs) :]
                parts += [self._seek()] if self._seen % every == 0 else []
        return self._with_level(end_to_end(parts))

    def flush(self) -> Cleaned:
        """Return the rest."""
        return self._with_level(self._filter.flush())

    def _with_level(self, part: Cleaned) -> Cleaned:
        return replace(part, signal=part.signal + (self._level or 0.0))

    def _seek(self) -> Cleaned:
        hum = find_in_block(self._past, self._fs, None)
        if hum is None or hum.nominal_hz + self._width_hz / 2 >= self._fs / 2:
            return nothing()
        self._is_seeking = False
        self._filter.retune(self._sections(hum.nominal_hz))
        note = f"found {hum.nominal_hz:g} Hz mains at {self._seen / self._fs:.0f} s, and notched it"
        return Cleaned(np.empty(0), (note,))

    def _sections(self, mains_hz: float) -> Floats:
        band_hz = (mains_hz - self._width_hz / 2, mains_hz + self._width_hz / 2)
        if band_hz[1] >= self._fs / 2:
            raise ValueError(
                f"notch: {band_hz[0]:g}-{band_hz[1]:g} Hz reaches the Nyquist frequency "
                f"({self._fs / 2:g} Hz); check the sampling rate, or use the method mains"
            )
        return butterworth(self._order, band_hz, "bandstop", self._fs)


class Unchanged:
    """Hands the samples on as they are."""

    def push(self, chunk: Chunk) -> Cleaned:
        """Return the samples."""
        return Cleaned(chunk.samples)

    def flush(self) -> Cleaned:
        """Return nothing, as nothing is held."""
        return nothing()


class ThenFiltered:
    """Passes a cleaner's samples through a filter that has no delay, if any, and names the kind."""

    def __init__(self, first: Cleaner, sections: Floats | None, kind: str) -> None:
        self._first, self._kind = first, kind
        self._second = Unchanged() if sections is None else TwoWay(sections, 0)

    def push(self, chunk: Chunk) -> Cleaned:
        """Take the next samples, and return those that are now final."""
        return self._filtered(self._first.push(chunk))

    def flush(self) -> Cleaned:
        """Return the rest."""
        return self._filtered(self._first.flush())

    def _filtered(self, part: Cleaned) -> Cleaned:
        if length := len(part.signal):
            chunk = Chunk(part.signal, np.zeros(length, bool), np.empty((length, 0)))
            part = replace(part, signal=self._second.push(chunk).signal)
        return replace(part, kind=self._kind)
