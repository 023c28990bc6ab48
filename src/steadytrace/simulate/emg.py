"""A surface electromyogram: band-shaped noise whose level follows the contractions."""

from collections.abc import Iterable

import numpy as np
from scipy import fft, special

from steadytrace import checks
from steadytrace.arrays import Floats

_LOW_HZ, _HIGH_HZ = 60.0, 120.0
_ONSET_S = 0.03


def synthetic_emg(
    duration_s: float,
    fs: float,
    rng: np.random.Generator,
    contractions_s: Iterable[tuple[float, float]] = (),
    active_mv: float = 0.1,
    rest_mv: float = 0.005,
) -> Floats:
    """One channel in mV, with an RMS of `active_mv` from each start to each end, else `rest_mv`.

    The power spectrum is f² / ((f² + low²)(f² + high²)²), with corners at 60 and 120 Hz.
    """
    length = round(checks.positive("duration_s", duration_s) * checks.positive("fs", fs))
    checks.whole("the number of samples", length, least=2)
    hz = fft.rfftfreq(length, 1 / fs)
    shape = hz / (np.hypot(hz, _LOW_HZ) * (hz**2 + _HIGH_HZ**2))
    carrier = fft.irfft(fft.rfft(rng.standard_normal(length)) * shape, length)

    time_s = np.arange(length) / fs
    effort = np.zeros(length)
    for start_s, end_s in contractions_s:
        inside_s = np.minimum(time_s - start_s, end_s - time_s)
        effort = np.maximum(effort, special.expit(inside_s / _ONSET_S))
    return carrier / carrier.std() * (rest_mv + (active_mv - rest_mv) * effort)
