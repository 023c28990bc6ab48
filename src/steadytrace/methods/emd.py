"""Empirical mode decomposition, its slowest modes removed (An & Stylios 2020, section 2.5)."""

import numpy as np

from steadytrace import checks
from steadytrace.arrays import Floats

GRID = {"imfs": [5, 6, 7, 8], "siftings": [3, 10]}


def clean(
    signal: Floats,
    fs: float,
    *,
    siftings: int = 10,
    imfs: int = 6,
    drop: int = 2,
    engine: str = "compiled",
) -> Floats:
    """Keep the first `imfs - drop` intrinsic mode functions."""
    from PyEMD import EMD

    checks.one_of("engine", engine, ["compiled", "emd-signal"])
    imfs = checks.whole("imfs", imfs, most=30)
    kept = imfs - checks.whole("drop", drop, least=0, most=imfs - 1)
    if len(signal) < 3:
        return signal - signal.mean()
    sifter = EMD(FIXE=checks.whole("siftings", siftings, most=500), range_thr=0, total_power_thr=0)
    sifter.emd(signal, max_imf=kept)
    return np.sum(sifter.imfs, axis=0)
