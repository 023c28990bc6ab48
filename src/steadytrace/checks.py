"""Checks of parameters. Each returns the value or raises a ValueError that says what is valid."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def positive(name: str, value: Any, most: float = math.inf) -> float:
    if not _is_number(value) or not 0 < value <= most:
        limit = f" and at most {most:g}" if most < math.inf else ""
        raise ValueError(f"{name} must be a number above 0{limit}, not {value!r}")
    return float(value)


def not_negative(name: str, value: Any) -> float:
    if not _is_number(value) or value < 0:
        raise ValueError(f"{name} must be a number of 0 or more, not {value!r}")
    return float(value)


def whole(name: str, value: Any, least: int = 1, most: float = math.inf) -> int:
    if not _is_number(value) or value != int(value) or not least <= value <= most:
        span = f"from {least} to {most:g}" if most < math.inf else f"of {least} or more"
        raise ValueError(f"{name} must be a whole number {span}, not {value!r}")
    return int(value)


def flag(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise ValueError(f"{name} must be true or false, not {value!r}")
    return bool(value)


def one_of(name: str, value: Any, valid: Sequence[str]) -> str:
    if value not in valid:
        raise ValueError(f"{name} must be one of {', '.join(valid)}, not {value!r}")
    return str(value)


def below_nyquist(name: str, value: Any, fs: float) -> float:
    frequency_hz = positive(name, value)
    if frequency_hz >= fs / 2:
        raise ValueError(
            f"{name}={frequency_hz:g} Hz is not below the Nyquist frequency ({fs / 2:g} Hz); "
            "lower it, or check the sampling rate"
        )
    return frequency_hz
