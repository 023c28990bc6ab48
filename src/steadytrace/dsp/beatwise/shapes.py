"""Sorts the complexes of a whitened trace into families, by greedy clustering."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY
from steadytrace.dsp.beatwise.rows import cut

QRS_HALF = round(0.09 * MODEL_FS)
QRS_WIDTH = 2 * QRS_HALF + 1
_SLACK = round(0.03 * MODEL_FS)  # how far a guess may be from the point of alignment
_LEAST_MEMBERS = 3
_SAME_SHAPE = 0.8
_SEEDS = 16


def group_by_shape(white: Floats, guess: Floats, most: int) -> list[Floats]:
    """Families of like complexes, the commonest first, each as its members' aligned positions."""
    centres = np.round(guess)
    wide = cut(white, centres - QRS_HALF - _SLACK, QRS_WIDTH + 2 * _SLACK)
    shifted = sliding_window_view(wide, QRS_WIDTH, axis=1).copy()
    families: list[Floats] = []
    while len(shifted) >= _LEAST_MEMBERS and len(families) < most:
        energies = np.einsum("blw,blw->bl", shifted, shifted)
        seeds = shifted[:: len(shifted) // _SEEDS + 1, _SLACK]
        support = np.maximum(_likeness(shifted, energies, seeds).max(axis=2) - 0.5, 0)
        shape = seeds[support.sum(axis=1).argmax()]
        for _ in range(2):
            likeness = _likeness(shifted, energies, shape[None])[0]
            alike = likeness.max(axis=1) > _SAME_SHAPE
            if alike.sum() < _LEAST_MEMBERS:
                return families
            lags = likeness[alike].argmax(axis=1)
            shape = shifted[alike, lags].mean(axis=0)
        families.append(centres[alike] + lags - _SLACK)
        shifted, centres = shifted[~alike], centres[~alike]
    return families


def _likeness(shifted: Floats, energies: Floats, shapes: Floats) -> Floats:
    """Shapes × complexes × lags: a correlation that reaches 1 only if the sizes agree too."""
    products = (shapes @ shifted.reshape(-1, QRS_WIDTH).T).reshape(-1, *energies.shape)
    return 2 * products / (energies + np.sum(shapes**2, axis=1)[:, None, None] + TINY)
