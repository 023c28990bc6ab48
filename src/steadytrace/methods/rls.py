"""Recursive-least-squares noise canceller (An & Stylios 2020)."""

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp import adaptive
from steadytrace.methods._cancelling import standardise

GRID = {"taps": [4, 32], "forgetting": [0.999, 0.9999, 1.0]}


def clean(
    signal: Floats,
    fs: float,
    reference: Floats,
    *,
    taps: int = 32,
    forgetting: float = 1.0,
    center: bool = True,
) -> Floats:
    """Subtract the part of the signal that the reference predicts."""
    taps = checks.whole("taps", taps, most=1024)
    primary, sensors = standardise(signal, reference, center)
    return adaptive.rls(
        primary, sensors, taps, checks.positive("forgetting", forgetting, most=1), 0.1
    )
