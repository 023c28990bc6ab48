"""Reads a Lab Streaming Layer stream, and publishes it cleaned, with its beats and its marks."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.extras import from_extra
from steadytrace.io.recording import Recording
from steadytrace.live.parts import beats_of
from steadytrace.live.ports import layout_of
from steadytrace.outcome import Cleaned

FIND_S = 10.0
_POLL_S = 0.02  # a pull cannot be interrupted, so it is kept short
_STAMPS_KEPT_S = 5.0  # of samples that have been sent, for a beat that comes after its sample
_LINGER_S = 0.5  # an outlet that closes drops what it has not yet sent


class LslPort:
    """Publishes NAME-clean, NAME-beats and NAME-marks, with the time stamps of the stream NAME.

    The stamps are moved to this computer's clock, as LSL expects of an outlet.
    """

    def __init__(self, name: str) -> None:
        with from_extra("live"):
            import pylsl
        self._lsl, self._name = pylsl, name
        if "'" in name:
            raise ValueError(f"LSL cannot look for a name with an apostrophe; rename {name!r}")
        found = pylsl.resolve_byprop("name", name, timeout=FIND_S)
        if not found:
            raise ValueError(
                f"no LSL stream named {name!r} was found in {FIND_S:g} s; start its program first"
            )
        self.fs = found[0].nominal_srate()
        if found[0].channel_format() == pylsl.cf_string:
            raise ValueError(f"the LSL stream {name!r} holds text; name the one with the samples")
        self._source = found[0]
        self._inlet = pylsl.StreamInlet(
            found[0], recover=False, processing_flags=pylsl.proc_clocksync
        )
        self._stamps = np.empty(0)
        self._first = self._sent = 0  # the sample of the first stamp, and the first not sent
        self.is_lost = False

    def layout(self, fs: float) -> Recording:
        """Describe the stream's channels."""
        try:
            info = self._inlet.info(FIND_S)
        except RuntimeError:  # pylsl's own errors, for a time-out and for a lost source
            raise ValueError(f"the LSL stream {self._name!r} does not answer; restart it") from None
        self.fs, count = fs, info.channel_count()
        self._labels, self._units = [], []
        channel = info.desc().child("channels").child("channel")
        for k in range(count):
            self._labels.append(channel.child_value("label") or f"channel {k}")
            self._units.append(channel.child_value("unit"))
            channel = channel if channel.empty() else channel.next_sibling()
        return layout_of(self._labels, np.zeros(count), fs)

    def begin(self, chosen: Sequence[int], sensors: Sequence[int]) -> None:
        """Open the three outlets."""
        lsl, self._names = self._lsl, [self._labels[k] for k in chosen]

        def outlet(suffix: str, kind: str, fs: float, labels: list[str], units: list[str]) -> Any:
            name, form = f"{self._name}-{suffix}", lsl.cf_double64 if fs else lsl.cf_string
            source = f"steadytrace {self._source.source_id() or self._name} {suffix}"
            info = lsl.StreamInfo(name, kind, len(labels), fs, form, source)
            channels = info.desc().append_child("channels")
            for label, unit in zip(labels, units, strict=True):
                entry = channels.append_child("channel")
                entry.append_child_value("label", label).append_child_value("unit", unit)
            return lsl.StreamOutlet(info)

        units = [self._units[k] for k in chosen]
        self._clean = outlet("clean", self._source.type(), self.fs, self._names, units)
        self._beats = outlet("beats", "Markers", 0, ["label", "channel"], ["", ""])
        self._marks = outlet("marks", "Markers", 0, ["code", "channel"], ["", ""])

    def read(self) -> Floats | None:
        """Return the rows that have come, or None if the source is lost."""
        try:
            rows, stamps = self._inlet.pull_chunk(_POLL_S, max(round(self.fs), 1))
        except self._lsl.util.LostError:
            self.is_lost = True
            return None
        self._stamps = np.append(self._stamps, stamps)
        return np.array(rows, float).reshape(len(stamps), len(self._labels))

    def write(self, part: Cleaned) -> None:
        """Publish the samples, each beat, and each marked span at its start."""
        start = self._sent - self._first
        if length := len(part.signal):
            self._clean.push_chunk(part.signal, self._stamps[start : start + length].tolist())
        for time_s, channel, label in beats_of(part):
            self._beats.push_sample([label, self._names[channel]], self._stamp(time_s))
        for span in part.spans:
            self._marks.push_sample(
                [span.code, self._names[span.channel]], self._stamp(span.start_s)
            )
        self._sent += length
        old = max(start + length - round(_STAMPS_KEPT_S * self.fs), 0)
        self._stamps, self._first = self._stamps[old:], self._first + old

    def close(self) -> None:
        """Give the last samples time to leave."""
        time.sleep(_LINGER_S)

    def _stamp(self, time_s: float) -> float:
        place = time_s * self.fs - self._first
        return float(np.interp(place, np.arange(len(self._stamps)), self._stamps))
