"""Beats of unusual shapes at exact times. Each wave is a Gaussian, as in `simulate.ecg`."""

import numpy as np

from steadytrace.arrays import Floats

# A wave a row: its centre after the beat's time (s), its width (s), and its height.
_P = (-0.17, 0.022, 0.1)
_QRS = ((-0.028, 0.008, -0.1), (0.0, 0.01, 1.0), (0.028, 0.009, -0.2))
_T = (0.22, 0.04, 0.2)
# Right bundle-branch block: two peaks so alike that either may be the taller.
_RSR = ((-0.035, 0.011, 1.0), (0.0, 0.01, -0.4), (0.035, 0.013, 1.0))
SHAPES = {
    "narrow": np.array([_P, *_QRS, _T]),
    "notched": np.array([_P, *_RSR, (0.24, 0.04, -0.2)]),
    "wide": np.array([(0.0, 0.03, 1.0), (0.25, 0.06, -0.3)]),
    "slow": np.array([(0.0, 0.07, 1.0), (0.3, 0.1, -0.25)]),  # as in a dying heart
    "fetal": np.array([(-0.012, 0.004, -0.2), (0.0, 0.005, 1.0), (0.012, 0.004, -0.4)]),
}
_REACH_S = 0.7
_HEIGHT_SPREAD = 0.04  # of each wave from beat to beat, as breathing turns the heart


def beats_of_shape(
    shape: str, times_s: Floats, length: int, fs: float, rng: np.random.Generator
) -> Floats:
    """A beat of one of `SHAPES` at each time, which may lie between samples. It is about 1 tall."""
    centres_s, widths_s, heights = SHAPES[shape].T
    time_s, trace = np.arange(length) / fs, np.zeros(length)
    for at_s in times_s:
        near = slice(*np.searchsorted(time_s, [at_s - _REACH_S, at_s + _REACH_S]))
        bumps = np.exp(-0.5 * ((time_s[near, None] - at_s - centres_s) / widths_s) ** 2)
        trace[near] += bumps @ (heights * rng.normal(1, _HEIGHT_SPREAD, len(heights)))
    return trace
