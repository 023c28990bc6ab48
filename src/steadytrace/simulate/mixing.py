"""How much noise to add for a stated signal-to-noise ratio, by two definitions."""

import numpy as np
from scipy.stats import trim_mean

from steadytrace.arrays import Floats, Ints

SNR_DEFINITIONS = ("power", "nst")
# From nst(1) and sigamp(1) of the WFDB Applications Guide.
_MEASUREMENTS = 300
_TRIMMED = 0.05
_QRS_REACH_S = 0.05


def power_gain(signal: Floats, noise: Floats, snr_db: float) -> float:
    """The factor on `noise` that makes the ratio of the two variances `snr_db`."""
    return _gain(float(np.var(signal)), float(np.var(noise)), snr_db)


def nst_gain(signal: Floats, normal_beats: Ints, noise: Floats, fs: float, snr_db: float) -> float:
    """The factor on `noise` by the definition of WFDB's `nst`.

    The signal's power is that of a sine as tall as the QRS. The noise is measured second by
    second about each second's mean, so slow wander hardly counts.
    """
    second = round(fs)
    seconds = min(len(noise) // second, _MEASUREMENTS)
    if seconds == 0:
        raise ValueError("the nst definition of SNR needs at least 1 s of noise")
    rms = noise[: seconds * second].reshape(seconds, second).std(axis=1)
    return _gain(
        qrs_height(signal, normal_beats, fs) ** 2 / 8, trim_mean(rms, _TRIMMED) ** 2, snr_db
    )


def qrs_height(signal: Floats, beats: Ints, fs: float) -> float:
    """The trimmed mean of the first 300 beats' peak-to-peak heights."""
    if len(beats) == 0:
        raise ValueError("there is no beat to measure the QRS on; choose a longer excerpt")
    reach = round(_QRS_REACH_S * fs)
    windows = signal.take(beats[:_MEASUREMENTS, None] + np.arange(-reach, reach + 1), mode="clip")
    return float(trim_mean(np.ptp(windows, axis=1), _TRIMMED))


def _gain(signal_power: float, noise_power: float, snr_db: float) -> float:
    if signal_power == 0 or noise_power == 0:
        raise ValueError("a flat signal or noise has no SNR; choose a longer or another excerpt")
    return float(np.sqrt(signal_power / noise_power / 10 ** (snr_db / 10)))
