"""Splits what the heart model leaves over into heart and artefact, band by band."""

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import Complexes, Frame, power, smooth

_AT_HZ = np.log([1, 4, 16, 64])
_FLOOR = np.log([1e-4, 5e-5, 1e-5, 3e-6])
_VARIATION = np.log([0.01, 0.01, 0.01, 0.05])
_UNKNOWN = np.log([0.02, 0.02, 0.005, 0.0002])
_CYCLES = 3.0
_LEAST_S = 0.3
_EXCESS = 1.5


def estimate_artefact(
    frame: Frame,
    residual: Complexes,
    heart: Complexes,
    doubt: Floats,
    height: float,
    caution: float,
) -> Complexes:
    """The Wiener estimate of the artefact's spectrum."""
    artefact = np.zeros_like(residual)
    for band in frame.bands:
        floor, variation, unknown = (
            np.exp(np.interp(np.log(band.centre_hz), _AT_HZ, table))
            for table in (_FLOOR, _VARIATION, _UNKNOWN)
        )
        envelope = band.analyse(residual)
        observed = power(envelope)
        own = caution * (
            variation * power(band.analyse(heart))
            + height**2 * (floor + unknown * frame.at(band, doubt))
        )
        width = max(_CYCLES / band.centre_hz, _LEAST_S) * band.rate_hz
        weights = 1 / (own + np.median(observed[::4])) ** 2
        total = smooth(weights, width)
        noise = (
            np.maximum(
                smooth(weights * observed, width) - _EXCESS * smooth(weights * own, width), 0
            )
            / total
        )
        band.add_to(artefact, envelope * (noise / (noise + own)))
    return artefact
