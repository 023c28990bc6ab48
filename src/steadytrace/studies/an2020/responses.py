"""What the paper's filters do to each frequency, for Figs 1-3 and the analytic claims."""

import numpy as np
import pandas as pd
import pywt
from scipy import signal

from steadytrace.arrays import Floats
from steadytrace.dsp.filters import butterworth
from steadytrace.io.corpus import FS

CUTOFF_HZ = 0.5


def fir_response(order: int) -> pd.DataFrame:
    return _response(signal.firwin(order + 1, CUTOFF_HZ, pass_zero=False, fs=FS), np.ones(1))


def iir_response() -> pd.DataFrame:
    return _response(*signal.butter(2, CUTOFF_HZ, "highpass", fs=FS))


def _response(numerator: Floats, denominator: Floats) -> pd.DataFrame:
    frequency_hz = np.linspace(0.02, 3, 300)
    gain = signal.freqz(numerator, denominator, frequency_hz, fs=FS)[1]
    phase_rad = np.unwrap(np.angle(gain))
    return pd.DataFrame(
        {
            "frequency_hz": frequency_hz,
            "magnitude_db": 20 * np.log10(np.abs(gain)),
            "phase_rad": phase_rad,
            "delay_s": -np.gradient(phase_rad, 2 * np.pi * frequency_hz),
        }
    )


def forward_only(ecg: Floats) -> Floats:
    """The IIR filter without its backward pass, started as if the first sample had always been."""
    sos = butterworth(2, CUTOFF_HZ, "highpass", FS)
    return signal.sosfilt(sos, ecg, zi=signal.sosfilt_zi(sos) * ecg[0])[0]


def approximation_band_hz(levels: int) -> float:
    """The half-power edge of db8's approximation after that many levels."""
    frequency_hz = np.linspace(0, FS / 2**levels, 2000)
    low_pass = np.array(pywt.Wavelet("db8").dec_lo) / np.sqrt(2)
    stages = [signal.freqz(low_pass, 1, frequency_hz * 2**k, fs=FS)[1] for k in range(levels)]
    return float(frequency_hz[np.argmax(np.abs(np.prod(stages, axis=0)) ** 2 < 0.5)])
