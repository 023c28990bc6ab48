"""Least-mean-squares noise canceller (Ko et al. 2012)."""

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp import adaptive
from steadytrace.methods._cancelling import standardise

GRID = {"taps": [1, 4], "step": [0.0001, 0.0003, 0.001, 0.01]}


def clean(
    signal: Floats,
    fs: float,
    reference: Floats,
    *,
    taps: int = 4,
    step: float = 0.01,
    center: bool = True,
) -> Floats:
    """Subtract the part of the signal that the reference predicts."""
    taps = checks.whole("taps", taps, most=1024)
    primary, sensors = standardise(signal, reference, center)
    return adaptive.lms(primary, sensors, taps, checks.positive("step", step))
