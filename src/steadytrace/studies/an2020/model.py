"""ECG and impedance pneumography (IP) from one pair of electrodes, one of which is pressed.

An & Stylios 2020, section 5. One hidden force reaches the ECG as a skin potential and the IP as
a change of contact area. The paper gives no model; docs/an2020.md lists the values assumed here.
"""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from steadytrace.arrays import Floats
from steadytrace.simulate.thorax import breathing, drift, lagged, standardised

_PRESS_S, _REST_S = (0.5, 1.5), (0.7, 2.5)
_PRESS_FORCE = (0.5, 1.5)  # in units of the belt's own force
_UNSTEADINESS = 0.15

_SATURATING_FORCE = 2.0
_SKIN_LAG_S = 0.08
_RECOVERY_S, _RECOVERING_SHARE = 3.0, 0.3
_BREATHING_WANDER_MV = 0.03
_MAINS_HZ, _MAINS_MV = 50.0, 0.1

_CONTACT_OHM = 15.0
_CREEP_S, _CREEPING_SHARE = 1.0, 0.2
_BREATHING_OHM = 0.35
_DRIFT_OHM, _DRIFT_S = 0.1, 5.0
_NOISE_OHM = 0.05


@dataclass(frozen=True)
class Causes:
    """All that is random in a trial. Only the simulator sees it."""

    force: Floats
    polarity: float  # which of the two electrodes is pressed
    lung_volume: Floats
    mains_mv: Floats
    sensor_ohm: Floats


@dataclass(frozen=True)
class Channels:
    """`artefact_mv` and `mains_mv` add to the ECG; `ip_ohm` is the change of impedance."""

    artefact_mv: Floats
    mains_mv: Floats
    ip_ohm: Floats


def draw_causes(tremor: Floats, fs: float, rng: np.random.Generator) -> Causes:
    """A trial as long as `tremor`, a record of real motion that makes the finger unsteady."""
    length = len(tremor)
    force = _presses(length, fs, rng) * np.exp(_UNSTEADINESS * standardised(tremor))
    mains = np.sin(2 * np.pi * (_MAINS_HZ * np.arange(length) / fs + rng.random()))
    sensor_ohm = _DRIFT_OHM * drift(length, fs, _DRIFT_S, rng) + rng.normal(0, _NOISE_OHM, length)
    polarity = rng.choice([-1.0, 1.0])
    return Causes(force, polarity, breathing(length, fs, rng), _MAINS_MV * mains, sensor_ohm)


def measure(
    causes: Causes, fs: float, potential_mv: float, pressing: float = 1.0, depth: float = 1.0
) -> Channels:
    """Both channels of a trial.

    Args:
        potential_mv: the skin potential for a force equal to the belt's, before saturation.
        pressing: multiplies the force.
        depth: multiplies the breathing in the IP, and leaves the ECG as it is.
    """
    force, lung_volume = pressing * causes.force, causes.lung_volume
    stretch = lagged(_SATURATING_FORCE * np.tanh(force / _SATURATING_FORCE), fs, _SKIN_LAG_S)
    skin_mv = potential_mv * (stretch - _RECOVERING_SHARE * lagged(stretch, fs, _RECOVERY_S))

    felt = (1 - _CREEPING_SHARE) * force + _CREEPING_SHARE * lagged(force, fs, _CREEP_S)
    area = (1 + felt) ** (2 / 3)  # Hertz's law for an elastic contact
    return Channels(
        causes.polarity * skin_mv + _BREATHING_WANDER_MV * lung_volume,
        causes.mains_mv,
        _CONTACT_OHM * (1 / area - 1) + depth * _BREATHING_OHM * lung_volume + causes.sensor_ohm,
    )


def _presses(length: int, fs: float, rng: np.random.Generator) -> Floats:
    force = np.zeros(length)
    stop = 0
    while (start := stop + round(rng.uniform(*_REST_S) * fs)) < length:
        press = signal.windows.tukey(round(rng.uniform(*_PRESS_S) * fs), 0.7)
        stop = min(start + len(press), length)
        force[start:stop] = rng.uniform(*_PRESS_FORCE) * press[: stop - start]
    return force
