"""Normalised least-mean-squares noise canceller, the filter of Xu et al."""

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp import adaptive
from steadytrace.methods._cancelling import RUNAWAY, cancel, checked_taps, peak
from steadytrace.outcome import Cleaned, DivergenceError

GRID = {"taps": [1, 4, 20], "step": [0.001, 0.003, 0.01, 0.03]}

_EPSILON = 1e-3  # padasip's default


def clean(
    signal: Floats,
    fs: float,
    reference: Floats,
    *,
    taps: int = 20,
    step: float = 0.003,
    floor: float = 0.1,
    center: bool = True,
) -> Cleaned:
    """Subtract the part of the signal that the reference, scaled to unit variance, predicts.

    Args:
        taps: for each reference column; more can model a longer delay.
        step: the share of each sample's error that is corrected, up to 2. Larger follows faster,
            and eats more of the ECG.
        floor: the least power that the step is divided by, as a share of the reference's mean
            power. It keeps the weights calm while a slow reference crosses zero.
        center: False keeps the means of signal and reference.
    """
    taps = checked_taps(taps, reference)
    step = checks.positive("step", step, most=2)
    least_power = checks.not_negative("floor", floor) * taps * reference.shape[1]

    def canceller(primary: Floats, sensors: Floats) -> Floats:
        limit = RUNAWAY * peak(primary)
        error = adaptive.nlms(primary, sensors, taps, step, _EPSILON, least_power, overwrite=True)
        if peak(error) > limit:
            raise DivergenceError(f"nlms diverged with step={step:g}; lower it, or raise floor")
        return error

    return cancel(canceller, signal, reference, fs, taps, center)
