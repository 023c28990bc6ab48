"""Jiang et al.'s four channels on one body (2018, Figs 2 and 11-13), in a room with mains.

Ground is the amplifier's isolated mid-supply. docs/jiang2018.md gives the origin of every value.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.simulate.circuit import GROUND, Circuit

DRIVES = ("none", "ground", "bias", "active")
LEADS = tuple(f"{drive}_{pole}" for drive in DRIVES for pole in "pn")
FS = 2000.0
MAINS_HZ = 50.0
MAINS_PEAK_V = 220 * np.sqrt(2)
HARMONICS = {1: 1.0, 2: 0.005, 3: 0.03, 5: 0.02, 7: 0.01}  # relative voltage of each order

_COMMON_MODE_GAIN = 10 ** (-110 / 20)
_STEP_MV = 2 * 4500 / 24 / 2**24  # ±4.5 V at a gain of 24, in 24 bits
_NOISE_MV = 0.0004
_INPUT_OHM, _INSULATION_OHM, _STATIC_OHM = 1e9, 1e12, 1e10
_GEL_OHM = 200.0
_MID_SUPPLY_V = 2.5
_ROOM_CHANGE, _CABLE_CHANGE = 0.2, 0.02  # relative RMS, while a lead is shaken


@dataclass(frozen=True)
class Bench:
    """The values that all leads share. The study fits the first three."""

    lead_mains_farad: float = 0.3e-12
    drl_ohm: float = 2e6  # in series with the right-leg electrode
    bias_gain: float = 0.5  # the share of the common mode that the bias shield follows
    drl_gain: float = 10.0
    body_mains_farad: float = 2e-12
    body_earth_farad: float = 200e-12
    supply_mains_farad: float = 0.3e-12
    supply_earth_farad: float = 30e-12
    lead_earth_farad: float = 10e-12
    cable_farad: float = 200e-12  # CL, between core and shield
    driver_ohm: float = 100.0  # Z0
    input_farad: float = 20e-12
    electrode_ohm: float = 10e3
    electrode_farad: float = 50e-9
    exposed: float = 0.0  # the share of a shielded lead that its shield leaves bare
    static_v: float = 100.0  # of the subject against the room


@dataclass(frozen=True)
class Lead:
    """How one electrode and its cable depart from the bench's values."""

    impedance: float = 1.0
    coupling: float = 1.0
    offset_v: float = 0.0


def draw_leads(rng: np.random.Generator) -> list[Lead]:
    """One subject's eight leads.

    The channels lie side by side, so they share most of the imbalance between their two poles.
    """
    skin = rng.lognormal(0, 0.4)
    poles = rng.lognormal(0, [0.3, 0.1], (2, 2))
    return [
        Lead(
            skin * impedance * rng.lognormal(0, 0.03),
            coupling * rng.lognormal(0, 0.03),
            rng.normal(0, 0.01),
        )
        for _ in DRIVES
        for impedance, coupling in poles
    ]


def front_end(bench: Bench, leads: Sequence[Lead]) -> Circuit:
    """The whole circuit, with one output for each of `DRIVES`."""
    half = _COMMON_MODE_GAIN / 2
    circuit = Circuit([{f"{drive}_p": half + 1, f"{drive}_n": half - 1} for drive in DRIVES])
    circuit.source("mains", "mains", "earth")
    circuit.source("static", "charge", "earth", bench.static_v)
    circuit.resistor("static_leak", "charge", "body", _STATIC_OHM)
    circuit.capacitor("body_mains", "body", "mains", bench.body_mains_farad)
    circuit.capacitor("body_earth", "body", "earth", bench.body_earth_farad)
    circuit.capacitor("supply_mains", GROUND, "mains", bench.supply_mains_farad)
    circuit.capacitor("supply_earth", GROUND, "earth", bench.supply_earth_farad)
    circuit.source("signal", "site_p", "site_n")
    circuit.source("balance", "site_n", "body", follows={"body": 1, "site_p": -1})
    circuit.source("drl", "drl", GROUND, follows=_common_mode(-bench.drl_gain))
    circuit.resistor("drl_series", "drl", "ear", bench.drl_ohm)
    _add_electrode(circuit, "ear", "body", bench, Lead())
    for name, lead in zip(LEADS, leads, strict=True):
        _add_electrode(circuit, name, f"site_{name[-1]}", bench, lead)
        _add_cable(circuit, name, bench, lead)
        circuit.resistor(f"{name}_input", name, GROUND, _INPUT_OHM)
        circuit.capacitor(f"{name}_input_c", name, GROUND, bench.input_farad)
    return circuit


def _common_mode(gain: float) -> dict[str, float]:
    return dict.fromkeys(LEADS, gain / len(LEADS))


def _add_electrode(circuit: Circuit, name: str, skin: str, bench: Bench, lead: Lead) -> None:
    cell, gel = f"{name}_cell", f"{name}_gel"
    circuit.source(f"{name}_offset", cell, skin, lead.offset_v)
    circuit.resistor(f"{name}_contact", cell, gel, bench.electrode_ohm * lead.impedance)
    circuit.capacitor(f"{name}_contact_c", cell, gel, bench.electrode_farad / lead.impedance)
    circuit.resistor(f"{name}_gel", gel, name, _GEL_OHM)


def _add_cable(circuit: Circuit, core: str, bench: Bench, lead: Lead) -> None:
    drive, shield, driver = core[:-2], f"{core}_shield", f"{core}_driver"
    bare = {core: 1.0} if drive == "none" else {core: bench.exposed, shield: 1 - bench.exposed}
    for node, share in bare.items():
        to_mains = share * lead.coupling * bench.lead_mains_farad
        circuit.capacitor(f"{node}_mains", node, "mains", to_mains)
        circuit.capacitor(f"{node}_earth", node, "earth", share * bench.lead_earth_farad)
    if drive == "none":
        return
    follows = {"ground": {}, "bias": _common_mode(bench.bias_gain), "active": {core: 1.0}}[drive]
    circuit.source(driver, driver, GROUND, -_MID_SUPPLY_V if drive == "ground" else 0.0, follows)
    circuit.resistor(f"{driver}_out", driver, shield, bench.driver_ohm)
    circuit.capacitor(f"{core}_cable", core, shield, bench.cable_farad)
    circuit.resistor(f"{core}_insulation", core, shield, _INSULATION_OHM)


def hum_mv(circuit: Circuit, shape: tuple[int, int], rng: np.random.Generator) -> Floats:
    """Drives × trials × samples, from a mains that is a little off its nominal frequency."""
    trials, length = shape
    hz = (MAINS_HZ + rng.normal(0, 0.02)) * np.array(list(HARMONICS))
    peaks_mv = 1e3 * MAINS_PEAK_V * np.array(list(HARMONICS.values())) * circuit.gains(hz)["mains"]
    starts = np.exp(2j * np.pi * rng.random((trials, len(hz))))
    waves = np.exp(2j * np.pi * np.outer(hz, np.arange(length) / FS))
    return ((peaks_mv[:, None] * starts) @ waves).real


def shaking(motion: Floats, rng: np.random.Generator) -> dict[str, Floats]:
    """The inputs of `front_end` while one motion, of unit RMS, swings all the leads.

    Each lead follows with its own size and delay. Its capacitance to the room goes as one over
    the distance; its cable's capacitance and leakage rise with bending in either direction.
    """
    inputs = {}
    for core in LEADS:
        delay = rng.integers(round(0.03 * FS))
        swing = rng.lognormal(0, 0.3) * np.r_[np.zeros(delay), motion][: len(motion)]
        nearness = 1 / (1 + np.tanh(_ROOM_CHANGE * swing)) - 1
        inputs[f"{core}_earth"] = nearness
        if not core.startswith("none"):
            bending = _CABLE_CHANGE * (np.hypot(1, 2 * swing) - 1)
            inputs[f"{core}_shield_earth"] = nearness
            inputs[f"{core}_cable"] = inputs[f"{core}_insulation"] = bending
    return inputs


def digitise(input_mv: Floats, rng: np.random.Generator) -> Floats:
    """The ADS1299's noise, steps and range, referred to its input."""
    steps = np.round((input_mv + rng.normal(0, _NOISE_MV, input_mv.shape)) / _STEP_MV)
    return _STEP_MV * np.clip(steps, -(2**23), 2**23 - 1)
