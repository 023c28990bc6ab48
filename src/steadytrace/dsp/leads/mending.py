"""Mends a noisy lead from the others, which see the same heart from other sides.

The heart is close to one dipole, so each lead is close to a fixed mixture of the rest. That mixture
is fitted in the bands and at the moments in which the leads are cleanest. Its prediction and the
lead's own output are then averaged, each by how wrong the other is likely to be.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.dsp.beatwise.bands import TINY, highpass

_SECOND = 100  # samples: the mending works at 100 Hz, and changes nothing above 50 Hz
_EDGES_HZ = (0.7, 2.0, 5.0, 12.0, 40.0)
_WIDTHS_HZ = np.diff([0, *_EDGES_HZ])[:, None]  # a wider band holds more independent samples
FEW_LEADS = 3  # so few do not span the heart's field, so their past and future are used too
_LAGS = (-4, -2, -1, 0, 1, 2, 4)  # samples
# The rest was tuned on the even records of ludb and on DS1, with the first half of nstdb's em.
_LEFT = np.array([0.003, 0.08, 0.15, 0.3, 0.5])  # error left in a band, over the power removed
_MOST_LEFT = 0.3  # of the heart's power in the band, outside the marks
_NOISY = 0.002  # of the lead's power: with less removed above 2 Hz, the lead is left as it is
_MISFIT = 0.03  # of the heart's local power: what no mixture predicts, even of clean leads
_UNEXPLAINED = 0.02  # with many leads, the share of the disagreement that is the mixture's fault
_RIDGE = 1e-4


@dataclass(frozen=True)
class _Bands:
    """Leads × bands × samples, with each lead scaled to unit power."""

    heart: Floats
    noise: Floats
    noise_power: Floats
    error_power: Floats  # expected of `heart`
    usable: Mask


def mend(cleaned: Floats, removed: Floats, usable: Mask, open_to: Mask, fs: float) -> Floats:
    """What to add to each lead of one block. All arrays are leads × samples.

    Args:
        cleaned: The leads as cleaned one by one, with no gaps.
        removed: What that cleaning removed.
        usable: Where a lead may serve to fit the mixture and to mend others.
        open_to: Where a lead may be mended.
        fs: The sampling rate in Hz.
    """
    length = cleaned.shape[1]
    padded = fft.next_fast_len(length + round(2 * fs), real=True)
    count = round(padded / fs) * _SECOND
    hz = fft.rfftfreq(padded, 1 / fs)[: count // 2]
    windows = np.diff([0 * hz, *(1 - highpass(hz, edge, 3) for edge in _EDGES_HZ)], axis=0)
    sizes = cleaned.std(axis=1, keepdims=True) + TINY

    def in_bands(samples: Floats) -> Floats:
        # The samples run down a straight line into the padding, so that it adds no step.
        ends = np.linspace(samples[:, -1], samples[:, 0], padded - length, axis=1)
        spectra = fft.rfft(np.hstack([samples, ends]) / sizes, norm="forward")[:, : len(hz)]
        return fft.irfft(spectra[:, None] * windows * (hz > 0), count, norm="forward")

    def at_rate(mask: Mask) -> Mask:
        places = np.arange(count) * padded // count
        return mask.take(places, axis=1, mode="clip") & (places < length)

    heart, noise, known = in_bands(cleaned), in_bands(removed), at_rate(usable)[:, None]
    noise_power, whole = _local(noise**2), np.mean(heart**2, axis=2, keepdims=True) + TINY
    left = _LEFT[:, None] * noise_power
    error_power = np.where(known, left / (1 + left / (_MOST_LEFT * whole)), whole)
    bands = _Bands(heart, noise, noise_power, error_power, known)
    need = noise_power[:, 2:].sum(axis=1) + ~known[:, 0]
    # Noise anywhere spoils the lead's model of its beats, and so its quiet moments too.
    need = np.maximum(need, need[:, : count * length // padded].mean(axis=1, keepdims=True))
    need = at_rate(open_to) * need**2 / (need**2 + _NOISY**2)

    changes, live = np.zeros((len(cleaned), count)), np.flatnonzero(known.any(axis=(1, 2)))
    for lead in live[need[live].max(axis=1) > 0.5] if len(live) > 1 else ():
        changes[lead] = need[lead] * _change(bands, lead, live[live != lead])
    spectra = fft.rfft(changes, norm="forward")[:, : len(hz)]
    return sizes * open_to * fft.irfft(spectra, padded, norm="forward")[:, :length]


def _local(power: Floats) -> Floats:
    return np.abs(uniform_filter1d(power, _SECOND // 2))


def _change(bands: _Bands, lead: int, others: Ints) -> Floats:
    """From one lead's bands toward their prediction from the others'."""
    own, error, their_errors = bands.heart[lead], bands.error_power[lead], bands.error_power[others]
    is_few = len(others) <= FEW_LEADS
    shifts = _LAGS if is_few else (0,)
    design = np.concatenate([np.roll(bands.heart[others], shift, axis=2) for shift in shifts])

    # The fit is to the lead as recorded: what cleaning left wrong in it keeps time with the heart,
    # and the other leads would only copy that.
    flat, recorded = design.reshape(len(design), -1), own + bands.noise[lead]
    floor = their_errors.min(axis=0) + _MISFIT * (_local(own**2) + 0.1 * np.mean(own**2)) + TINY
    noise_power = bands.noise_power[lead]
    # Many leads show the noise better than the lead's own cleaning did, so they get a second round.
    for _ in range(1 if is_few else 2):
        weights = _WIDTHS_HZ * bands.usable[lead] / (noise_power + floor)
        weights /= weights.sum()
        gram, sums = (flat * weights.ravel()) @ flat.T, flat @ (weights * recorded).ravel()
        gram += (_RIDGE * gram.diagonal().mean() + TINY) * np.eye(len(gram))
        noise_power = _local((recorded - np.tensordot(np.linalg.solve(gram, sums), design, 1)) ** 2)

    # A lead that is noisier now than in the fit counts for less now, as in a Wiener filter.
    now = (weights.sum(axis=1) @ their_errors).reshape(len(others), -1, _SECOND).mean(axis=2)
    excess = np.maximum(now.T - np.sum(their_errors * weights, axis=(1, 2)), 0)
    ridge = np.tile(excess, len(shifts))
    mixtures = np.linalg.solve(gram + ridge[:, :, None] * np.eye(len(gram)), sums[:, None])[..., 0]
    smoothed = uniform_filter1d(np.repeat(mixtures.T, _SECOND, axis=1), _SECOND)
    misses = np.einsum("rt,rbt->bt", smoothed, design) - own

    # The prediction's error has two parts: what no mixture gives, and the other leads' own errors.
    unexplained = np.sum(weights * misses**2, axis=1) / (weights.sum(axis=1) + TINY)
    shares = (smoothed**2).reshape(len(shifts), len(others), -1).sum(axis=0)
    borrowed = np.einsum("lt,lbt->bt", shares, their_errors)
    explained = mixtures @ sums
    lost = np.repeat(1 - explained / (explained.max() + TINY), _SECOND)
    borrowed += lost * np.mean(own**2, axis=1, keepdims=True)
    if is_few:  # only a lead that is worse now than that prediction ever is can gain by it
        worse = np.maximum(error - unexplained[:, None] - borrowed, 0)
        return np.sum(misses * worse / (error + TINY), axis=0)
    # Noise that the lead's own cleaning kept shows only as disagreement with the others.
    error = np.maximum(error, np.minimum(_local(misses**2), bands.noise_power[lead]))
    theirs = _UNEXPLAINED * unexplained[:, None] + borrowed
    return np.sum(misses * error / (error + theirs + TINY), axis=0)
