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
    """The numeric columns of a file, without its time columns and with nothing on the patient."""

    signals: Floats  # samples × channels, NaN at gaps
    fs: float
    channels: list[str]
    units: list[str]  # "" where the file gives none
    fs_source: str  # a phrase such as "the header"
    roles: list[Role]
    file_columns: list[int]  # each channel's column in the file, from 0: the number users give
    notices: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    events: tuple[Event, ...] = field(default=(), repr=False)  # of EDF+ and Biopac files
    annotations: tuple[Annotations, ...] = field(default=(), repr=False)  # of a WFDB record
    start: Start = field(default=NO_START, repr=False)
    storage: tuple[Storage, ...] = field(default=(), repr=False)  # for each channel, or empty

    def index(self, key: int | str) -> int:
        """The position in `signals` of a channel given by its name or its column in the file.

        A number counts the file's columns from 0, time and text columns included, as
        `file_columns` does. A name matches whatever its case, spaces or unit suffix. A string of
        digits is a name if a channel has that name, and a number otherwise.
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
        """The channels to clean when none is named.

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
    """The file gives no sampling rate, or several. `recording` is what was read, with fs NaN."""

    def __init__(self, message: str, recording: Recording) -> None:
        super().__init__(message)
        self.recording = recording

    def __reduce__(self) -> tuple[type, tuple[str, Recording]]:
        return type(self), (str(self), self.recording)  # lets it cross a process pool
