"""Butterworth band-stop at the mains frequency (Jiang et al. 2018, section 2.2)."""

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp.filters import zero_phase
from steadytrace.dsp.mains import checked_hz, find_mains
from steadytrace.outcome import Cleaned

GRID = {"width_hz": [1.0, 2.0, 4.0, 6.0], "order": [1, 2, 3]}
PAPER_HZ = 50.0


def clean(
    signal: Floats,
    fs: float,
    *,
    mains_hz: float | None = None,
    width_hz: float = 6.0,
    order: int = 3,
) -> Cleaned:
    """Remove one band around the mains frequency, without phase shift.

    The signal keeps its level and the harmonics of the mains, and loses its own part of the band.
    Some hum is left in the first and last half second, while the filter settles.

    The filter is that of Jiang et al. (2018), section 2.2. The paper does not say in which
    direction it ran, and this one runs forward and backward.

    Args:
        signal: One channel.
        fs: The sampling rate in Hz.
        mains_hz: The centre of the band. None takes 50 or 60 Hz, whichever the signal shows, and
            50 Hz if it shows neither.
        width_hz: A wider band follows a drifting mains, and takes more of the QRS complex.
        order: The order of each pass. A higher one is steeper and rings longer.

    Returns:
        The filtered signal. If the band reaches half the sampling rate, the signal is returned
            unchanged with a notice.
    """
    order = checks.whole("order", order, most=8)
    mains_hz, note = _centre(signal, fs, mains_hz)
    width_hz = checks.positive("width_hz", width_hz, most=mains_hz)
    band_hz = (mains_hz - width_hz / 2, mains_hz + width_hz / 2)
    if band_hz[1] >= fs / 2:
        notice = (
            f"no notch applied: {band_hz[0]:g}-{band_hz[1]:g} Hz reaches "
            f"the Nyquist frequency ({fs / 2:g} Hz)"
        )
        return Cleaned(signal, notices=(notice,))
    return Cleaned(zero_phase(signal, fs, band_hz, "bandstop", order), notes=(note,))


def _centre(signal: Floats, fs: float, mains_hz: float | None) -> tuple[float, str]:
    if mains_hz is not None:
        mains_hz = checked_hz(mains_hz)
        return mains_hz, f"notched {mains_hz:g} Hz"
    if hum := find_mains(signal, fs):
        return hum.nominal_hz, f"found {hum.nominal_hz:g} Hz mains, and notched it"
    return PAPER_HZ, f"found no mains, so notched the paper's {PAPER_HZ:g} Hz; mains_hz overrides"
