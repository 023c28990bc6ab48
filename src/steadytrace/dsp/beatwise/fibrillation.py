"""Says where a block may hold ventricular fibrillation, which must never be flattened.

Fibrillation has no beats to predict, so the model takes all of it for artefact. The constants were
chosen on the even records of cudb, against DS1 with noise, bursts and pauses.
"""

import numpy as np

from steadytrace.arrays import Floats, Ints
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY, Complexes, Frame, highpass
from steadytrace.dsp.beatwise.fitting import FittedBlock
from steadytrace.dsp.beatwise.flutter import sinusoidality
from steadytrace.dsp.running import running_mean
from steadytrace.dsp.runs import lasting
from steadytrace.dsp.trust import TICK_HZ

ECG_HZ = (1.0, 40.0)  # a monitor's band, less the wander
_WINDOW_S = 3.0  # holds a beat of the slowest heart
# Motion swamps the first of these QRS bands and muscle the second, so beats show in one of them.
_QRS_BANDS_HZ = ((4.0, 12.0), (12.0, 35.0))
_FIBRILLATION_HZ = (2.5, 9.0)  # holds the dominant frequency of flutter and fibrillation
_EXPLAINED = 0.7  # normal beats reach this under electrode motion at -6 dB; fibrillation does not
_RECOVERY_S = 3.0  # of explained signal end an episode; chance matches in fibrillation are briefer
# Coarse fibrillation: its band's share plus `sinusoidality` reach this. Bursts seldom do for long.
_COARSE = 1.15
_COARSE_S = 2.0
# Fine or buried fibrillation: less than this is explained for longer than a burst lasts.
_BEATLESS = 0.5
_BEATLESS_S = 15.0
_LEAST_WAVE_SHARE = 0.25  # of the rest lies in its band, which is more than white noise has
_ASYSTOLE = 1e-3  # waves with less than this share of the beats' power are a still line


def band_powers(
    frame: Frame, places: Ints, band_hz: tuple[float, float], over_s: float, *spectra: Complexes
) -> Floats:
    """The power of each spectrum in a band, over so long about these samples of the trace."""
    hz = frame.model_frequencies_hz
    gains = highpass(hz, band_hz[0], 3) * (1 - highpass(hz, band_hz[1], 3))
    squares = frame.traces(*(spectrum[: len(hz)] * gains for spectrum in spectra)) ** 2
    return np.abs([running_mean(x, round(over_s * MODEL_FS))[places] for x in squares]) + TINY


def fibrillation_chance(block: FittedBlock, places: Ints) -> Floats:
    """Grade each tick of a block.

    Args:
        block: The block with its fitted heart.
        places: The sample of the trace at each tick.

    Returns:
        1 where fibrillation is likely, 0 where the predicted beats explain the signal, and 0.5
        elsewhere.
    """
    frame, residual = block.frame, block.spectrum - block.fit.spectrum
    left = [
        np.divide(*band_powers(frame, places, band_hz, _WINDOW_S, residual, block.spectrum))
        for band_hz in _QRS_BANDS_HZ
    ]
    explained = 1 - np.min(left, axis=0)
    in_doubt = ~lasting(explained > _EXPLAINED, round(_RECOVERY_S * TICK_HZ))
    if not in_doubt.any():
        return np.zeros(len(places))
    (waves,), (whole,) = (
        band_powers(frame, places, band_hz, _WINDOW_S, residual)
        for band_hz in (_FIBRILLATION_HZ, ECG_HZ)
    )
    coarse = waves / whole + sinusoidality(frame, block.spectrum)[places] > _COARSE
    likely = lasting(in_doubt & coarse, round(_COARSE_S * TICK_HZ))
    beatless = lasting(explained < _BEATLESS, round(_BEATLESS_S * TICK_HZ))
    likely |= beatless & (waves / whole > _LEAST_WAVE_SHARE)
    return np.where(likely & (waves > _ASYSTOLE * np.var(block.fit.trace)), 1, in_doubt / 2)
