"""Built-in records that take the place of MIT-BIH's and nstdb's when those cannot be had.

A stand-in shares only its name, length and rate with the real record.
"""

from dataclasses import replace

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.corpus import FS, LabelledEcg
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise

DURATION_S = 650_000 / FS


def stand_in_ecg(record: str, seed: int) -> LabelledEcg:
    rng = stream(seed, "stand-in", record)
    ecg = synthetic_ecg(
        DURATION_S,
        FS,
        rng,
        heart_rate_bpm=rng.uniform(55, 95),
        ventricular_share=rng.uniform(0.03, 0.09),
        couplet_share=0.2,
    )
    return replace(ecg, name=record)


def stand_in_noise(kind: str, seed: int) -> Floats:
    rng = stream(seed, "stand-in", kind)
    return np.column_stack([synthetic_noise(kind, DURATION_S, FS, rng) for _ in range(2)])
