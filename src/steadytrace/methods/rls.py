"""Recursive-least-squares noise canceller (An & Stylios 2020, section 2.7)."""

from dataclasses import replace
from functools import partial

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp import adaptive
from steadytrace.methods._cancelling import RUNAWAY, cancel, checked_taps, peak
from steadytrace.outcome import Cleaned

GRID = {"taps": [1, 4, 32], "forgetting": [0.99, 0.997, 0.998, 0.999, 1.0]}


def clean(
    signal: Floats,
    fs: float,
    reference: Floats,
    *,
    taps: int = 32,
    forgetting: float = 1.0,
    delta: float = 0.1,
    center: bool = True,
) -> Cleaned:
    """Subtract the part of the signal that the reference, scaled to unit variance, predicts.

    Args:
        taps: for each reference column; more can model a longer delay, and take longer to learn.
        forgetting: the memory is 1 / (1 - forgetting) samples. Shorter follows a changing
            coupling, and eats more of the ECG; 1 forgets nothing.
        delta: how firmly the weights start at zero; smaller learns faster, with a wilder start.
        center: False keeps the means of signal and reference.
    """
    taps = checked_taps(taps, reference)
    canceller = partial(
        adaptive.rls,
        taps=taps,
        forgetting=checks.positive("forgetting", forgetting, most=1),
        delta=checks.positive("delta", delta),
        overwrite=True,
    )
    cleaned = cancel(canceller, signal, reference, fs, taps, center)
    # Unlike LMS, RLS comes back within a few samples, so the rest of the result stands.
    if peak(cleaned.signal) <= RUNAWAY * peak(signal, signal.mean() if center else 0.0):
        return cleaned
    notice = (
        f"the output has a spike of over {RUNAWAY:g} times the input's peak at "
        f"{abs(cleaned.signal).argmax() / fs:.1f} s; use fewer taps, or forgetting nearer 1"
    )
    return replace(cleaned, notices=(notice,))
