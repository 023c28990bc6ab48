"""Where the heart may be doing something that the model has never seen."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter, percentile_filter

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.beatwise import rhythm
from steadytrace.dsp.beatwise.bands import Frame, smooth

GRID_HZ = 16.0  # the rate of slowly changing estimates
# The surprise at which an unknown beat is as likely as artefact, by its place in the rhythm.
_EVEN_IN_FLUTTER = 0.1
_EVEN_AT_EARLY_BEAT = 2.0
_EVEN_AT_BEAT = 10.0
_EVEN_IN_HOLE = 4.0
_EVEN_IN_LONG_CYCLE = 8.0
_EVEN_ELSEWHERE = 40.0
# In a pause a wave must also outdo the artefact's own peaks, as seen between the beats nearby.
_REACH_S, _REACH_PERCENTILE, _OVER_REACH = 20.0, 98, 2.5
_EARLY, _LONG = 0.75, 1.2  # as shares of the usual interval
_STEEPNESS = 3.0
_BEAT = int(0.45 * GRID_HZ)
_LARGEST = 25.0  # the power of the largest beat, over the heart's mean power
_NEAR = int(2.5 * GRID_HZ)  # a lull so near to something larger is part of the same burst
_SUSTAINED_S, _TOLERATED = 2.3, 1.5  # a surprise above this for so long is discounted


@dataclass(frozen=True)
class Places:
    """Each moment's place in the rhythm, at `GRID_HZ`."""

    times_s: Floats
    even_surprise: Floats
    has_room: Mask  # for an unknown beat: in a hole, or beside an ectopic beat
    in_pause: Mask  # in a long hole that is not flutter
    among_beats: Mask  # not in a long hole, nor in the padding after the block


def place_in_rhythm(frame: Frame, beats_s: Floats, ectopic: Mask, fluttering: Mask) -> Places:
    """`ectopic` says which of the beats are not of the commonest shape."""
    grid_s = np.arange(int(frame.period_s * GRID_HZ)) / GRID_HZ
    in_flutter = fluttering.take((grid_s * frame.model_fs).astype(int), mode="clip")
    edges_s, is_hole = rhythm.holes(beats_s, frame.duration_s)
    cycle = np.clip(np.searchsorted(edges_s, grid_s) - 1, 0, len(is_hole) - 1)
    since_s, until_s = grid_s - edges_s[cycle], edges_s[cycle + 1] - grid_s
    lengths = np.diff(edges_s) / rhythm.usual_interval_s(beats_s, edges_s[1:])
    ends_early = lengths < _EARLY * np.maximum(np.append(lengths[1:], 1), 1)

    at_beat = np.minimum(since_s, np.abs(until_s)) < 0.1
    # Ectopic beats come in runs, whose other members may each have a shape of their own.
    in_run = (np.append(False, ectopic) | np.append(ectopic, False))[cycle]
    excitable = since_s > rhythm.REFRACTORY_S
    even = np.select(
        [
            in_flutter,
            at_beat & ends_early[cycle - (since_s < until_s)],
            at_beat,
            is_hole[cycle] & excitable,
            ((lengths[cycle] > _LONG) | in_run) & excitable,
        ],
        [_EVEN_IN_FLUTTER, _EVEN_AT_EARLY_BEAT, _EVEN_AT_BEAT, _EVEN_IN_HOLE, _EVEN_IN_LONG_CYCLE],
        _EVEN_ELSEWHERE,
    )
    in_long_hole = is_hole[cycle] & (since_s + until_s > rhythm.LONG_HOLE_S)
    among_beats = ~in_long_hole & (grid_s < frame.duration_s)
    return Places(grid_s, even, is_hole[cycle] | in_run, in_long_hole & ~in_flutter, among_beats)


def unknown_beat_chance(surprise: Floats, size: Floats, places: Places) -> Floats:
    """From 0 to 1, at `GRID_HZ`.

    Args:
        surprise: the residual's power over its background.
        size: the residual's power over the heart's.
    """
    # A surprise that goes on while known beats keep coming is a burst.
    sustained = np.maximum(median_filter(surprise, int(_SUSTAINED_S * GRID_HZ)) / _TOLERATED, 1)
    even = _even_surprise(surprise, places)
    odds = (surprise / np.where(places.has_room, 1, sustained) / even) ** _STEEPNESS
    chance = maximum_filter1d(odds / (1 + odds), _BEAT, origin=_BEAT // 4)  # on to the T wave
    too_large = (maximum_filter1d(size, _NEAR) / _LARGEST) ** 4
    return smooth(chance / (1 + too_large), 0.15 * GRID_HZ)


def _even_surprise(surprise: Floats, places: Places) -> Floats:
    """Raised in a pause, where a knock on the electrode that was spared would read as a beat."""
    witnesses = np.flatnonzero(places.among_beats & (places.even_surprise == _EVEN_ELSEWHERE))
    if not places.in_pause.any() or not len(witnesses):
        return places.even_surprise
    width = min(int(_REACH_S * GRID_HZ), len(witnesses))
    peaks = percentile_filter(surprise[witnesses], _REACH_PERCENTILE, width)
    reach = np.interp(places.times_s, places.times_s[witnesses], peaks)
    raised = np.clip(_OVER_REACH * reach, places.even_surprise, _EVEN_ELSEWHERE)
    return np.where(places.in_pause, raised, places.even_surprise)
