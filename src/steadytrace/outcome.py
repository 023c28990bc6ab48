"""What cleaning gives back besides the samples."""

from dataclasses import dataclass

from steadytrace.arrays import Floats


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

    `notes` say what was done, `notices` what could not be done as asked.
    """

    signal: Floats
    notes: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    spans: tuple[Span, ...] = ()
