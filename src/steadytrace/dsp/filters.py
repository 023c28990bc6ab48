"""Butterworth filters and resampling that hold for any length and rate."""

from fractions import Fraction
from functools import lru_cache

from scipy import signal as sps

from steadytrace.arrays import Floats

Band = float | tuple[float, float]


@lru_cache(maxsize=256)
def butterworth(order: int, band_hz: Band, kind: str, fs: float) -> Floats:
    """Second-order sections; `kind` is lowpass, highpass, bandpass or bandstop."""
    return sps.butter(order, band_hz, kind, fs=fs, output="sos")


def zero_phase(samples: Floats, fs: float, band_hz: Band, kind: str, order: int = 2) -> Floats:
    """Butterworth filter, forward and backward along the first axis."""
    sos = butterworth(order, band_hz, kind, fs)
    poles = order if kind in ("lowpass", "highpass") else 2 * order
    # SciPy's default padding, cut to what a very short input allows.
    return sps.sosfiltfilt(sos, samples, axis=0, padlen=min(3 * (poles + 1), len(samples) - 1))


def resample(samples: Floats, fs: float, new_fs: float) -> Floats:
    """Polyphase resampling along the first axis."""
    ratio = Fraction(new_fs / fs).limit_denominator(1000)
    return sps.resample_poly(samples, ratio.numerator, ratio.denominator, axis=0, padtype="line")


def odd_length(duration_s: float, fs: float) -> int:
    """The odd number of samples that spans a duration: 361 for 1 s at 360 Hz."""
    return 2 * round(duration_s * fs / 2) + 1
