"""What cleaning gives back besides the samples."""

from dataclasses import dataclass

from steadytrace.arrays import Floats, Ints

# What a marked span may hold: what could be a heart, the recording less wander and hum, or NaN.
UNREADABLE = ("suppress", "keep", "gap")


class Notice(UserWarning):
    """Something a user must know about a result, such as a skipped band or a lost span."""


class DivergenceError(ValueError):
    """A method ran away on this input, so there is no result."""


@dataclass(frozen=True)
class Span:
    """A stretch that a method could not recover. Do not read beats or shapes from it."""

    start_s: float
    end_s: float
    reason: str
    channel: int = 0


@dataclass(frozen=True)
class Cleaned:
    """Cleaned samples with the method's account of them.

    Attributes:
        signal: The cleaned samples, in the shape of the input.
        notes: What was done.
        notices: What could not be done as asked.
        spans: The stretches that are marked as unreadable.
        beats: The sample of each R peak, rising, or None from a method that finds no beats.
            Channels that were cleaned apart give a tuple, with an entry for each.
        quality: How far to trust the output, from 0 to 1, for each started second; None from a
            method that cannot say. For several channels it is seconds × channels, with NaN in the
            column of a channel that has none.
    """

    signal: Floats
    notes: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    spans: tuple[Span, ...] = ()
    beats: Ints | tuple[Ints | None, ...] | None = None
    quality: Floats | None = None
