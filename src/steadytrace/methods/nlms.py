"""Normalised least-mean-squares noise canceller (Xu et al.)."""

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp import adaptive
from steadytrace.methods._cancelling import standardise

GRID = {"taps": [4, 20], "step": [0.001, 0.003, 0.01, 0.03]}


def clean(
    signal: Floats,
    fs: float,
    reference: Floats,
    *,
    taps: int = 20,
    step: float = 0.003,
    center: bool = True,
) -> Floats:
    """Subtract the part of the signal that the reference predicts."""
    taps = checks.whole("taps", taps, most=1024)
    primary, sensors = standardise(signal, reference, center)
    return adaptive.nlms(
        primary, sensors, taps, checks.positive("step", step, most=2), 0.1 * taps * sensors.shape[1]
    )
