"""Puts stretches of a recording back into its cleaned copy."""

from collections.abc import Iterable

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.filters import zero_phase

_WANDER_HZ = 0.5  # the usual high-pass of a monitor
_SETTLING_S = 6.0  # that filter's memory
_FADE_S = 0.06  # inside each end of a stretch, so that the joint is no step


def keep_as_recorded(
    cleaned: Floats, recorded: Floats, fs: float, stretches_s: Iterable[tuple[float, float]]
) -> None:
    """Give each stretch of `cleaned` the recorded samples less their wander, in place.

    Args:
        cleaned: The cleaned samples.
        recorded: The samples before cleaning.
        fs: The sampling rate in Hz.
        stretches_s: The start and end of each stretch, rising. Those that touch count as one.
    """
    runs: list[list[int]] = []
    for start_s, end_s in stretches_s:
        start, stop = round(start_s * fs), min(round(end_s * fs), len(cleaned))
        if runs and start <= runs[-1][1]:
            runs[-1][1] = stop
        elif start < stop:
            runs.append([start, stop])
    margin = round(_SETTLING_S * fs)
    for start, stop in runs:
        first = max(start - margin, 0)
        steady = zero_phase(recorded[first : stop + margin], fs, _WANDER_HZ, "highpass")
        since = np.arange(1, stop - start + 1)
        share = np.minimum(np.minimum(since, since[::-1]) / (_FADE_S * fs), 1)
        cleaned[start:stop] += share * (steady[start - first : stop - first] - cleaned[start:stop])
