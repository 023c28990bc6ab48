"""Learns the QRS shapes that recur in a whitened trace."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY
from steadytrace.dsp.beatwise.rows import cut

QRS_HALF = round(0.09 * MODEL_FS)
QRS_WIDTH = 2 * QRS_HALF + 1
_SLACK = round(0.03 * MODEL_FS)  # how far a guess may be from the point of alignment
_LEAST_MEMBERS = 3
_SAME_SHAPE = 0.7
_SEEDS = 16


@dataclass(frozen=True)
class Shape:
    samples: Floats
    members: Floats  # the aligned positions of the complexes that were averaged


def learn_shapes(white: Floats, guess: Floats, most: int) -> list[Shape]:
    """Greedy clustering of the complexes at the guessed positions, the commonest shape first."""
    centres = np.round(guess)
    wide = cut(white, centres - QRS_HALF - _SLACK, QRS_WIDTH + 2 * _SLACK)
    shifted = sliding_window_view(wide, QRS_WIDTH, axis=1).copy()
    shapes: list[Shape] = []
    while len(shifted) >= _LEAST_MEMBERS and len(shapes) < most:
        energies = np.einsum("blw,blw->bl", shifted, shifted)
        seeds = shifted[:: len(shifted) // _SEEDS + 1, _SLACK]
        support = np.maximum(_likeness(shifted, energies, seeds).max(axis=2) - 0.5, 0)
        samples = seeds[support.sum(axis=1).argmax()]
        for _ in range(2):
            likeness = _likeness(shifted, energies, samples[None])[0]
            alike = likeness.max(axis=1) > _SAME_SHAPE
            if alike.sum() < _LEAST_MEMBERS:
                return shapes
            lags = likeness[alike].argmax(axis=1)
            samples = shifted[alike, lags].mean(axis=0)
        shapes.append(Shape(samples, centres[alike] + lags - _SLACK))
        shifted, centres = shifted[~alike], centres[~alike]
    return shapes


def _likeness(shifted: Floats, energies: Floats, shapes: Floats) -> Floats:
    """Shapes × complexes × lags: a correlation that reaches 1 only if the sizes agree too."""
    products = (shapes @ shifted.reshape(-1, QRS_WIDTH).T).reshape(-1, *energies.shape)
    return 2 * products / (energies + np.sum(shapes**2, axis=1)[:, None, None] + TINY)
