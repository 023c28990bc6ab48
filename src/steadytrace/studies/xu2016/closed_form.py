"""The paper's worked numbers, read off the simulator's circuit."""

import numpy as np
import pandas as pd
from scipy import fft, signal

from steadytrace.arrays import Floats
from steadytrace.dsp.mains_envelope import PAPER_FS, paper_nlms
from steadytrace.studies.xu2016.model import VIBRATION_HZ, Electrodes, FrontEnd, input_potentials_v

MAINS_HZ = 50.0
_TIME_S = np.arange(round(2 * PAPER_FS)) / PAPER_FS
_WAVE = np.sin(2 * np.pi * MAINS_HZ * _TIME_S)
_PAPER_LEADS = FrontEnd(6e-9, 0.0, 50e3)
_Z1_OHM, _Z2_OHM = 30e3, 10e3
# Eqs 6 and 7, with unequal swings: the case in which the phase of eq. 8 can be tested.
_SWINGS_OHM, _PHASES = np.array([3e3, 1e3]), np.array([0.9, 0.2])


def phasor(samples: Floats, fs: float, frequency_hz: float) -> complex:
    """c, such that the component at this frequency is Re(c · exp(2πi·f·t))."""
    turns = frequency_hz * np.arange(len(samples)) / fs
    return complex(2 * np.mean(samples * np.exp(-2j * np.pi * turns)))


def amplitude_spectrum(samples: Floats, fs: float, top_hz: float = 80.0) -> tuple[Floats, Floats]:
    hz = fft.rfftfreq(len(samples), 1 / fs)
    return hz[hz <= top_hz], 2 * np.abs(fft.rfft(samples))[hz <= top_hz] / len(samples)


def _moving_electrodes() -> Electrodes:
    swings = np.sin(2 * np.pi * VIBRATION_HZ * _TIME_S + _PHASES[:, None]) * _SWINGS_OHM[:, None]
    return Electrodes(0.0, _Z1_OHM + swings[0], _Z2_OHM + swings[1])


def ideal_recording_v(artefact_v: float = 0.0) -> Floats:
    """Eq. 10's situation: one sinusoidal movement, and nothing else."""
    source_v = artefact_v * np.sin(2 * np.pi * VIBRATION_HZ * _TIME_S)
    return np.subtract(*input_potentials_v(_PAPER_LEADS, _moving_electrodes(), _WAVE, source_v))


def high_pass_corner_hz() -> float:
    """Where the paper's NLMS, given a constant reference, passes half the power."""
    impulse = signal.unit_impulse(len(_TIME_S), 100)
    response = paper_nlms(impulse, PAPER_FS, np.ones(len(impulse)))
    hz, gain = signal.freqz(response, worN=np.arange(0.1, 30, 0.01), fs=PAPER_FS)
    return float(hz[np.argmax(np.abs(gain) ** 2 >= 0.5)])


def worked_values() -> pd.DataFrame:
    """Each quantity by the paper's formula and by the full circuit."""
    still = Electrodes(0.0, _Z1_OHM, _Z2_OHM)

    def peak(samples_v: Floats, frequency_hz: float = MAINS_HZ) -> float:
        return abs(phasor(samples_v, PAPER_FS, frequency_hz))

    def inputs_v(body_current_a: float) -> tuple[Floats, Floats]:
        return input_potentials_v(FrontEnd(0.0, body_current_a, 50e3), still, _WAVE)

    leads_v = np.subtract(*input_potentials_v(_PAPER_LEADS, still, _WAVE))
    body_v = np.subtract(*inputs_v(1e-6))
    (a1, a2), moving, moved_v = _SWINGS_OHM, _moving_electrodes(), ideal_recording_v()
    swing_ohm = np.sqrt(a1**2 + a2**2 - 2 * a1 * a2 * np.cos(_PHASES[0] - _PHASES[1]))
    sideband_uv = 1e6 * swing_ohm * _PAPER_LEADS.lead_current_a / 2
    difference = phasor(np.subtract(moving.z1_ohm, moving.z2_ohm), PAPER_FS, VIBRATION_HZ)
    rows = [
        ("leads_uv", 1e6 * 20e3 * 6e-9, 1e6 * peak(leads_v)),
        ("common_mode_mv", 1e3 * 50e3 * 0.2e-6, 1e3 * peak(inputs_v(0.2e-6)[0])),
        ("poor_common_mode_mv", 1e3 * 50e3 * 1e-6, 1e3 * peak(inputs_v(1e-6)[0])),
        ("body_uv", 1e6 * 20e3 / _PAPER_LEADS.input_ohm * 50e3 * 1e-6, 1e6 * peak(body_v)),
        ("lower_sideband_uv", sideband_uv, 1e6 * peak(moved_v, MAINS_HZ - VIBRATION_HZ)),
        ("upper_sideband_uv", sideband_uv, 1e6 * peak(moved_v, MAINS_HZ + VIBRATION_HZ)),
        ("phase_deg", np.degrees(_PHASES.mean()), np.degrees(np.angle(difference))),
        ("corner_hz", np.nan, high_pass_corner_hz()),
    ]
    return pd.DataFrame(rows, columns=["quantity", "formula", "circuit"])
