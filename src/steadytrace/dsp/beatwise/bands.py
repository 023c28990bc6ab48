"""A block of signal seen as a spectrum, as a trace at the model's rate, and in octave bands."""

from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.ndimage import uniform_filter1d

from steadytrace.arrays import Floats

Complexes = NDArray[np.complex128]

MODEL_FS = 256.0  # beats are found and modelled near this rate, whatever the recording's
TINY = 1e-30  # keeps a quotient finite on a flat line; signals are scaled to about 1
_PADDING_S = 4.0  # keeps the two ends of a block apart in the circular transform
_LOWEST_HZ = 0.25
_BAND_RATIO = 2.0
_OVERSAMPLING = 1.25  # room for the sidebands that a changing gain makes


@dataclass(frozen=True)
class Band:
    """One band of a tight frame: the squares of all the windows sum to one."""

    centre_hz: float
    bins: slice
    window: Floats
    times_s: Floats

    @property
    def rate_hz(self) -> float:
        return 1 / self.times_s[1]

    def analyse(self, spectrum: Complexes) -> Complexes:
        """The band's complex envelope at `times_s`."""
        return fft.ifft(spectrum[self.bins] * self.window, len(self.times_s), norm="forward")

    def on_grid(self, values: Floats, grid_s: Floats) -> Floats:
        """Values at `times_s`, averaged or interpolated onto an even grid."""
        per_step = self.rate_hz * grid_s[1]
        if per_step < 2:
            return np.interp(grid_s, self.times_s, values)
        edges = np.maximum(np.ceil(grid_s * self.rate_hz - per_step / 2), 0).astype(np.int64)
        return np.add.reduceat(values, edges) / np.diff(edges, append=len(values))

    def add_to(self, spectrum: Complexes, envelope: Complexes) -> None:
        spectrum[self.bins] += fft.fft(envelope, norm="forward")[: len(self.window)] * self.window


@dataclass(frozen=True)
class Frame:
    """The transforms for blocks of one length and rate. Spectra are one-sided amplitudes."""

    length: int
    padded: int
    model_length: int
    model_padded: int
    model_fs: float
    frequencies_hz: Floats
    bands: tuple[Band, ...]

    @property
    def period_s(self) -> float:
        return self.model_padded / self.model_fs

    @property
    def duration_s(self) -> float:
        return self.period_s * self.length / self.padded

    @property
    def model_frequencies_hz(self) -> Floats:
        return self.frequencies_hz[: self.model_padded // 2 + 1]

    def spectrum(self, samples: Floats) -> Complexes:
        """Of the samples less their straight line, which no beat contributes to."""
        ramp = np.arange(self.length) - (self.length - 1) / 2
        level = samples - samples.mean()
        level -= ramp * (level @ ramp / (ramp @ ramp))
        return fft.rfft(_wrap(level, self.padded), norm="forward")

    def samples(self, spectrum: Complexes) -> Floats:
        return fft.irfft(spectrum, self.padded, norm="forward")[: self.length]

    def trace(self, spectrum: Complexes) -> Floats:
        """The block at `model_fs`."""
        return fft.irfft(spectrum, self.model_padded, norm="forward")[: self.model_length]

    def trace_spectrum(self, trace: Floats) -> Complexes:
        spectrum = np.zeros(len(self.frequencies_hz), complex)
        low = fft.rfft(_wrap(trace, self.model_padded), norm="forward")[: len(spectrum)]
        spectrum[: len(low)] = low
        return spectrum


@lru_cache(maxsize=2)
def frame_for(length: int, fs: float) -> Frame:
    padded = fft.next_fast_len(length + int(np.ceil(_PADDING_S * fs)), real=True)
    period_s = padded / fs
    model_padded = fft.next_fast_len(round(period_s * MODEL_FS), real=True)
    model_fs = model_padded / period_s
    frequencies_hz = fft.rfftfreq(padded, 1 / fs)
    model_length = max(round(length / fs * model_fs), 1)
    bands = _bands(frequencies_hz, period_s)
    return Frame(length, padded, model_length, model_padded, model_fs, frequencies_hz, bands)


def _wrap(samples: Floats, length: int) -> Floats:
    """Extend to `length` by fading the mirror image of the end into that of the start."""
    extra = length - len(samples)
    mirrored = np.pad(samples, extra, mode="symmetric")
    fade = np.sin(np.linspace(0, np.pi / 2, extra)) ** 2
    mirrored[-extra:] += fade * (mirrored[:extra] - mirrored[-extra:])
    return mirrored[extra:]


def highpass(frequencies_hz: Floats, cutoff_hz: float, order: int) -> Floats:
    """The gain of a Butterworth high-pass run forward and backward."""
    rising = reduce(np.multiply, [(frequencies_hz / cutoff_hz) ** 2] * order)  # faster than **
    return rising / (1 + rising)


def _bands(frequencies_hz: Floats, period_s: float) -> tuple[Band, ...]:
    position = np.log(np.maximum(frequencies_hz / _LOWEST_HZ, 1)) / np.log(_BAND_RATIO)
    top = int(position[-1])
    position = np.minimum(position, top)
    bands = []
    for index in range(top + 1):
        bins = slice(
            np.searchsorted(position, index - 1, "right"), np.searchsorted(position, index + 1)
        )
        window = np.cos(np.pi / 2 * (position[bins] - index))
        count = fft.next_fast_len(int(_OVERSAMPLING * len(window)) + 2)
        times_s = np.arange(count) * (period_s / count)
        bands.append(Band(_LOWEST_HZ * _BAND_RATIO**index, bins, window, times_s))
    return tuple(bands)


def power(envelope: Complexes) -> Floats:
    return envelope.real**2 + envelope.imag**2


def smooth(values: Floats, width: float) -> Floats:
    """A triangular average of non-negative values, `width` samples wide at half height."""
    size = 2 * int(width / 2) + 1
    # A running sum can dip below zero by rounding after a large value has left it.
    return np.abs(uniform_filter1d(uniform_filter1d(values, size), size))
