"""The last steps that every reader shares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from steadytrace.arrays import Floats
from steadytrace.io.labels import distinct, printable
from steadytrace.io.recording import Recording
from steadytrace.io.roles import role_of

RATE_TOLERANCE = 0.01  # wider than a crystal's error, narrower than 250 against 256 Hz


@dataclass(frozen=True)
class Rate:
    """A sampling rate and where it came from, or NaN and why it is unknown."""

    hz: float
    source: str

    @classmethod
    def unknown(cls, reason: str) -> "Rate":
        return cls(math.nan, reason)


def rates_agree(first_hz: float, second_hz: float, uncertainty: float = 0.0) -> bool:
    return math.isclose(first_hz, second_hz, rel_tol=RATE_TOLERANCE + uncertainty)


def simplest(value: float, tolerance: float = 0.0) -> float:
    """The number with the fewest decimals within a relative tolerance: 360 for 359.9997."""
    rounded = (round(float(value), decimals) for decimals in range(12))
    return next((r for r in rounded if abs(r - value) <= max(tolerance, 1e-7) * value), value)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], joint: str = ", ") -> str:
    """The first ten names in quotes, safe to show, and how many more there are."""
    shown = joint.join(repr(printable(name)) for name in names[:10])
    return shown + (f" and {len(names) - 10} more" if names[10:] else "")


def assemble(
    signals: Floats,
    names: Sequence[str],
    units: Sequence[str],
    rate: Rate,
    notices: Sequence[str] = (),
    file_columns: Sequence[int] | None = None,
) -> Recording:
    columns = list(file_columns or range(len(names)))
    return Recording(
        signals=signals,
        fs=float(rate.hz),
        channels=distinct(list(names), columns),
        units=[printable(unit) for unit in units],
        fs_source=rate.source,
        roles=[role_of(*channel) for channel in zip(names, units, signals.T, strict=True)],
        file_columns=columns,
        notices=tuple(notices),
    )
