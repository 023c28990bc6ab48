"""`steadytrace live`: cleans rows or an LSL stream as they come, and shows how it goes."""

import csv
import math
import sys
from argparse import Namespace
from collections import deque
from contextlib import ExitStack
from itertools import pairwise
from statistics import median
from typing import Any, TextIO

from steadytrace.cli import console
from steadytrace.live.lsl import LslPort
from steadytrace.live.parts import beats_of
from steadytrace.live.ports import relay
from steadytrace.live.rows import RowPort
from steadytrace.live.stream import Stream
from steadytrace.outcome import Cleaned, Span
from steadytrace.recordings import options
from steadytrace.registry import get_method

_RATE_BEATS = 6  # the heart rate is that of so many
_STALE_S = 3.0  # with no beat for so long, no rate is shown


def run(arguments: Namespace) -> None:
    method = get_method(arguments.method)
    options.check_reference(method, bool(arguments.reference))
    given = options.settings(arguments.set)
    live_only = {key: given.pop(key) for key in ("reference_rms",) if key in given}
    parameters = options.parameters(method, given, arguments.mains) | live_only
    if method.takes_unreadable:
        parameters["unreadable"] = arguments.unreadable
    parameters.setdefault("kind", None if arguments.kind == "find" else arguments.kind)

    with ExitStack() as stack:
        port = _open(arguments)
        fs = arguments.fs or getattr(port, "fs", None)
        if not fs:
            raise ValueError("the source states no sampling rate; give it, as in --fs 360")
        stream = Stream(fs, method.name, arguments.delay, **parameters)
        layout = port.layout(fs)
        chosen, sensors = options.choose_channels(layout, arguments.channel, arguments.reference)
        file = arguments.beats and stack.enter_context(
            arguments.beats.open("x", encoding="utf-8", newline="")
        )
        monitor = _Monitor([layout.channels[k] for k in chosen], fs, file)
        stack.callback(_finish, port, monitor)
        relay(port, stream, chosen, sensors, monitor.watch)


def _open(arguments: Namespace) -> RowPort | LslPort:
    if arguments.beats and arguments.beats.exists():
        raise ValueError(f"{arguments.beats} exists already; choose another name")
    if not arguments.lsl:
        source: Any = sys.stdin.buffer
        return RowPort(source, sys.stdout, console.notice)
    try:
        return LslPort(arguments.lsl)
    except (ImportError, RuntimeError) as error:  # pylsl is missing, or cannot load its library
        raise ValueError(str(error)) from None


def _finish(port: RowPort | LslPort, monitor: "_Monitor") -> None:
    monitor.show("")
    if isinstance(port, LslPort):
        if port.is_lost:
            console.notice("the LSL stream was lost, and what was held has been sent")
        port.close()
    elif port.bad_rows:
        console.notice(f"{console.counted(port.bad_rows, 'row')} could not be read")


class _Monitor:
    """Tells of notes and marks, writes the beats, and keeps a line of status on a terminal."""

    def __init__(self, names: list[str], fs: float, file: TextIO | None) -> None:
        self._names, self._fs, self._file = names, fs, file
        self._beats_s = [deque[float](maxlen=_RATE_BEATS) for _ in names]
        self._last_spans: dict[int, Span] = {}
        self._samples = self._width = 0
        self._write([("channel", "time_s", "label")])

    def watch(self, part: Cleaned) -> None:
        self._samples += len(part.signal)
        lines = [*part.notes, *part.notices]
        for span in part.spans:
            last = self._last_spans.get(span.channel)
            if not last or (last.end_s, last.code) != (span.start_s, span.code):
                lines.append(
                    f"{self._names[span.channel]}: from {span.start_s:.1f} s, {span.reason}"
                )
            self._last_spans[span.channel] = span
        for line in lines:
            self.show("")
            console.notice(line)
        beats = beats_of(part)
        for time_s, channel, _ in beats:
            self._beats_s[channel].append(time_s)
        self._write([(self._names[k], f"{time_s:.4f}", label) for time_s, k, label in beats])
        if part.quality is not None and len(part.quality):
            states = map(self._state, self._names, self._beats_s, part.quality[-1])
            self.show(f"{self._samples / self._fs:.0f} s   " + "   ".join(states))

    def show(self, status: str) -> None:
        """Replace the line of status, if there is a terminal to show it."""
        if sys.stderr.isatty() and (status or self._width):
            print(status.ljust(self._width), end="\r", file=sys.stderr, flush=True)
            self._width = len(status)

    def _state(self, name: str, beats_s: deque[float], quality: float) -> str:
        name = "".join(filter(str.isprintable, name))
        if math.isnan(quality):
            return f"{name}: looking for the heart"
        rate = "no beat"
        if len(beats_s) > 1 and self._samples / self._fs - beats_s[-1] < _STALE_S:
            rate = f"{60 / median(b - a for a, b in pairwise(beats_s)):.0f} bpm"
        return f"{name}: {rate}, quality {quality:.2f}"

    def _write(self, rows: list[tuple[str, str, str]]) -> None:
        if self._file and rows:
            csv.writer(self._file, lineterminator="\n").writerows(rows)
            self._file.flush()
