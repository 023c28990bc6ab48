"""Thoracic impedance at 57 kHz (LF) and 185 kHz (HF), after Rosell, Cohen & Webster 1995.

Motion takes two paths. It changes the shape of the ribcage, which both carriers see as they see
breathing, and the skin contact, which the lower one sees more. With an ideal `Physics` this is
the paper's eqs 2 and 3. The unit is the RMS of normal breathing at LF. docs/rosell1995.md lists
every value with its origin.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import signal

from steadytrace.arrays import Floats
from steadytrace.dsp.filters import butterworth
from steadytrace.simulate.thorax import breathing, drift, lagged, rhythm, standardised

FS = 50.0
BREATHINGS = ("normal", "ribcage", "abdominal")
MOTIONS = ("arms", "legs", "apnoea")
CONTACT_RATIO = (57 / 185) ** 0.8  # skin as a constant-phase element

_FRONT_END = np.vstack([butterworth(1, 0.03, "highpass", FS), butterworth(2, 10.0, "lowpass", FS)])
_NOISE_GAIN = np.sqrt(np.mean(np.abs(signal.freqz_sos(_FRONT_END, 4096)[1]) ** 2))
_MOVEMENTS_HZ = (0.25, 0.5)
_IRREGULAR = 0.5  # RMS of the irregular part of a movement, relative to its rhythm
_RAMP_S = 1.0
_CONTACT_DRIFT_S = 10.0
_PULSE_S = 0.5


@dataclass(frozen=True)
class Step:
    """A manoeuvre, with its kind of breathing and of motion."""

    name: str
    duration_s: float
    breathing: str | None = None
    motion: str | None = None


PROTOCOL = (
    Step("pause", 10),
    Step("normal", 20, breathing="normal"),
    Step("arms", 15, motion="arms"),
    Step("ribcage", 30, breathing="ribcage"),
    Step("legs", 15, motion="legs"),
    Step("abdominal", 30, breathing="abdominal"),
    Step("apnoea", 15, motion="apnoea"),
)


@dataclass(frozen=True)
class Subject:
    """HF/LF of each breathing, each motion and `cardiac`; and each motion's RMS at LF."""

    ratios: Mapping[str, float]
    motion_sizes: Mapping[str, float]
    beats_s: Floats


@dataclass(frozen=True)
class Physics:
    """What eqs 2 and 3 leave open or leave out. The defaults are the ideal: none of it."""

    noise: float = 0.0
    cardiac: float = 0.0
    contact_lag_s: float = 0.0
    contact_curvature: float = 0.0
    contact_drift: float = 0.0


@dataclass(frozen=True)
class Channels:
    """`volume` is breathing alone through the same filters, as a pneumotachometer gives it."""

    high: Floats
    low: Floats
    volume: Floats
    steps: Mapping[str, slice]


def record(
    subject: Subject,
    physics: Physics,
    protocol: Sequence[Step],
    irregular: Floats,
    rng: np.random.Generator,
) -> Channels:
    """One session. `irregular` is a long record of real motion at `FS`, to draw pieces from."""
    ends = np.cumsum([0, *(round(step.duration_s * FS) for step in protocol)])
    steps = {step.name: slice(*ends[i : i + 2]) for i, step in enumerate(protocol)}
    traces = np.zeros((3, ends[-1]))  # HF, LF, volume
    for step in protocol:
        part = traces[:, steps[step.name]]
        length = part.shape[1]
        gate = signal.windows.tukey(length, 2 * _RAMP_S / step.duration_s)
        if step.breathing:
            volume = standardised(breathing(length, FS, rng) * gate)
            part += np.outer([subject.ratios[step.breathing], 1, 1], volume)
        if step.motion:
            movement = _movement(length, irregular, rng) * gate
            ratios = subject.ratios["normal"], subject.ratios[step.motion]
            part[:2] += subject.motion_sizes[step.motion] * _artefact(
                movement, *ratios, physics, rng
            )
    pulse = _pulse(subject.beats_s, ends[-1])
    traces[:2] += physics.cardiac * np.outer([subject.ratios["cardiac"], 1], pulse)
    traces[:2] += physics.noise / _NOISE_GAIN * rng.standard_normal((2, ends[-1]))
    high, low, volume = signal.sosfilt(_FRONT_END, traces)
    return Channels(high, low, volume, steps)


def _movement(length: int, irregular: Floats, rng: np.random.Generator) -> Floats:
    start = rng.integers(len(irregular) - length)
    piece = standardised(irregular[start : start + length])
    return rhythm(length, FS, rng.uniform(*_MOVEMENTS_HZ), rng) + _IRREGULAR * piece


def _artefact(
    movement: Floats, tissue_ratio: float, ratio: float, physics: Physics, rng: np.random.Generator
) -> Floats:
    """HF and LF, the latter of unit RMS. The paths mix so that HF/LF comes to about `ratio`."""
    shape = standardised(movement)
    sensitivity = np.exp(physics.contact_drift * drift(len(shape), FS, _CONTACT_DRIFT_S, rng))
    stretch = sensitivity * (shape + physics.contact_curvature * shape**2)
    contact = standardised(lagged(stretch, FS, physics.contact_lag_s))
    share = (tissue_ratio - ratio) / (tissue_ratio - CONTACT_RATIO)
    low = (1 - share) * shape + share * contact
    high = (1 - share) * tissue_ratio * shape + share * CONTACT_RATIO * contact
    return np.array([high, low]) / low.std()


def _pulse(beats_s: Floats, length: int) -> Floats:
    """The stroke of each heartbeat, at unit variance."""
    train = np.bincount((beats_s * FS).astype(int), minlength=length)[:length]
    return standardised(np.convolve(train, np.hanning(round(_PULSE_S * FS)))[:length])
