"""Estimates the waveform of mains hum, line by line.

The hum is Σ Re(a_k(t) · exp(i·k·φ(t))). The phase φ follows the strongest line. Each a_k is the
signal shifted to 0 Hz and smoothed, with little weight on the moments when the signal itself has
power at that frequency. A QRS is such a moment: it never enters the estimate, so nothing rings.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.mains import Hum, alias_hz, is_separable
from steadytrace.dsp.whittaker import smooth

Phasors = NDArray[np.complex128]

_FRAME_RATE_HZ = 60.0
_FRAME_HOPS = 4  # a frame lasts 67 ms, which is less than a QRS
_HIGHEST_ALIASED = 7
_CAPTURE_HZ = 1.0
_DRIFT_HZ = 0.15
_RESOLVED_HZ = 1.5  # lines closer than this, or as close to Nyquist, are tracked as one
_BANDWIDTHS_HZ = np.geomspace(0.0625, 4.0, 13)
_FLOOR_BAND_HZ = (3, 10)


@dataclass
class _Line:
    harmonic: int
    carrier: Phasors
    gain: complex  # of the first difference; doubled at Nyquist, where the image adds to the line
    envelope: Phasors
    bandwidth_hz: float = _CAPTURE_HZ


class _Frames:
    """Moves between the samples of a block and slow complex envelopes."""

    def __init__(self, samples: Floats, fs: float, gaps: Mask | None) -> None:
        self.length = len(samples)
        self.hop = max(1, round(fs / _FRAME_RATE_HZ))
        self.rate_hz = fs / self.hop
        self.count = -(-self.length // self.hop) + 1
        size = _FRAME_HOPS * self.hop
        window = np.sin(np.pi * np.arange(size) / size) ** 2
        self._window = (window / window.sum()).reshape(_FRAME_HOPS, self.hop)
        self._ramp = np.linspace([1, 0], [0, 1], self.hop, endpoint=False).T

        # A flat stretch is a saturated amplifier or a lead that is off, and holds no hum.
        moving = self._average(np.diff(samples, prepend=samples[0]) != 0) > 0
        self.live = self.stretch(moving.astype(float)) > 1 - 1e-9
        known = self.live if gaps is None else self.live & ~gaps
        self._usable = np.concatenate([[False], known[1:] & known[:-1]])
        self.coverage = self._average(self._usable)

    def _average(self, values: Phasors | Mask) -> Phasors:
        padded = np.zeros((self.count + _FRAME_HOPS - 1) * self.hop, np.result_type(values, float))
        lead = _FRAME_HOPS // 2 * self.hop
        padded[lead : lead + self.length] = values
        parts = self._window @ padded.reshape(-1, self.hop).T
        return np.sum([part[i : i + self.count] for i, part in enumerate(parts)], axis=0)

    def stretch(self, frames: Phasors | Floats) -> Phasors:
        """Linear interpolation to the samples."""
        return (np.column_stack([frames[:-1], frames[1:]]) @ self._ramp).ravel()[: self.length]

    def observe(self, residual: Floats, line: _Line) -> Phasors:
        """The line's envelope plus what is left of it in the residual, before any smoothing."""
        slope = np.diff(residual, prepend=residual[0]) * self._usable  # drops level and wander
        left = self._average(slope * line.carrier).conj()
        return line.envelope + left * (2 / line.gain) / np.maximum(self.coverage, 0.25)

    def fit(self, observed: Phasors, guess: Phasors, bandwidth_hz: float) -> Phasors:
        """Smooth, weighing each frame by the inverse of the signal's own power in it."""
        power = np.convolve(np.abs(observed - guess) ** 2, [0.25, 0.5, 0.25], "same")
        usual = 2 * np.median(power[self.coverage >= self.coverage.max() / 2]) + 1e-300
        weights = self.coverage**4 * usual / np.maximum(power, usual)
        return smooth(observed, weights, self.rate_hz, bandwidth_hz)

    def first_fit(self, observed: Phasors, bandwidth_hz: float) -> Phasors:
        guess = smooth(observed, self.coverage**4, self.rate_hz, bandwidth_hz)
        return self.fit(observed, guess, bandwidth_hz)


def track_hum(
    samples: Floats,
    fs: float,
    hum: Hum,
    gaps: Mask | None,
    harmonics: int,
    bandwidth_hz: float | None,
) -> tuple[Floats, list[int]]:
    """The hum's waveform in one block, and the numbers of the harmonics that it holds."""
    frames = _Frames(samples, fs, gaps)
    phase = _track_phase(samples, fs, hum, frames)
    residual = samples - samples.mean()
    level = residual.copy()
    lines = []
    for line in _candidates(phase, fs, hum, harmonics, frames):
        observed = frames.observe(residual, line)
        spectrum = _EnvelopeSpectrum(observed, frames)
        clearance_hz = fs / 2 - alias_hz(line.harmonic * hum.frequency_hz, fs)
        at_nyquist = clearance_hz < _RESOLVED_HZ
        if line.harmonic == hum.harmonic or spectrum.has_line(2.0 if at_nyquist else 0.5):
            widest_hz = np.inf if at_nyquist else clearance_hz / 2
            line.bandwidth_hz = min(bandwidth_hz or spectrum.best_bandwidth_hz(), widest_hz)
            _subtract(residual, frames, line, frames.first_fit(observed, line.bandwidth_hz))
            lines.append(line)
    # With the other lines and its own image gone, each is measured again without their leakage.
    for line in lines:
        observed = frames.observe(residual, line)
        _subtract(residual, frames, line, frames.fit(observed, line.envelope, line.bandwidth_hz))
    return (level - residual) * frames.live, sorted(line.harmonic for line in lines)


def _subtract(residual: Floats, frames: _Frames, line: _Line, envelope: Phasors) -> None:
    residual -= (frames.stretch(envelope - line.envelope) * line.carrier).real
    line.envelope = envelope


def _is_at_nyquist(frequency_hz: float, fs: float) -> bool:
    return fs / 2 - alias_hz(frequency_hz, fs) < _RESOLVED_HZ


def _line(harmonic: int, phase: Floats, fs: float, hum: Hum, frames: _Frames) -> _Line:
    """`phase` is the fundamental's, in turns."""
    frequency_hz = harmonic * hum.frequency_hz
    carrier = np.ones(len(phase), complex)
    envelope = np.zeros(frames.count, complex)
    if _is_at_nyquist(frequency_hz, fs):
        carrier[1::2] = -1
        return _Line(harmonic, carrier, 4.0, envelope)
    turns = harmonic * phase
    # Once wrapped, single precision is exact to -130 dB, and its sine is ten times as fast.
    angle = (2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
    carrier.real, carrier.imag = np.cos(angle), np.sin(angle)
    return _Line(harmonic, carrier, 1 - np.exp(-2j * np.pi * frequency_hz / fs), envelope)


def _track_phase(samples: Floats, fs: float, hum: Hum, frames: _Frames) -> Floats:
    """The fundamental's phase in turns, from the speed at which the strongest line rotates."""
    steady = np.arange(len(samples)) * (hum.frequency_hz / fs)
    if _is_at_nyquist(hum.harmonic * hum.frequency_hz, fs):
        return steady
    observed = frames.observe(samples, _line(hum.harmonic, steady, fs, hum, frames))
    envelope = frames.first_fit(observed, _CAPTURE_HZ)
    rotation = envelope[1:] * envelope[:-1].conj()
    strength = np.abs(rotation) * frames.coverage[1:]
    weights = np.minimum(strength / (strength.mean() + 1e-300), 1)
    speed = smooth(np.angle(rotation), weights, frames.rate_hz, _DRIFT_HZ)
    drift = np.concatenate([[0], np.cumsum(speed)]) / (2 * np.pi * hum.harmonic)
    return steady + frames.stretch(drift).real


def _candidates(
    phase: Floats, fs: float, hum: Hum, harmonics: int, frames: _Frames
) -> Iterator[_Line]:
    """The strongest line, then each harmonic that lands in a place of its own."""
    taken_hz: list[float] = []
    for harmonic in sorted(range(1, harmonics + 1), key=lambda k: k != hum.harmonic):
        frequency_hz = harmonic * hum.frequency_hz
        seen_hz = alias_hz(frequency_hz, fs)
        too_high = frequency_hz > fs / 2 + _RESOLVED_HZ and harmonic > _HIGHEST_ALIASED
        shared = any(abs(seen_hz - other_hz) < _RESOLVED_HZ for other_hz in taken_hz)
        if harmonic == hum.harmonic or (
            is_separable(frequency_hz, fs) and not too_high and not shared
        ):
            taken_hz.append(seen_hz)
            yield _line(harmonic, phase, fs, hum, frames)


class _EnvelopeSpectrum:
    """The periodogram of an envelope, and the floor that the signal itself lays under it."""

    def __init__(self, observed: Phasors, frames: _Frames) -> None:
        size = fft.next_fast_len(frames.count)
        from_end = np.minimum(np.arange(frames.count), np.arange(frames.count)[::-1])
        taper = np.minimum(from_end / min(frames.count / 2, 2 * frames.rate_hz), 1)
        power = np.abs(fft.fft(observed * taper * frames.coverage, size)) ** 2
        offset_hz = np.abs(fft.fftfreq(size, 1 / frames.rate_hz))
        near = offset_hz < _FLOOR_BAND_HZ[1]
        self.offset_hz, self.power = offset_hz[near], power[near]
        band = self.offset_hz.astype(int)
        band_means = np.bincount(band, self.power) / np.maximum(np.bincount(band), 1)
        self.floor = np.median(band_means[_FLOOR_BAND_HZ[0] :])

    def has_line(self, within_hz: float) -> bool:
        """Whether the centre stands above chance, and above the comb of a steady heart rate."""
        centre = self.offset_hz <= within_hz
        flanks = self.power[self.offset_hz >= _FLOOR_BAND_HZ[0]]
        peaked = self.power[centre].max() > max(12 * self.floor, 2 * np.quantile(flanks, 0.995))
        return bool(peaked or self.power[centre].mean() > 5 * self.floor)

    def best_bandwidth_hz(self) -> float:
        """The bandwidth with the least sum of hum left in and signal taken out (Mallows' Cp)."""
        gain = 1 / (1 + self.offset_hz**4 / _BANDWIDTHS_HZ[:, None] ** 4)
        risk = (1 - gain) ** 2 @ self.power + 2 * self.floor * gain.sum(axis=1)
        return float(_BANDWIDTHS_HZ[np.argmin(risk)])
