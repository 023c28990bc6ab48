"""Waves that are a heart's but no part of a usual beat, so that a cleaner may take them for noise.

Each function gives the wave alone, in mV, to be added to an ECG.
"""

import numpy as np

from steadytrace.arrays import Floats, Ints

# Rates and sizes lie within the ranges that textbooks of electrocardiography give.
_ATRIAL_FLUTTER_HZ, _ATRIAL_FLUTTER_MV = (4.2, 5.5), 0.2  # peak to peak
_ATRIAL_FIBRILLATION_HZ, _ATRIAL_FIBRILLATION_MV = (5.5, 8.0), 0.1
_VENTRICULAR_FIBRILLATION_HZ, _VENTRICULAR_FIBRILLATION_MV = (3.5, 6.0), 1.0
_P_RATE_BPM, _P_HEIGHT_MV, _P_WIDTH_S = (80.0, 100.0), 0.13, 0.022  # the width is a Gaussian's σ
_SPIKE_MV, _SPIKE_S = 2.0, 0.002  # a unipolar pulse, as an amplifier's filter widens it


def atrial_flutter(length: int, fs: float, rng: np.random.Generator) -> Floats:
    """A steady sawtooth of 250 to 330 a minute and 0.2 mV."""
    return _ATRIAL_FLUTTER_MV * _sawtooth(length, fs, _ATRIAL_FLUTTER_HZ, 0.01, rng)


def atrial_fibrillation(length: int, fs: float, rng: np.random.Generator) -> Floats:
    """A sawtooth of 5.5 to 8 Hz and about 0.1 mV, whose rate and size waver."""
    return _ATRIAL_FIBRILLATION_MV * _sawtooth(length, fs, _ATRIAL_FIBRILLATION_HZ, 0.15, rng)


def ventricular_fibrillation(length: int, fs: float, rng: np.random.Generator) -> Floats:
    """Coarse waves of 3.5 to 6 Hz and about 1 mV, whose rate and size waver."""
    band_hz = _VENTRICULAR_FIBRILLATION_HZ
    return _VENTRICULAR_FIBRILLATION_MV * _sawtooth(length, fs, band_hz, 0.2, rng)


def dissociated_p_waves(length: int, fs: float, rng: np.random.Generator) -> Floats:
    """P waves of 0.13 mV at 80 to 100 a minute, which take no notice of the QRS."""
    period_s = 60 / rng.uniform(*_P_RATE_BPM)
    since_s = (np.arange(length) / fs + rng.uniform(0, period_s)) % period_s - period_s / 2
    return _P_HEIGHT_MV * np.exp(-0.5 * (since_s / _P_WIDTH_S) ** 2)


def pacing_spikes(length: int, fs: float, starts: Ints) -> Floats:
    """A pulse of 2 mV from each of these samples, 2 ms long and at least one sample."""
    spikes_mv = np.zeros(length)
    inside = (starts[:, None] + np.arange(max(1, round(_SPIKE_S * fs)))).ravel()
    spikes_mv[inside[(inside >= 0) & (inside < length)]] = _SPIKE_MV
    return spikes_mv


def _sawtooth(
    length: int, fs: float, band_hz: tuple[float, float], waver: float, rng: np.random.Generator
) -> Floats:
    """Three harmonics, about 1 from peak to peak. `waver` is the rate's relative deviation."""
    time_s = np.arange(length) / fs

    def wavering() -> Floats:
        """Four slow sines, with a standard deviation of 1 together."""
        cycles = rng.uniform(0.1, 1.0, (4, 1)) * time_s + rng.random((4, 1))
        return np.sin(2 * np.pi * cycles).sum(axis=0) / np.sqrt(2)

    phase = 2 * np.pi * np.cumsum(rng.uniform(*band_hz) * (1 + waver * wavering())) / fs
    tooth = np.sum([np.sin(k * phase) / k for k in (1, 2, 3)], axis=0)
    return np.exp(2 * waver * wavering()) * tooth / np.ptp(tooth)
