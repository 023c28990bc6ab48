"""Discrete wavelet transform with its approximation zeroed (An & Stylios 2020, section 2.5)."""

import math

import numpy as np
import pywt

from steadytrace import checks
from steadytrace.arrays import Floats

GRID = {"wavelet": ["db4", "db8", "sym8"], "levels": [5, 6, 7, 8, 9]}

_WAVELETS = pywt.wavelist(kind="discrete")


def clean(signal: Floats, fs: float, *, wavelet: str = "db8", levels: int | None = None) -> Floats:
    """Remove the approximation, which holds 0 to fs / 2**(levels + 1) Hz. The ends are mirrored.

    Args:
        wavelet: a discrete wavelet of PyWavelets; a longer one is steeper and rings longer.
        levels: one fewer doubles the band removed. None follows the rate: 9 at 360 Hz.
    """
    bank = pywt.Wavelet(checks.one_of("wavelet", wavelet, _WAVELETS))
    if levels is None:
        levels = max(9 + round(math.log2(fs / 360)), 1)

    # Subtracting the approximation equals zeroing it, and spares the work on the details.
    centred = signal - signal.mean()
    smooth, lengths = centred, []
    for _ in range(checks.whole("levels", levels, most=30)):
        lengths.append(len(smooth))
        smooth = pywt.downcoef("a", smooth, bank)
    for length in reversed(lengths):
        smooth = pywt.idwt(smooth, None, bank)[:length]
    return np.subtract(centred, smooth, out=centred)
