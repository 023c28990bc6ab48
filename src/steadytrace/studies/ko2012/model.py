"""Ko et al.'s two electrode pairs (2012, Figs 1 and 2), and what moving the skin does to them.

docs/ko2012.md gives the origin of every value.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import signal

from steadytrace.arrays import Floats
from steadytrace.dsp.filters import zero_phase
from steadytrace.simulate.circuit import GROUND, Circuit

INPUT_OHM = 10e6
NOISE_MV = 0.003  # of each amplifier
# The ECG pair, then the bridged pair. The first of each lies on the side that is moved.
SITES = ("ecg_a", "ecg_b", "hcp_a", "hcp_b")

_HALF_CELL_V, _SKIN_V, _CONDUCTANCE_CHANGE = 250e-6, 60e-6, 0.1  # for one unit of load
_DOUBLE_LAYER_S, _SKIN_POTENTIAL_S = 1.0, 0.3
_DRIFT_V_PER_ROOT_S = 5e-6


@dataclass(frozen=True)
class Site:
    """The skin (Z1, Z3) and the electrode (Z2, Z4) at one place, and how they take a load."""

    skin_ohm: float = 100e3
    skin_farad: float = 22e-9
    electrode_ohm: float = 48e3
    electrode_farad: float = 47e-9
    offset_v: float = 0.0  # its half-cell potential less that of the ground electrode
    share: float = 1.0  # of the load
    preload: float = 0.0  # where it rests on the saturating curve
    creep_s: float = 0.02


@dataclass(frozen=True)
class Motion:
    noise: str | None  # the nstdb record that drives it; None for rhythmic presses
    band_hz: tuple[float, float]
    unevenness: float  # scales the delay between the two pairs


MOTIONS = {
    "push": Motion(None, (0.2, 5.0), 0.1),
    "pull": Motion("em", (0.3, 3.0), 1.0),
    "stretch": Motion("bw", (0.2, 2.0), 2.0),
    "shake": Motion("em", (2.0, 8.0), 0.4),
}


def front_end(bridge_ohm: float, sites: Sequence[Site] = (Site(),) * 4) -> Circuit:
    """Both channels on one heart. The outputs are the ECG channel and the HCP channel."""
    circuit = Circuit([{"ecg_a": 1, "ecg_b": -1}, {"hcp_a": 1, "hcp_b": -1}])
    circuit.source("heart", "body_a", "body_b")
    circuit.source("balance", "body_b", GROUND, follows={"body_a": -1})
    for name, site in zip(SITES, sites, strict=True):
        under, gel, metal = f"{name}_under", f"{name}_gel", f"{name}_metal"
        circuit.source(f"{name}_skin_potential", under, f"body_{name[-1]}")
        circuit.resistor(f"{name}_skin", under, gel, site.skin_ohm)
        circuit.capacitor(f"{name}_skin_c", under, gel, site.skin_farad)
        circuit.source(f"{name}_half_cell", metal, gel, site.offset_v)
        circuit.resistor(f"{name}_electrode", metal, name, site.electrode_ohm)
        circuit.capacitor(f"{name}_electrode_c", metal, name, site.electrode_farad)
    # Eq. 1 loads each input to ground; eq. 3 has one load between the inputs.
    circuit.resistor("input_a", "ecg_a", GROUND, INPUT_OHM)
    circuit.resistor("input_b", "ecg_b", GROUND, INPUT_OHM)
    circuit.resistor("input_hcp", "hcp_a", "hcp_b", INPUT_OHM)
    circuit.resistor("bridge", "hcp_a_gel", "hcp_b_gel", bridge_ohm)
    return circuit


def draw_sites(rng: np.random.Generator) -> list[Site]:
    """One subject's four sites."""
    return [
        Site(
            skin_ohm=Site.skin_ohm * rng.lognormal(0, 0.3),
            electrode_ohm=Site.electrode_ohm * rng.lognormal(0, 0.3),
            offset_v=rng.normal(0, 0.01),
            share=(1.0 if name.endswith("a") else 0.3) * rng.lognormal(0, 0.2),
            preload=rng.normal(0, 0.3),
            creep_s=Site.creep_s * rng.lognormal(0, 0.3),
        )
        for name in SITES
    ]


def draw_load(
    motion: Motion, noises: Mapping[str, Floats], length: int, fs: float, rng: np.random.Generator
) -> Floats:
    """The hidden motion of one trial, of about unit RMS."""
    if motion.noise is None:
        rate_hz = rng.uniform(0.7, 1.3) + np.cumsum(rng.normal(0, 0.05 / np.sqrt(fs), length))
        raw = np.maximum(np.sin(2 * np.pi * (np.cumsum(rate_hz) / fs + rng.random())), 0)
    else:
        start = rng.integers(len(noises[motion.noise]) - length)
        raw = noises[motion.noise][start : start + length]
    load = zero_phase(raw, fs, motion.band_hz, "bandpass")
    return load / load.std() * rng.lognormal(0, 0.3)


def disturbances(
    sites: Sequence[Site], load: Floats, fs: float, rng: np.random.Generator
) -> dict[str, Floats]:
    """The inputs of `front_end` under a load.

    The half-cell potential follows the wetted area, which saturates, and relaxes as the double
    layer recharges. The skin's own potential answers to stretch in one direction, slowly; it
    lies beneath the bridge, so only the ECG pair sees it.
    """
    inputs: dict[str, Floats] = {}
    for name, site in zip(SITES, sites, strict=True):
        strain = _lag(site.share * load, site.creep_s, fs)
        area = 2 * (np.tanh(strain / 2 + site.preload) - np.tanh(site.preload))
        drift_v = np.cumsum(rng.normal(0, _DRIFT_V_PER_ROOT_S / np.sqrt(fs), load.shape), axis=-1)
        inputs |= {
            f"{name}_half_cell": _HALF_CELL_V * (area - _lag(area, _DOUBLE_LAYER_S, fs)) + drift_v,
            f"{name}_skin_potential": _SKIN_V * _lag(np.maximum(strain, 0), _SKIN_POTENTIAL_S, fs),
            f"{name}_skin": _CONDUCTANCE_CHANGE * strain,
            f"{name}_electrode": _CONDUCTANCE_CHANGE * area,
        }
    return inputs


def _lag(samples: Floats, time_constant_s: float, fs: float) -> Floats:
    memory = np.exp(-1 / (fs * time_constant_s))
    return signal.lfilter([1 - memory], [1, -memory], samples)
