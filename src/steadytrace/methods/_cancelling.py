"""What the adaptive cancellers share: freedom from unit and offset, and a reference at rest."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from steadytrace import checks
from steadytrace.arrays import Floats, Mask
from steadytrace.outcome import Cleaned

Canceller = Callable[[Floats, Floats], Floats]

# A canceller that works leaves less than it is given; a jump in the reference may double it.
RUNAWAY = 5.0
_SETTLING_SAMPLES = 256


def checked_taps(taps: Any, reference: Floats) -> int:
    columns = reference.shape[1]
    name = "taps" if columns == 1 else f"taps, with {columns} reference columns,"
    return checks.whole(name, taps, most=max(1024 // columns, 1))


def peak(samples: Floats, about: float = 0.0) -> float:
    """The largest excursion; infinite if a sample is not finite."""
    excursion = float(max(samples.max() - about, about - samples.min()))
    return excursion if math.isfinite(excursion) else math.inf


def cancel(
    canceller: Canceller, signal: Floats, reference: Floats, fs: float, taps: int, center: bool
) -> Cleaned:
    """Run `canceller(primary, sensors)` on sensors of unit power, centred if `center`.

    The canceller may overwrite `primary`.

    A reference that stands still teaches nothing, would spoil the scaling, and winds up the weights
    of RLS. So the canceller is not shown those samples, and its last estimate is held over them.
    """
    if not checks.flag("center", center):
        return Cleaned(canceller(signal.copy(), _to_unit_power(reference.copy())))
    live = _find_live(reference, taps + _SETTLING_SAMPLES)
    if live.all():
        return Cleaned(canceller(signal - signal.mean(), _standardised(reference)))
    if not live.any():
        notice = "the reference is constant, so nothing but the mean was removed"
        return Cleaned(signal - signal.mean(), notices=(notice,))

    centred = signal - signal[live].mean()
    estimate = centred[live] - canceller(centred[live], _standardised(reference[live]))
    centred -= np.concatenate([[0.0], estimate])[np.cumsum(live)]
    note = f"adaptation paused for {(~live).sum() / fs:.1f} s while the reference stood still"
    return Cleaned(centred, notes=(note,))


def _standardised(reference: Floats) -> Floats:
    sensors = reference - reference[0]  # so that a constant column becomes exactly zero
    sensors -= sensors.mean(axis=0)
    return _to_unit_power(sensors)


def _to_unit_power(sensors: Floats) -> Floats:
    """Scale each column in place."""
    rms = np.sqrt(np.einsum("ij,ij->j", sensors, sensors) / len(sensors))
    sensors *= 1 / np.where(rms > 0, rms, 1.0)
    return sensors


def _find_live(reference: Floats, patience: int) -> Mask:
    """False once no column has moved for `patience` samples, and all through such a start."""
    moved = np.zeros(len(reference), bool)
    for column in reference.T:
        moved[1:] |= column[1:] != column[:-1]
    # The usual case, told cheaply: any long rest would cover a whole block of half its length.
    block = patience // 2
    blocks = moved[: len(moved) // block * block].reshape(-1, block)
    if moved.any() and blocks.any(axis=1).all():
        return np.ones(len(moved), bool)
    index = np.arange(len(moved))
    last_move = np.maximum.accumulate(index * moved)
    live = index - last_move < patience
    if not moved[:patience].any():
        live[last_move == 0] = False
    return live
