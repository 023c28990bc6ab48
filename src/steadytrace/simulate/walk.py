"""The example recording: a synthetic ECG as a wearable might record it on a walk."""

from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise

FS = 360.0


@dataclass(frozen=True)
class Walk:
    truth_mv: Floats
    noisy_mv: Floats


def synthetic_walk(duration_s: float = 30.0, motion: float = 0.5, hum_mv: float = 0.15) -> Walk:
    """`motion` scales electrode motion and wander; 1 is as strong as nstdb's records."""
    ecg = synthetic_ecg(
        duration_s, FS, stream(0, "walk", "ecg"), heart_rate_bpm=80, ventricular_share=0.04
    )
    truth_mv = ecg.signals_mv[:, 0]
    noisy_mv = truth_mv + hum_mv * np.sin(2 * np.pi * 50 * np.arange(len(truth_mv)) / FS)
    for kind in ("em", "bw"):
        noisy_mv += motion * synthetic_noise(kind, duration_s, FS, stream(0, "walk", kind))
    return Walk(truth_mv, noisy_mv)
