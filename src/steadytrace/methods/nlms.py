"""Normalised least-mean-squares noise canceller, the filter of Xu et al."""

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp import adaptive
from steadytrace.methods._cancelling import RUNAWAY, cancel, checked_taps, peak
from steadytrace.outcome import Cleaned, DivergenceError

GRID = {"taps": [1, 4, 20], "step": [0.001, 0.003, 0.01, 0.03]}

EPSILON = 1e-3  # padasip's default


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
    """Subtract what a reference predicts, by normalised least mean squares (NLMS).

    This is the filter that Xu et al. (2016) use, here with any reference.

    Args:
        signal: One channel.
        fs: The sampling rate in Hz.
        reference: Sensors that see the artefact. Each column is scaled to unit variance.
        taps: The number of recent samples of each column that are weighed. More can model a
            longer delay.
        step: The share of each sample's error that is corrected, up to 2. A larger step follows
            changes faster, and removes more of the ECG.
        floor: The least power that the step is divided by, as a share of the reference's mean
            power. It keeps the weights calm while a slow reference crosses zero.
        center: Whether the signal and the reference first lose their means.

    Returns:
        The part of the signal that the reference does not predict.

    Raises:
        DivergenceError: The output's peak passed five times the input's.
    """
    taps = checked_taps(taps, reference)
    step = checks.positive("step", step, most=2)
    least_power = checks.not_negative("floor", floor) * taps * reference.shape[1]

    def canceller(primary: Floats, sensors: Floats) -> Floats:
        limit = RUNAWAY * peak(primary)
        error = adaptive.nlms(primary, sensors, taps, step, EPSILON, least_power, overwrite=True)
        if peak(error) > limit:
            raise DivergenceError(f"nlms diverged with step={step:g}; lower it, or raise floor")
        return error

    return cancel(canceller, signal, reference, fs, taps, center)
