"""Finds mains hum: a narrow line near 50 or 60 Hz, or near a low harmonic of either."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median, mode

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp.crossfade import faded_blocks

NOMINAL_HZ = (50.0, 60.0)
SHORTEST_S = 0.5
# Below this, an alias cannot be told from the harmonics of a steady heart rate.
LOWEST_ALIAS_HZ = 25.0
LOWEST_MAINS_HZ = 15.0

# A grid stays within 0.2 Hz, but a recorder's clock adds to that: ecgiddb's hum is at 50.4 Hz.
_TOLERANCE_HZ = 1.0
_FLANK_HZ = 5.0
_SEGMENT_S = 4.0
_SURVEYED_BLOCKS = 32


@dataclass(frozen=True)
class Hum:
    """Mains interference in a recording.

    `amplitude` is the peak amplitude, in the signal's unit, of the strongest line. `harmonic` says
    which that is: 1 for the fundamental, and 2 or 3 where a recorder's notch has weakened it.
    """

    frequency_hz: float
    amplitude: float
    nominal_hz: float
    harmonic: int = 1


def checked_hz(mains_hz: object) -> float:
    """The `mains_hz` parameter of a method, or a ValueError."""
    frequency_hz = checks.positive("mains_hz", mains_hz)
    if frequency_hz < LOWEST_MAINS_HZ:
        raise ValueError(
            f"mains_hz must be {LOWEST_MAINS_HZ:g} or more (usually 50 or 60), not {mains_hz!r}"
        )
    return frequency_hz


def alias_hz(frequency_hz: float, fs: float) -> float:
    """Where a frequency appears after sampling."""
    return abs(frequency_hz - fs * round(frequency_hz / fs))


def is_separable(frequency_hz: float, fs: float) -> bool:
    """Whether a line at this frequency lands clear of the slow part of the signal."""
    lowest_hz = LOWEST_MAINS_HZ if frequency_hz <= fs / 2 else LOWEST_ALIAS_HZ
    return alias_hz(frequency_hz, fs) >= lowest_hz


def blocks(length: int, fs: float) -> Iterator[tuple[slice, Floats]]:
    """The stretches in which hum is found and tracked: 4 min, and less at audio rates."""
    block_s = np.clip(2**19 / fs, 20.0, 240.0)
    return faded_blocks(length, max(1, round(block_s * fs)), round(4 * fs))


def find_mains(signal: Floats, fs: float, mains_hz: float | None = None) -> Hum | None:
    """The hum in one channel, or None. NaN marks a gap. A long recording is sampled evenly.

    `mains_hz` is the nominal frequency to look near; None tries 50 and 60 Hz.
    """
    signal = np.asarray(signal)
    spans = [span for span, _ in blocks(len(signal), fs)]
    step = -(-len(spans) // _SURVEYED_BLOCKS)
    found = [find_in_block(_bridged(signal[span]), fs, mains_hz) for span in spans[::step]]
    return typical([hum for hum in found if hum])


def typical(hums: Sequence[Hum]) -> Hum | None:
    """The medians over those blocks that agree on the commonest line."""
    if not hums:
        return None
    line = mode((hum.nominal_hz, hum.harmonic) for hum in hums)
    alike = [hum for hum in hums if (hum.nominal_hz, hum.harmonic) == line]
    return Hum(median(h.frequency_hz for h in alike), median(h.amplitude for h in alike), *line)


def find_in_block(samples: Floats, fs: float, mains_hz: float | None) -> Hum | None:
    """The strongest line that stands clear of its neighbourhood, in finite samples."""
    candidates = [
        (nominal_hz, harmonic)
        for nominal_hz in (NOMINAL_HZ if mains_hz is None else (mains_hz,))
        for harmonic in (1, 2, 3)
        # Converters leave a line of their own at Nyquist, so a harmonic there proves nothing.
        if is_separable(nominal_hz, fs) and (harmonic == 1 or harmonic * nominal_hz < 0.49 * fs)
    ]
    if not candidates or len(samples) < SHORTEST_S * fs:
        return None
    spectrum = _Spectrum.of(samples, fs)
    found = [spectrum.line_near(*candidate) for candidate in candidates]
    return max((hum for hum in found if hum), key=lambda hum: hum.amplitude, default=None)


def _bridged(samples: Floats) -> Floats:
    known = np.flatnonzero(np.isfinite(samples))
    if known.size == 0:
        return np.zeros(len(samples))
    return np.interp(np.arange(len(samples)), known, samples[known])


@dataclass(frozen=True)
class _Spectrum:
    """Welch's estimate, as the power in each bin."""

    hz: Floats
    power: Floats
    fs: float
    segments: int

    @classmethod
    def of(cls, samples: Floats, fs: float) -> "_Spectrum":
        size = min(len(samples), fft.next_fast_len(round(_SEGMENT_S * fs), real=True)) // 2 * 2
        count = int(np.ceil(1.5 * (len(samples) / size - 1))) + 1
        starts = np.linspace(0, len(samples) - size, count).astype(int)
        segments = sliding_window_view(samples, size)[starts]
        window = np.hanning(size)
        lines = fft.rfft((segments - segments.mean(axis=1, keepdims=True)) * window)
        power = 2 * np.mean(lines.real**2 + lines.imag**2, axis=0) / (size * (window @ window))
        power[-1] /= 2
        return cls(fft.rfftfreq(size, 1 / fs), power, fs, count)

    def line_near(self, nominal_hz: float, harmonic: int) -> Hum | None:
        expected_hz = harmonic * nominal_hz
        offset_hz = self.hz - alias_hz(expected_hz, self.fs)
        reach_hz = harmonic * _TOLERANCE_HZ
        skirt_hz = reach_hz + 2 * self.hz[1]
        distance_hz = np.abs(offset_hz)
        flanks = self.power[(distance_hz > skirt_hz) & (distance_hz <= skirt_hz + _FLANK_HZ)]
        # The top of the flanks, not their median: a steady heart rate draws a comb of lines.
        comb = np.sort(flanks)[int(0.9 * len(flanks))]
        negligible = 1e-8 * self.power.sum()
        peak = self.power[distance_hz <= reach_hz].max()
        if peak <= (2 + 3 / np.sqrt(self.segments)) * comb + negligible:
            return None
        inside = distance_hz <= skirt_hz
        excess = np.maximum(self.power[inside] - comb, 0)
        shift_hz = np.average(offset_hz[inside], weights=excess)
        mirrored = expected_hz % self.fs > self.fs / 2
        frequency_hz = (expected_hz + (-shift_hz if mirrored else shift_hz)) / harmonic
        if alias_hz(expected_hz, self.fs) + reach_hz > self.fs / 2:
            frequency_hz = nominal_hz  # the line and its image overlap, which hides the shift
        return Hum(float(frequency_hz), float(np.sqrt(2 * excess.sum())), nominal_hz, harmonic)
