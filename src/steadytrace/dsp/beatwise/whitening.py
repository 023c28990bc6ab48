"""The traces in which beats are sought: a slow and a fast half of the QRS band, as two rows.

Motion swamps the slow half and muscle the fast one, seldom at the same moment.
"""

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY, Complexes, Frame, highpass, power, smooth

_QRS_FROM_HZ = 14.0
_QRS_TO_HZ = 45.0
_NOTCH_HZ = 2.0
_SPLIT_HZ = 10.0
_LOWEST_HZ = 3.0
_HIGHEST_HZ = 50.0
_EDGES_HZ = 2.0 ** np.arange(1, 7, 0.5)
_LEAST_NOISE = 1e-5
_LOUDEST = 4.0
_FOCUS = 0.7
_WHITENING = 0.8


def qrs_band(frame: Frame, spectrum: Complexes) -> Floats:
    """With a fixed filter, for when the noise is not yet known."""
    hz = frame.model_frequencies_hz
    gains = highpass(hz, _QRS_FROM_HZ, 1) * (1 - highpass(hz, _QRS_TO_HZ, 2))
    for mains_hz in (50, 60):
        gains *= highpass(hz - mains_hz, _NOTCH_HZ, 2)
    return _halves(frame, spectrum[: len(hz)] * gains)


def whiten(frame: Frame, spectrum: Complexes, heart: Complexes, left: Floats) -> Floats:
    """With the noise's spectrum flattened, and faded where the heart is the weaker.

    `left` is the trace that the model `heart` leaves over.
    """
    hz = frame.model_frequencies_hz
    spectrum, heart = spectrum[: len(hz)], heart[: len(hz)]
    # No filter finds beats in the largest bursts, so those must not decide its shape.
    limit = _LOUDEST * 2 * np.sum(power(heart[1:])) + TINY
    tamed = frame.trace_spectrum(left * np.sqrt(limit / (limit + smooth(left**2, MODEL_FS))))
    edges = np.unique(np.searchsorted(hz, _EDGES_HZ[hz[-1] > _EDGES_HZ]))
    centres_hz, noise, signal = (
        np.add.reduceat(x, edges) / np.diff(edges, append=len(hz))
        for x in (hz, power(tamed[: len(hz)]), power(heart))
    )
    # Above the pass band of a filtered recording there is no noise, and no heart either.
    noise += _LEAST_NOISE * signal.max() + TINY
    gains = (signal / (signal + noise)) ** _FOCUS * (noise.min() / noise) ** _WHITENING
    passband = highpass(hz, _LOWEST_HZ, 1) * (1 - highpass(hz, _HIGHEST_HZ, 4))
    return _halves(frame, spectrum * np.interp(hz, centres_hz, gains) * passband)


def _halves(frame: Frame, spectrum: Complexes) -> Floats:
    fast = spectrum * highpass(frame.model_frequencies_hz, _SPLIT_HZ, 2)
    return np.array([frame.trace(spectrum - fast), frame.trace(fast)])
