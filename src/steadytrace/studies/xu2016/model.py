"""Xu et al.'s recording: mains coupled into the leads and the body, through moving electrodes.

One hidden motion, the stretch of the skin, drives the artefact, the electrodes' impedances and
an accelerometer, each through physics of its own. docs/xu2016.md gives the origin of each value.
"""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.simulate.interference import mains_noise

SUPPLIES = ("steady", "drifting", "swinging")
VIBRATION_HZ = 7.0
_FORCE_FOR_UNIT_MOTION_N = 40.0
_AMPLIFIER_NOISE_MV = 0.002
_GRAVITY_M_S2 = 9.81


@dataclass(frozen=True)
class FrontEnd:
    """Figs 1 and 3 as one circuit. Currents are peak values; impedances are real, as there."""

    lead_current_a: float
    body_current_a: float
    ground_ohm: float
    input_ohm: float = 10e6
    rail_v: float = 0.15


# Shielded leads with the ground on a thumbnail, and bare leads with a good ground.
SET_UPS = {"body": "shielded leads, poor ground", "leads": "bare leads, good ground"}
FRONT_ENDS = {"body": FrontEnd(0.0, 1e-6, 150e3), "leads": FrontEnd(30e-9, 1e-6, 5e3)}


@dataclass(frozen=True)
class Skin:
    """How one subject's electrodes answer a motion of unit RMS."""

    contact_ohm: float  # Z2
    imbalance_ohm: float  # Zd = Z1 - Z2
    depth: float  # the modulation index: √2 × the RMS swing of Z1, over Zd
    artefact_mv: float
    relaxation_s: float  # the skin potential lags the stretch
    delay_s: float  # and the gel takes time to flow
    unshared: float = 0.15  # artefact that leaves no trace in the impedance, relative RMS


@dataclass(frozen=True)
class Electrodes:
    artefact_mv: Floats | float
    z1_ohm: Floats | float
    z2_ohm: Floats | float


def draw_skin(rng: np.random.Generator) -> Skin:
    return Skin(
        contact_ohm=rng.uniform(20e3, 50e3),
        imbalance_ohm=rng.uniform(10e3, 20e3),
        depth=rng.uniform(0.05, 0.2),
        artefact_mv=rng.uniform(0.3, 0.8),
        relaxation_s=rng.uniform(0.01, 0.04),
        delay_s=rng.uniform(0.005, 0.02),
    )


def at_rest(skin: Skin) -> Electrodes:
    return Electrodes(0.0, skin.contact_ohm + skin.imbalance_ohm, skin.contact_ohm)


def in_motion(
    skin: Skin,
    motion: Floats,
    unrelated: Floats,
    fs: float,
    rng: np.random.Generator,
    far_share: float = 0.0,
) -> Electrodes:
    """Eqs 6 and 7 for any motion. `far_share` of it reaches the second electrode, later."""
    time_s = np.arange(len(motion)) / fs
    keep = np.exp(-1 / (skin.relaxation_s * fs))
    potential = signal.lfilter([1 - keep], [1, -keep], 4 * np.tanh(motion / 4))

    def swing_ohm(delay_s: float) -> Floats:
        stretch = np.interp(time_s - delay_s, time_s, motion)
        # Lifting an electrode raises its impedance more than pressing lowers it.
        return skin.depth * skin.imbalance_ohm / np.sqrt(2) * (stretch + 0.03 * stretch**2)

    drying = np.sin(2 * np.pi * (time_s / 60 + rng.random()))
    z1_ohm = skin.contact_ohm + skin.imbalance_ohm * (1 + 0.02 * drying)
    return Electrodes(
        skin.artefact_mv * (potential + skin.unshared * unrelated),
        z1_ohm + (1 + 0.1 * drying) * swing_ohm(skin.delay_s),
        skin.contact_ohm + (far_share * swing_ohm(2 * skin.delay_s) if far_share else 0.0),
    )


def vibration(force_n: float, length: int, fs: float) -> Floats:
    """The hidden motion on the vibrating bar, which the paper found linear in the force."""
    cycles = VIBRATION_HZ * np.arange(length) / fs
    return force_n / _FORCE_FOR_UNIT_MOTION_N * np.sqrt(2) * np.sin(2 * np.pi * cycles)


def accelerometer_m_s2(motion: Floats, fs: float, rng: np.random.Generator) -> Floats:
    """One axis: gravity through a tilt that moves, the inertia of 1 mm RMS, and sensor noise."""
    tilt = rng.uniform(0.2, 1.0) + 0.02 * motion
    inertia = 1e-3 * np.gradient(np.gradient(motion, 1 / fs), 1 / fs)
    return _GRAVITY_M_S2 * np.cos(tilt) + inertia + 0.02 * rng.standard_normal(len(motion))


def supply(kind: str, mains_hz: float, length: int, fs: float, rng: np.random.Generator) -> Floats:
    """The waveform of the coupled currents, with a fundamental of 1.

    steady is a sine; drifting wanders by 0.2 Hz and has a third and a fifth harmonic; swinging is
    the benchmark's hum, whose amplitude also swings by up to 20%.
    """
    if checks.one_of("supply", kind, SUPPLIES) == "swinging":
        return mains_noise(length / fs, fs, rng, mains_hz)
    time_s = np.arange(length) / fs
    # No grid is locked to the recorder's clock.
    phase = 2 * np.pi * ((mains_hz + rng.uniform(-0.02, 0.02)) * time_s + rng.random())
    if kind == "steady":
        return np.sin(phase)
    period_s = 20.0
    phase += 0.2 * period_s * np.sin(2 * np.pi * (time_s / period_s + rng.random()))
    return np.sin(phase) + 0.2 * np.sin(3 * phase) + 0.1 * np.sin(5 * phase)


def input_potentials_v(
    front_end: FrontEnd, electrodes: Electrodes, wave: Floats, source_v: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """vA and vB by nodal analysis, without the approximations of eqs 2-4 and 12-16.

    `source_v`, the ECG and the artefact, lies in series with the first electrode.
    """
    lead_a, input_ohm = front_end.lead_current_a * wave, front_end.input_ohm
    # Seen from the body, each lead is a source of lead_a × Zin behind Z + Zin.
    first, second = 1 / (electrodes.z1_ohm + input_ohm), 1 / (electrodes.z2_ohm + input_ohm)
    injected_a = front_end.body_current_a * wave + lead_a * input_ohm * (first + second)
    body_v = (injected_a - source_v * first) / (1 / front_end.ground_ohm + first + second)
    return (
        (body_v + source_v + lead_a * electrodes.z1_ohm) * input_ohm * first,
        (body_v + lead_a * electrodes.z2_ohm) * input_ohm * second,
    )


def record_mv(
    front_end: FrontEnd,
    electrodes: Electrodes,
    wave: Floats,
    ecg_mv: Floats,
    rng: np.random.Generator | None = None,
) -> Floats:
    """The amplifier's output, referred to its input; without `rng`, free of its own noise.

    Each input saturates on its own, so a large common mode lowers the differential gain.
    """
    source_v = 1e-3 * (ecg_mv + electrodes.artefact_mv)
    a_v, b_v = input_potentials_v(front_end, electrodes, wave, source_v)
    output_mv = 1e3 * (_saturate(a_v, front_end.rail_v) - _saturate(b_v, front_end.rail_v))
    return output_mv + _AMPLIFIER_NOISE_MV * rng.standard_normal(len(wave)) if rng else output_mv


def _saturate(volts: Floats, rail_v: float) -> Floats:
    """v / (1 + (v / rail)⁸)^⅛: within 1% of linear up to 0.7 of the rail."""
    eighth_power = np.square(np.square(np.square(volts / rail_v)))
    return volts / np.sqrt(np.sqrt(np.sqrt(1 + eighth_power)))
