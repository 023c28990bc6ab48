"""Butterworth high-pass, run forward and backward (An & Stylios 2020, section 2.2)."""

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp.filters import zero_phase

GRID = {"cutoff_hz": [0.3, 0.5, 0.67, 1.0, 2.0, 3.0, 5.0], "order": [1, 2, 4]}


def clean(signal: Floats, fs: float, *, cutoff_hz: float = 0.5, order: int = 2) -> Floats:
    """Remove what lies below the cut-off, without phase shift.

    Args:
        cutoff_hz: higher removes more wander, and bends the ST segment more.
        order: of each pass; higher is steeper and rings longer.
    """
    cutoff_hz = checks.below_nyquist("cutoff_hz", cutoff_hz, fs)
    return zero_phase(signal, fs, cutoff_hz, "highpass", checks.whole("order", order, most=12))
