"""Gives back what the network removed without knowing that it was artefact."""

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import MODEL_FS, Complexes, Frame, highpass, smooth

# Atrial waves and the small changes from beat to beat lie in this band. So does weak motion, and
# while it stays below a certain RMS, the two cannot be told apart.
_WAVES_HZ = (1.5, 15.0)
_SMALL_RMS = 0.022  # of the QRS's height; tuned on DS1 and the even records of ludb
_FEW_BEATS = 12  # so few, as in a 10 s strip, say little about each other, and double that RMS
_OVER_S = 2.0


def removed_waves(frame: Frame, removed: Complexes) -> Floats:
    """The part of a removed spectrum that lies in the band of the heart's waves, as a trace."""
    hz = frame.model_frequencies_hz
    low, high = (highpass(hz, edge_hz, 2) for edge_hz in _WAVES_HZ)
    return frame.trace(removed[: len(hz)] * (low - high))


def small_part(waves: Floats, qrs: float, beats: int) -> Floats:
    """Those of the removed waves that are small beside a QRS of this height."""
    small = _SMALL_RMS * qrs * (1 + _FEW_BEATS / max(beats, _FEW_BEATS / 2))
    return waves / (1 + (smooth(waves**2, _OVER_S * MODEL_FS) / small**2) ** 3)
