"""The two branches of Xu et al.'s Fig. 4, and two ways to cancel with the mains envelope."""

import numpy as np
from scipy.interpolate import CubicSpline

from steadytrace.arrays import Floats
from steadytrace.dsp import adaptive
from steadytrace.dsp.filters import zero_phase
from steadytrace.dsp.gentle import remove_drift
from steadytrace.dsp.regression import cancel_reference

PAPER_FS, PAPER_TAPS, PAPER_STEP, PAPER_EPSILON = 2048.0, 20, 0.001, 0.1
HALF_BAND_HZ, LOWPASS_HZ = 10.0, 80.0
_ORDER = 4
_WANDER_HZ = 0.5
_SETTLING_S = 0.25


def upper_branch(
    signal: Floats,
    fs: float,
    mains_hz: float,
    half_band_hz: float = HALF_BAND_HZ,
    lowpass_hz: float | None = LOWPASS_HZ,
) -> Floats:
    """x[n]: the signal and its motion artefact, without the mains and its sidebands."""
    band_hz = (mains_hz - half_band_hz, mains_hz + half_band_hz)
    primary = zero_phase(signal - signal.mean(), fs, band_hz, "bandstop", _ORDER)
    return zero_phase(primary, fs, lowpass_hz, "lowpass", _ORDER) if lowpass_hz else primary


def mains_band(
    signal: Floats, fs: float, mains_hz: float, half_band_hz: float = HALF_BAND_HZ
) -> Floats:
    """b[n]: the mains and its sidebands."""
    band_hz = (mains_hz - half_band_hz, mains_hz + half_band_hz)
    return zero_phase(signal - signal[0], fs, band_hz, "bandpass", _ORDER)


def envelope(band: Floats, fs: float, mains_hz: float) -> Floats:
    """r[n]: a spline through the local maxima of b[n].

    A maximum falls between samples, which at 360 Hz would add 10% of ripple. So its height is
    that of the sine through the three samples around it.
    """
    before, middle, after = band[:-2], band[1:-1], band[2:]
    peaks = np.flatnonzero((middle > before) & (middle >= after))
    if len(peaks) < 2:
        return np.zeros(len(band))
    step = 2 * np.pi * mains_hz / fs
    quadrature = (after[peaks] - before[peaks]) / (2 * np.sin(step))
    spline = CubicSpline(peaks + 1, np.hypot(middle[peaks], quadrature))
    return spline(np.clip(np.arange(len(band)), peaks[0] + 1, peaks[-1] + 1))


def paper_nlms(
    primary: Floats,
    fs: float,
    reference: Floats,
    taps: int | None = None,
    step: float | None = None,
    epsilon: float = PAPER_EPSILON,
) -> Floats:
    """Eqs 19-21, on a reference scaled to unit power with its mean left in.

    By default the filter spans the same time, and adapts as fast, as the paper's at 2048 Hz.
    """
    taps = taps or max(1, round(PAPER_TAPS * fs / PAPER_FS))
    speed = step * taps if step else PAPER_STEP * PAPER_TAPS * PAPER_FS / fs
    if speed >= 2:
        raise ValueError(f"step × taps is {speed:g}, and NLMS diverges from 2; lower either")
    rms = np.sqrt(reference @ reference / len(reference))
    return adaptive.nlms(primary, reference / (rms or 1.0), taps, speed, epsilon * taps)


def fit_envelope(primary: Floats, fs: float, reference: Floats) -> Floats:
    """Cancel with the envelope's changes alone.

    Below 0.5 Hz the envelope shows the supply and the drying gel more than motion, so that band
    is taken out of both branches. With a constant reference this is the plain high-pass.
    """
    # The band-pass starts from rest, so the envelope's ends are not the hum's.
    settling = min(round(_SETTLING_S * fs), (len(reference) - 1) // 2)
    settled = np.pad(reference[settling : len(reference) - settling], settling, "edge")
    changes = remove_drift(settled - settled[0], fs, _WANDER_HZ, None)
    return cancel_reference(remove_drift(primary, fs, _WANDER_HZ, None), fs, changes[:, None])
