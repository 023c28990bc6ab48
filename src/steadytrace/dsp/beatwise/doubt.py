"""Where the heart may be doing something that the model has never seen."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.beatwise import rhythm
from steadytrace.dsp.beatwise.bands import smooth

GRID_HZ = 16.0  # the rate of slowly changing estimates
# The surprise at which an unknown beat is as likely as artefact, by its place in the rhythm.
_EVEN_AT_BEAT = 10.0
_EVEN_AT_EARLY = 3.0
_EVEN_ROOMY = 12.0
_EARLY = 0.75
_ROOMY = 1.2
_EVEN_IN_HOLE = 4.0
_EVEN_ELSEWHERE = 40.0
_STEEPNESS = 3.0
_LARGEST = 30.0  # the power of the largest heartbeat, in units of the heart's mean power
_LONG_HOLE_S = 2.5


def place_in_rhythm(beats_s: Floats, duration_s: float, times_s: Floats) -> tuple[Floats, Mask]:
    """For each time, the surprise that gives even odds, and whether it lies in a long hole."""
    edges_s, is_hole = rhythm.holes(beats_s, duration_s)
    interval = np.clip(np.searchsorted(edges_s, times_s) - 1, 0, len(is_hole) - 1)
    since_s, until_s = times_s - edges_s[interval], edges_s[interval + 1] - times_s
    in_hole = is_hole[interval] & (since_s > rhythm.REFRACTORY_S) & (until_s > 0.15)
    at_beat = np.minimum(since_s, np.abs(until_s)) < 0.1
    lengths = np.diff(edges_s) / rhythm.usual_interval_s(beats_s, edges_s[1:])
    nearest = interval - (since_s < until_s)  # the interval that ends in the nearest beat
    early = at_beat & (
        lengths[nearest] < _EARLY * np.maximum(np.append(lengths[1:], 1), 1)[nearest]
    )
    roomy = (lengths[interval] > _ROOMY) & (since_s > rhythm.REFRACTORY_S)
    even = np.select(
        [early, at_beat, in_hole, roomy],
        [_EVEN_AT_EARLY, _EVEN_AT_BEAT, _EVEN_IN_HOLE, _EVEN_ROOMY],
        _EVEN_ELSEWHERE,
    )
    return even, in_hole & (since_s + until_s > _LONG_HOLE_S)


def unknown_beat_chance(surprise: Floats, even: Floats, size: Floats) -> Floats:
    """From 0 to 1, at `GRID_HZ`.

    Args:
        surprise: the residual's power over its background.
        even: the surprise that gives even odds.
        size: the residual's power over the heart's.
    """
    odds = (surprise / even) ** _STEEPNESS
    beat = int(0.45 * GRID_HZ)
    chance = maximum_filter1d(odds / (1 + odds), beat, origin=beat // 4)  # on to the T wave
    too_large = (maximum_filter1d(size, beat) / _LARGEST) ** 4
    return smooth(chance / (1 + too_large), 0.15 * GRID_HZ)
