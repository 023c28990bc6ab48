"""The traces in which beats are sought: a slow and a fast half of the QRS band, as two rows.

Motion swamps the slow half and muscle the fast one, seldom at the same moment.
"""

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY, Complexes, Frame, highpass, power, smooth

# The fixed filter passes the part of a QRS that lies above most electrode motion; tuned.
_QRS_FROM_HZ, _QRS_TO_HZ = 14.0, 45.0
_NOTCH_HZ = 2.0  # half the width of its notches at 50 and 60 Hz
_SPLIT_HZ = 10.0  # electrode motion lies mostly below this, and muscle noise above
_LOWEST_HZ, _HIGHEST_HZ = 3.0, 50.0  # the fitted filter passes at most the band of any QRS
_EDGES_HZ = 2.0 ** np.arange(1, 7, 0.5)  # powers are averaged in half octaves from 2 Hz
_NOISE_FLOOR = 1e-5  # of the heart's highest density, so that an empty band is not amplified
_BURST_LIMIT = 4.0  # times the heart's power; the residual is limited to this
# A Wiener gain times a full whitening would have 1 and 0.5 here; both are tuned.
_WIENER_EXPONENT, _WHITENING_EXPONENT = 0.7, 0.8


def qrs_band(frame: Frame, spectrum: Complexes) -> Floats:
    """Filter a block with a fixed band-pass, for when its noise is not yet known.

    Args:
        frame: The block's transforms.
        spectrum: The block's spectrum.

    Returns:
        The slow and the fast half of the filtered trace, as two rows.
    """
    hz = frame.model_frequencies_hz
    gains = highpass(hz, _QRS_FROM_HZ, 1) * (1 - highpass(hz, _QRS_TO_HZ, 2))
    for mains_hz in (50, 60):
        gains *= highpass(hz - mains_hz, _NOTCH_HZ, 2)
    return _halves(frame, spectrum[: len(hz)] * gains)


def whitening_gains(frame: Frame, heart: Complexes, residual: Floats) -> tuple[Floats, Floats]:
    """Design a filter that makes a block's noise flat, and fades the bands of a weak heart.

    Args:
        frame: The block's transforms.
        heart: The spectrum of the predicted heart.
        residual: The trace that this prediction leaves over.

    Returns:
        Some frequencies, and the gain at each.
    """
    hz = frame.model_frequencies_hz
    heart = heart[: len(hz)]
    # No filter finds beats in the largest bursts, so those must not decide its shape.
    limit = _BURST_LIMIT * 2 * np.sum(power(heart[1:])) + TINY
    limited = frame.trace_spectrum(
        residual * np.sqrt(limit / (limit + smooth(residual**2, MODEL_FS)))
    )
    edges = np.unique(np.searchsorted(hz, _EDGES_HZ[hz[-1] > _EDGES_HZ]))
    centres_hz, noise, signal = (
        np.add.reduceat(x, edges) / np.diff(edges, append=len(hz))
        for x in (hz, power(limited[: len(hz)]), power(heart))
    )
    # Above the pass band of a filtered recording there is no noise, and no heart either.
    noise += _NOISE_FLOOR * signal.max() + TINY
    gains = (signal / (signal + noise)) ** _WIENER_EXPONENT * (
        noise.min() / noise
    ) ** _WHITENING_EXPONENT
    return centres_hz, gains


def whiten(frame: Frame, spectrum: Complexes, gains: tuple[Floats, Floats]) -> Floats:
    """Filter a block with `whitening_gains`, and return its slow and its fast half as two rows."""
    hz = frame.model_frequencies_hz
    passband = highpass(hz, _LOWEST_HZ, 1) * (1 - highpass(hz, _HIGHEST_HZ, 4))
    return _halves(frame, spectrum[: len(hz)] * np.interp(hz, *gains) * passband)


def _halves(frame: Frame, spectrum: Complexes) -> Floats:
    fast = spectrum * highpass(frame.model_frequencies_hz, _SPLIT_HZ, 2)
    return frame.traces(spectrum - fast, fast)
