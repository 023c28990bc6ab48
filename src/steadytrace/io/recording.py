"""What reading a file gives."""

import re
from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path
from typing import Literal

from steadytrace.arrays import Floats
from steadytrace.io.carried import NO_START, Annotations, Event, Start, Storage
from steadytrace.io.labels import folded, split_unit

Role = Literal["signal", "counter", "clock", "digital", "auxiliary", "constant", "empty"]

_MOST_LISTED = 30


@dataclass(frozen=True, eq=False)
class Recording:
    """The channels that `read` found in a file. It holds no field that describes the patient.

    Attributes:
        signals: The samples × channels, as float64, with NaN where a sample is missing. Time
            columns and text columns are not channels.
        fs: The sampling rate in Hz.
        channels: The name of each channel.
        units: The unit of each channel, or "" where the file gives none.
        fs_source: Where the rate came from, in a phrase such as "the header".
        roles: Whether each channel is a "signal", or else a "counter", a "clock", "digital",
            "auxiliary", "constant" or "empty".
        file_columns: Each channel's column in the file, counted from 0.
        notices: A sentence for everything that was skipped, inferred or filled in.
        files: Every file that was read.
        events: The annotations, markers or comments that have a time, each with its `onset_s`
            from the first sample, its `duration_s` or None, and its `text`.
        annotations: The annotation files of a WFDB record.
        start: The `date` and `time` at which the recording began, where the file gives them,
            and `origin_s`, the time of the first sample on the file's own axis.
        storage: Each channel's own rate and calibration, where the format has them.
        has_header_notes: Whether the header has comments or a patient field, which are not read.
    """

    signals: Floats
    fs: float
    channels: list[str]
    units: list[str]
    fs_source: str
    roles: list[Role]
    file_columns: list[int]
    notices: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    events: tuple[Event, ...] = field(default=(), repr=False)
    annotations: tuple[Annotations, ...] = field(default=(), repr=False)
    start: Start = field(default=NO_START, repr=False)
    storage: tuple[Storage, ...] = field(default=(), repr=False)  # for each channel, or empty
    has_header_notes: bool = field(default=False, repr=False)

    def index(self, key: int | str) -> int:
        """Return the position in `signals` of a channel.

        Args:
            key: The channel's whole name, in any case and with or without its unit. Or its
                column in the file, counted from 0 with time and text columns included. A string
                of digits is a name if a channel has that name, and a number otherwise.

        Raises:
            ValueError: No channel matches, or several do. The message lists them.
        """
        if isinstance(key, str):
            matches = self._named(key.strip())
            if len(matches) > 1:
                raise ValueError(f"{key!r} matches several channels: {self._listing(matches)}")
            if matches:
                return matches[0]
            if key.strip().isdecimal():
                key = int(key)
        if isinstance(key, Integral) and not isinstance(key, bool) and key in self.file_columns:
            return self.file_columns.index(int(key))
        valid = self._listing(list(range(len(self.channels))))
        raise ValueError(f"there is no channel {key!r}; give a column number or a name: {valid}")

    def signal_indices(self) -> list[int]:
        """Return the positions of the channels to clean when none is named.

        These are the signals. A file without any falls back on its auxiliary channels, then on
        flat or two-level ones, and so on, because they are all that its user can mean.
        """
        for role in ("signal", "auxiliary", "constant", "digital", "counter", "clock", "empty"):
            if found := [i for i, own in enumerate(self.roles) if own == role]:
                return found
        return []

    def _named(self, key: str) -> list[int]:
        """The channels that match at the strictest level at which any does."""
        stems = [re.sub(r" #\d+$", "", own) for own in self.channels]  # of repeated names
        pairs = list(zip(stems, self.units, strict=True))
        name, unit = split_unit(key)
        levels = (
            [key == own for own in self.channels],
            [folded(key) == folded(own) for own in self.channels],
            [folded(key) == folded(stem) for stem in stems],
            [(folded(name), folded(unit)) == (folded(n), folded(u)) for n, u in pairs],
            [folded(key) == folded(n + u) for n, u in pairs],
            [folded(name) == folded(stem) for stem in stems],
            [folded(key) == folded(stem.partition("(")[0]) for stem in stems],
        )
        return next(([i for i, hit in enumerate(hits) if hit] for hits in levels if any(hits)), [])

    def _listing(self, indices: list[int]) -> str:
        shown = [f"{self.file_columns[i]} {self.channels[i]!r}" for i in indices[:_MOST_LISTED]]
        hidden = len(indices) - len(shown)
        return ", ".join(shown) + (f" and {hidden} more" if hidden else "")


class UnknownRateError(ValueError):
    """The file gives no sampling rate, or several that disagree. Pass `fs` to `read`.

    Attributes:
        recording: What was read, with NaN as its `fs`.
    """

    def __init__(self, message: str, recording: Recording) -> None:
        super().__init__(message)
        self.recording = recording

    def __reduce__(self) -> tuple[type, tuple[str, Recording]]:
        return type(self), (str(self), self.recording)  # lets it cross a process pool
