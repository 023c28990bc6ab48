"""The length of a centred window, from a duration that the user gave."""

from typing import Any

from steadytrace import checks
from steadytrace.dsp.filters import odd_length


def window_length(name: str, duration_s: Any, fs: float) -> int:
    length = odd_length(checks.positive(name, duration_s, most=600), fs)
    if length < 3:
        raise ValueError(
            f"{name}={duration_s:g} s is a single sample at {fs:g} Hz; "
            "lengthen it, or check the sampling rate"
        )
    return length
