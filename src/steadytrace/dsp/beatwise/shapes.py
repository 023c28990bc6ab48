"""Sorts the complexes of a whitened trace into families, by greedy clustering."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY
from steadytrace.dsp.beatwise.rows import cut

QRS_HALF = round(0.09 * MODEL_FS)  # samples; 180 ms in all hold a wide ventricular QRS
QRS_WIDTH = 2 * QRS_HALF + 1
_MOST_LAG = round(0.03 * MODEL_FS)  # samples by which a guess may miss the point of alignment
_LEAST_MEMBERS = 3  # so that each beat can be predicted from two others
_LEAST_SIMILARITY = 0.8  # of a member to its family's mean, from -1 to 1; tuned
_SEEDS = 16  # complexes tried as the start of a family, which bounds the cost
_CHANCE_SIMILARITY = 0.5  # noise reaches about this, so only the excess supports a seed


def group_by_shape(white: Floats, guess: Floats, most: int) -> list[Floats]:
    """Cluster complexes greedily: take the best supported shape, remove its like, and repeat.

    Args:
        white: The whitened trace.
        guess: The positions of likely beats.
        most: The most families to form.

    Returns:
        For each family, the commonest first, its members' aligned positions.
    """
    centres = np.round(guess)
    wide = cut(white, centres - QRS_HALF - _MOST_LAG, QRS_WIDTH + 2 * _MOST_LAG)
    shifted = sliding_window_view(wide, QRS_WIDTH, axis=1).copy()
    families: list[Floats] = []
    while len(shifted) >= _LEAST_MEMBERS and len(families) < most:
        energies = np.einsum("blw,blw->bl", shifted, shifted)
        seeds = shifted[:: len(shifted) // _SEEDS + 1, _MOST_LAG]
        support = np.maximum(
            _similarity(shifted, energies, seeds).max(axis=2) - _CHANCE_SIMILARITY, 0
        )
        shape = seeds[support.sum(axis=1).argmax()]
        for _ in range(2):
            similarity = _similarity(shifted, energies, shape[None])[0]
            alike = similarity.max(axis=1) > _LEAST_SIMILARITY
            if alike.sum() < _LEAST_MEMBERS:
                return families
            lags = similarity[alike].argmax(axis=1)
            shape = shifted[alike, lags].mean(axis=0)
        families.append(centres[alike] + lags - _MOST_LAG)
        shifted, centres = shifted[~alike], centres[~alike]
    return families


def _similarity(shifted: Floats, energies: Floats, shapes: Floats) -> Floats:
    """Shapes × complexes × lags: a correlation that reaches 1 only if the sizes agree too."""
    products = (shapes @ shifted.reshape(-1, QRS_WIDTH).T).reshape(-1, *energies.shape)
    return 2 * products / (energies + np.sum(shapes**2, axis=1)[:, None, None] + TINY)
