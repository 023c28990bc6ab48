"""The methods that follow mains hum: `mains`, which `auto` also starts with, and `plim`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp import mains
from steadytrace.dsp.mains_tracking import track_hum
from steadytrace.live.hops import LONGEST_DELAY_S, Hop, Timer
from steadytrace.methods import plim
from steadytrace.outcome import Cleaned
from steadytrace.registry import get_method

SEARCH_S = 12.0  # hum is sought in so much of the past
SEARCH_EVERY_S = 2.0
_TRACK_S = 4.0
_PLIM_S = {"paper": 4.0, "envelope": 20.0}  # the past that each setting needs


class HumRemover:
    """Seeks hum now and then, and tracks it through the last few seconds at each hop."""

    pace = 1.0

    def __init__(
        self,
        fs: float,
        mains_hz: float | None,
        harmonics: int = 20,
        bandwidth_hz: float | None = None,
    ) -> None:
        self.keep = round(SEARCH_S * fs)
        self._fs, self._mains_hz = fs, mains_hz
        self._harmonics, self._bandwidth_hz = int(harmonics), bandwidth_hz
        self._highest = self._harmonics
        self._timer = Timer(mains.SHORTEST_S * fs, SEARCH_EVERY_S * fs)
        self._hum: mains.Hum | None = None
        self._told_hz: float | None = None

    def work(self, hop: Hop) -> Cleaned:
        """Return the open samples less their hum."""
        part = self.last_seconds(hop)
        return replace(part, signal=hop.open_part(part.signal))

    def last_seconds(self, hop: Hop) -> Cleaned:
        """Return the last few seconds less their hum, with a note if that hum is new."""
        if self._timer.is_due(hop.now):
            self._hum = mains.find_in_block(hop.last(self.keep), self._fs, self._mains_hz)
            self._highest = self._harmonics
        samples, hum = hop.last(round(_TRACK_S * self._fs)), self._hum
        gaps = hop.recent.gaps[-len(samples) :]
        if hum is None or gaps.all() or np.ptp(samples) == 0:
            return Cleaned(samples)
        waveform, lines = track_hum(samples, self._fs, hum, gaps, self._highest, self._bandwidth_hz)
        self._highest = max(lines)  # the higher ones are sought again with the hum
        notes = []
        if hum.nominal_hz != self._told_hz:
            notes.append(
                f"removing {hum.nominal_hz:g} Hz mains hum, from {hop.start / self._fs:.1f} s"
            )
        self._told_hz = hum.nominal_hz
        return Cleaned(samples - waveform, tuple(notes))


class Plim:
    """Runs `plim` on the last few seconds, once it knows the mains frequency."""

    pace = 1.0

    def __init__(self, fs: float, parameters: Mapping[str, Any]) -> None:
        self._fs = fs
        self._parameters = {key: parameters[key] for key in get_method("plim").defaults}
        self._length = round((_PLIM_S[parameters["setting"]] + LONGEST_DELAY_S) * fs)
        self.keep = max(self._length, round(SEARCH_S * fs))
        self._timer = Timer(mains.SHORTEST_S * fs, SEARCH_EVERY_S * fs)
        self._told: set[str] = set()

    def work(self, hop: Hop) -> Cleaned:
        """Return the open samples, cleaned. Each note and notice is given once."""
        if self._parameters["mains_hz"] is None and self._timer.is_due(hop.now):
            hum = mains.find_in_block(hop.last(self.keep), self._fs, None)
            self._parameters["mains_hz"] = hum and hum.nominal_hz
        part = self._cleaned(hop.last(self._length))
        notes, notices = (
            tuple(text for text in texts if text not in self._told)
            for texts in (part.notes, part.notices)
        )
        self._told.update(notes, notices)
        return Cleaned(hop.open_part(part.signal), notes, notices)

    def _cleaned(self, samples: Floats) -> Cleaned:
        if self._parameters["mains_hz"] is None:
            notice = "plim needs mains hum, so the signal is unchanged until some is found"
            return Cleaned(samples, notices=(notice,))
        return plim.clean(samples, self._fs, **self._parameters)
