"""Lists the R peaks of a cleaned block: of the modelled beats, and of lone beats that were kept."""

import numpy as np
from scipy.signal import find_peaks

from steadytrace.arrays import Floats
from steadytrace.dsp.beat_timing import cut_complexes, fixed_points
from steadytrace.dsp.beatwise import rhythm
from steadytrace.dsp.beatwise.bands import MODEL_FS, Complexes, highpass, smooth
from steadytrace.dsp.beatwise.finding import UNIQUE
from steadytrace.dsp.beatwise.fitting import FittedBlock
from steadytrace.dsp.beatwise.rows import cut
from steadytrace.dsp.beatwise.shapes import QRS_HALF, QRS_WIDTH
from steadytrace.dsp.ranks import median

# A complex like no other is a beat if the output keeps this share of its height, and that height
# is within these multiples of the usual QRS's.
_LEAST_KEPT, _LONE_HEIGHT = 0.6, (0.5, 3.0)
_WIDE_QRS_ABOVE_HZ = 4.0  # a ventricular beat has more power above this than its T wave has
_CLEAR_S = 0.3  # from a lone beat to the beats on either side
_LONE_APART_S = 0.45  # between two lone beats, so that the second is not the first one's T wave


def find_r_peaks(block: FittedBlock, artefact: Complexes) -> Floats:
    """Locate the R peaks in a block's output.

    Args:
        block: The block with its fitted heart, which must hold a known beat.
        artefact: The spectrum that was removed from `block.spectrum`.

    Returns:
        The R peaks, rising, in samples of the trace.
    """
    frame, beats = block.frame, block.fit.beats
    recorded, output = frame.traces(block.spectrum, block.spectrum - artefact)

    def heights(trace: Floats, positions: Floats) -> Floats:
        return np.ptp(cut(trace, positions - QRS_HALF, QRS_WIDTH), axis=1)

    lone = np.append(beats.positions[beats.families == UNIQUE], _waves_in_holes(block, artefact))
    least, most = median(heights(output, beats.known)) * np.array(_LONE_HEIGHT)
    kept = heights(output, lone)
    is_beat = (kept > np.maximum(_LEAST_KEPT * heights(recorded, lone), least)) & (kept < most)
    is_beat &= ~beats.blind.take(lone.astype(int), mode="clip")
    centres = np.round(np.append(beats.known, lone[is_beat])).astype(np.int64)
    places = centres + fixed_points(cut_complexes(output.astype(np.float32), centres))
    return np.sort(np.maximum(places, 0))


def _waves_in_holes(block: FittedBlock, artefact: Complexes) -> Floats:
    """The largest unpredicted waves where the rhythm lacks a beat: too blunt to have been found."""
    frame = block.frame
    edges_s, is_hole = rhythm.holes(block.fit.beats.positions / frame.model_fs, frame.duration_s)
    if not is_hole.any():
        return np.empty(0)
    kept = block.spectrum - artefact - block.fit.spectrum
    trace = frame.trace(kept * highpass(frame.frequencies_hz, _WIDE_QRS_ABOVE_HZ, 2))
    peaks, _ = find_peaks(smooth(trace**2, QRS_HALF), distance=_LONE_APART_S * MODEL_FS)
    times_s = peaks / frame.model_fs
    cycle = np.minimum(np.searchsorted(edges_s, times_s), len(is_hole)) - 1
    is_clear = np.minimum(times_s - edges_s[cycle], edges_s[cycle + 1] - times_s) > _CLEAR_S
    return peaks[is_hole[cycle] & is_clear].astype(float)
