"""Linear-phase FIR high-pass, its delay removed (An & Stylios 2020, section 2.1)."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy import signal as sps

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.methods._windows import window_length

GRID = {"cutoff_hz": [0.5, 0.67, 1.0, 2.0, 3.0, 5.0], "duration_s": [3.3, 6.6]}

_BLOCK_LENGTHS = 8  # a block's size, in filter lengths


def clean(signal: Floats, fs: float, *, cutoff_hz: float = 0.5, duration_s: float = 3.3) -> Floats:
    """Remove what lies below the cut-off with a Hamming-window filter. The ends are mirrored.

    Args:
        cutoff_hz: higher removes more wander, and bends the ST segment more.
        duration_s: of the filter; longer is steeper. The default is order 1188 at 360 Hz.
    """
    cutoff_hz = checks.below_nyquist("cutoff_hz", cutoff_hz, fs)
    length = window_length("duration_s", duration_s, fs)
    padded = np.pad(signal, length // 2, mode="symmetric")
    # The filter passes a little of a constant, which matters beside a large offset.
    padded -= signal.mean()

    # Overlap-save, in place. The cached spectrum and small blocks make it faster than oaconvolve.
    size = fft.next_fast_len(min(len(padded), _BLOCK_LENGTHS * length), real=True)
    spectrum, hop = _high_pass(length, cutoff_hz, fs, size), size - length + 1
    for start in range(0, len(signal), hop):
        block = fft.rfft(padded[start : start + size], size)
        block *= spectrum
        kept = padded[start : min(start + hop, len(signal))]
        kept[:] = fft.irfft(block, size)[length - 1 :][: len(kept)]
    return padded[: len(signal)]


@lru_cache(maxsize=16)
def _high_pass(length: int, cutoff_hz: float, fs: float, size: int) -> NDArray[np.complex128]:
    return fft.rfft(sps.firwin(length, cutoff_hz, pass_zero=False, fs=fs), size)
