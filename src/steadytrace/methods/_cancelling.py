"""What the adaptive cancellers share: inputs freed of their unit and offset."""

import numpy as np

from steadytrace import checks
from steadytrace.arrays import Floats


def standardise(signal: Floats, reference: Floats, center: bool) -> tuple[Floats, Floats]:
    """Both without their means if `center`, and each reference column at unit power."""
    if checks.flag("center", center):
        signal = signal - signal.mean()
        # The first row goes first, so that a constant becomes exactly zero.
        reference = reference - reference[0]
        reference -= reference.mean(axis=0)
    rms = np.sqrt(np.einsum("ij,ij->j", reference, reference) / len(reference))
    return signal, reference / np.where(rms > 0, rms, 1.0)
