"""The circuit with nobody moving: Table I, Fig. 6 and the impedance swing."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.studies.ko2012.model import INPUT_OHM, Site, front_end


def leak_table(published_percent: Mapping[int, float], ecg_mv: Floats, fs: float) -> pd.DataFrame:
    """Table I: how much of the heart the bridged pair sees, at 1 Hz and for a whole ECG."""
    rows = []
    for ohm, published in published_percent.items():
        circuit = front_end(ohm)
        ecg, leak = circuit.respond({"heart": ecg_mv / 1e3}, fs)
        rows.append(
            {
                "bridge_ohm": ohm,
                "published_percent": published,
                "equation_2_percent": 100 * ohm / (2 * Site.skin_ohm + ohm),
                "circuit_percent": 100 * abs(circuit.gains(1.0)["heart"][1, 0]),
                "whole_ecg_percent": 100 * leak.std() / ecg.std(),
            }
        )
    return pd.DataFrame(rows)


def sine_traces(bridges_ohm: list[int], ecg_mv: Floats, fs: float) -> pd.DataFrame:
    """Fig. 6: both channels while one side's half-cell potential is a 1 Hz sine of 0.5 mV."""
    time_s = np.arange(len(ecg_mv)) / fs
    sine_v = 0.5e-3 * np.sin(2 * np.pi * time_s)
    inputs = {"heart": ecg_mv / 1e3, "ecg_a_half_cell": sine_v, "hcp_a_half_cell": sine_v}
    frames = []
    for ohm in bridges_ohm:
        ecg, hcp = 1e3 * front_end(ohm).respond(inputs, fs)
        frames.append(
            pd.DataFrame({"bridge_ohm": ohm, "time_s": time_s, "ecg_mv": ecg, "hcp_mv": hcp})
        )
    return pd.concat(frames)


def gain_change(series_ohm: float, from_factor: float, to_factor: float) -> float:
    """Eq. 1: how far one input's gain falls when Z1 + Z2 goes from one multiple to another."""
    before, after = (INPUT_OHM / (INPUT_OHM + f * series_ohm) for f in (from_factor, to_factor))
    return before - after
