"""What every writer is given, and the sums that they share."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats

_BLOCK_VALUES = 1 << 18
_SPELLED = str.maketrans({"µ": "u", "μ": "u", "Ω": "Ohm", "°": "deg", "²": "^2", "ß": "ss"})


@dataclass(frozen=True)
class Traces:
    signals: Floats  # samples × channels, NaN at gaps
    fs: float
    channels: list[str]
    units: list[str]

    def blocks(self) -> Iterator[slice]:
        """Rows in pieces, so that writing a day needs no copy of it."""
        length, width = self.signals.shape
        step = max(_BLOCK_VALUES // width, 1)
        return (slice(start, min(start + step, length)) for start in range(0, length, step))


@dataclass(frozen=True)
class Extent:
    low: float
    high: float
    spread: float  # of the middle 90%, which a spike does not widen

    @property
    def magnitude(self) -> float:
        return max(abs(self.low), abs(self.high))


def extent(samples: Floats) -> Extent:
    low, high = float(np.fmin.reduce(samples)), float(np.fmax.reduce(samples))
    if np.isnan(low):
        return Extent(0.0, 0.0, 0.0)
    some = samples[:: len(samples) // 100_000 + 1]
    some = some[~np.isnan(some)]
    spread = float(np.ptp(np.percentile(some, [5, 95]))) if some.size else 0.0
    return Extent(low, high, spread or high - low)


def in_ascii(text: str) -> str:
    """As the headers of WFDB and EDF need it: µV becomes uV, and é becomes e."""
    letters = unicodedata.normalize("NFKD", " ".join(text.split()).translate(_SPELLED))
    kept = (letter for letter in letters if not unicodedata.combining(letter))
    return "".join(letter if " " <= letter <= "~" else "_" for letter in kept)


def ascii_names(channels: list[str], width: int) -> list[str]:
    """Names in ASCII, at most `width` long and still distinct."""
    names: list[str] = []
    for channel in channels:
        name = stem = in_ascii(channel)[:width].strip() or "signal"
        copy = 1
        while name in names:
            copy += 1
            name = f"{stem[: width - len(str(copy)) - 1]}_{copy}"
        names.append(name)
    return names


def respellings(format_name: str, asked: list[str], written: list[str]) -> list[str]:
    """A notice for each name or unit that the format could not hold. uV for µV needs none."""
    return [
        f"{format_name} cannot hold {old!r}, so it is written as {new!r}"
        for old, new in dict(zip(asked, written, strict=True)).items()
        if old and old.replace("µ", "u").replace("μ", "u") != new
    ]
