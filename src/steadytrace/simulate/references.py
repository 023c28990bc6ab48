"""The reference channels that an adaptive method may be given, from ideal to useless."""

import numpy as np
from scipy import signal

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp.filters import butterworth, zero_phase
from steadytrace.simulate.noise import synthetic_noise

REFERENCES = ("true", "sensors", "drifting", "useless")

_SWING, _SWING_PERIOD_S, _SENSOR_NOISE = 0.5, 30.0, 0.03
# The sensors' constants are plausible values, not measurements.
_MOVEMENT_BELOW_HZ = 12.0
_SKIN_RELAXATION_S = 0.04
_IMPEDANCE_BELOW_HZ = 5.0
_BREATHING = 0.4
_TILT_CORNER_HZ = 1.5
_UNRELATED_MOVEMENT = 0.3


def make_reference(kind: str, noise: Floats, fs: float, rng: np.random.Generator) -> Floats:
    """Samples × columns that go with `noise`; `kind` is one of `REFERENCES`."""
    checks.one_of("reference", kind, REFERENCES)
    if kind == "sensors":
        return motion_sensors(noise, fs, rng)
    if kind == "drifting":
        return drifting_reference(noise, fs, rng)[:, None]
    if kind == "useless":
        return _unrelated_movement(len(noise), fs, rng)[:, None]
    return noise[:, None].copy()


def drifting_reference(noise: Floats, fs: float, rng: np.random.Generator) -> Floats:
    """The noise through a gain that swings by ±50% over 30 s, plus white noise of 3% of its RMS."""
    cycles = np.arange(len(noise)) / fs / _SWING_PERIOD_S + rng.random()
    gain = 1 + _SWING * np.sin(2 * np.pi * cycles)
    return gain * noise + _SENSOR_NOISE * noise.std() * rng.standard_normal(len(noise))


def motion_sensors(noise: Floats, fs: float, rng: np.random.Generator) -> Floats:
    """An electrode-impedance channel and an accelerometer, as two columns.

    Neither sees the artefact. Both see the stretch of the skin that would have caused it, so they
    are blind to hum and to most muscle noise.
    """
    stretch = _stretch(noise / (noise.std() or 1.0), fs)
    sensors = np.column_stack([_impedance(stretch, fs, rng), _acceleration(stretch, fs, rng)])
    return sensors + _SENSOR_NOISE * rng.standard_normal(sensors.shape)


def _stretch(artefact: Floats, fs: float) -> Floats:
    """The skin's potential follows stretch with a first-order lag, which this undoes."""
    slow = zero_phase(artefact, fs, _MOVEMENT_BELOW_HZ, "lowpass", order=4)
    return slow + _SKIN_RELAXATION_S * np.gradient(slow, 1 / fs)


def _impedance(stretch: Floats, fs: float, rng: np.random.Generator) -> Floats:
    """Contact saturates, the demodulator lags, and the chest's own impedance adds breathing."""
    contact = 3 * np.tanh(stretch / 3)
    demodulated = signal.sosfilt(butterworth(1, _IMPEDANCE_BELOW_HZ, "lowpass", fs), contact)
    breaths = np.arange(len(stretch)) / fs * rng.uniform(0.2, 0.3) + rng.random()
    return demodulated + _BREATHING * np.sin(2 * np.pi * breaths)


def _acceleration(stretch: Floats, fs: float, rng: np.random.Generator) -> Floats:
    """Gravity through tilt, and inertia, of a movement that only in part stretches the skin."""
    unrelated = zero_phase(_unrelated_movement(len(stretch), fs, rng), fs, 3.0, "lowpass", order=4)
    position = stretch + _UNRELATED_MOVEMENT * unrelated
    inertia = (
        np.gradient(np.gradient(position, 1 / fs), 1 / fs) / (2 * np.pi * _TILT_CORNER_HZ) ** 2
    )
    felt = position - inertia
    return felt / felt.std()


def _unrelated_movement(length: int, fs: float, rng: np.random.Generator) -> Floats:
    """Of unit variance, with the spectrum of electrode motion."""
    movement = synthetic_noise("em", length / fs, fs, rng)
    return (movement - movement.mean()) / movement.std()
