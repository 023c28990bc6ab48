"""Small summaries of a channel of any length, to print and to plot. None needs a truth."""

from dataclasses import dataclass

import numpy as np
from scipy import signal as sps

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.dsp.runs import true_runs

DETAIL_S = 8
_BINS = 1200  # about one a pixel
_SPECTRUM_PIECES = 100
_PIECE_S = 8.0
_LONGEST_PIECE = 2**15
_FEWEST_HELD = 3  # samples in a row; two may straddle a peak
_PILE_UP = 5  # times the count at the next levels; the top of a sine wave has 2.4 at most
_RAIL_WIDTHS = (0.0025, 0.005, 0.01, 0.02, 0.04)  # shares of the range that a rail's noise may span
_FEWEST_ON_NOISY_RAIL = 20  # samples; the top of one peak can pile up by chance with fewer
_MOST_ON_NOISY_RAIL = 0.3  # of all samples; more is the level at which a one-sided signal rests
_LEAST_JITTER = 1.0  # mean step over median deviation; white noise has 1.7
_LEAST_MOVING = 0.25  # share of steps that change the level; a rounded peak stands still


@dataclass(frozen=True)
class Outline:
    """The lowest and highest value in each bin of time: a line as it looks on a screen."""

    time_s: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class View:
    whole: Outline
    detail: Outline
    hz: Floats
    density_db: Floats


@dataclass(frozen=True)
class Change:
    """A channel before and after cleaning, and their difference."""

    before: View
    after: View
    removed: View
    removed_rms: float  # about its mean, so an offset does not count


def describe_change(
    before: Floats, after: Floats, fs: float, start_s: float = 0.0, detail: slice | None = None
) -> Change:
    """`detail` picks the close-up's samples; by default those where most was removed."""
    removed = before - after
    detail = detail or busiest(removed, fs)
    views = (view_of(samples, fs, start_s, detail) for samples in (before, after, removed))
    return Change(next(views), next(views), next(views), rms_about_mean(removed))


def rms_about_mean(samples: Floats) -> float:
    blocks = np.array_split(samples, len(samples) // 2**20 + 1)  # no copy of a whole day
    count = sum(np.count_nonzero(~np.isnan(block)) for block in blocks)
    if not count:
        return float("nan")
    mean = sum(np.nansum(block) for block in blocks) / count
    return float(np.sqrt(sum(np.nansum((block - mean) ** 2) for block in blocks) / count))


def busiest(samples: Floats, fs: float) -> slice:
    """The stretch of `DETAIL_S` in which the signal swings most, second by second."""
    second = max(round(fs), 1)
    length = min(DETAIL_S * second, len(samples))
    starts = np.arange(0, len(samples), second)
    following = samples[np.minimum(starts + second, len(samples) - 1)]  # a step between seconds
    high = np.fmax(np.fmax.reduceat(samples, starts), following)
    swing = np.nan_to_num(high - np.fmin(np.fmin.reduceat(samples, starts), following))
    weights = 1 + np.hanning(min(DETAIL_S, len(swing)))  # puts a brief event in the middle
    totals = np.convolve(swing, weights, "valid")
    start = min(int(starts[np.argmax(totals)]), len(samples) - length)
    return slice(start, start + length)


def outline(samples: Floats, fs: float, start_s: float = 0.0) -> Outline:
    starts = np.arange(0, len(samples), -(-len(samples) // _BINS))
    low, high = np.fmin.reduceat(samples, starts), np.fmax.reduceat(samples, starts)
    return Outline(start_s + starts / fs, low, high)


def spectrum(samples: Floats, fs: float) -> tuple[Floats, Floats]:
    """Power density in dB, averaged over pieces that are spread evenly over the signal."""
    length = min(max(round(_PIECE_S * fs), 1), _LONGEST_PIECE, len(samples))
    count = min(2 * len(samples) // length - 1, _SPECTRUM_PIECES)
    starts = np.linspace(0, len(samples) - length, count).astype(int)
    pieces = np.ma.masked_invalid([samples[start : start + length] for start in starts])
    whole = ~np.ma.getmaskarray(pieces).any(axis=1)
    pieces = pieces[whole] if whole.any() else pieces
    centred = (pieces - pieces.mean(axis=1, keepdims=True)).filled(0.0)
    hz, density = sps.periodogram(centred, fs, "hann")
    return hz[1:], 10 * np.ma.log10(density.mean(axis=0)[1:]).filled(np.nan)


def clipped_samples(samples: Floats) -> int:
    """How many samples lie on a rail: an extreme value that is held, and that piles up.

    A rounded peak is held too, but the levels next to it are about as common. The rail of an
    amplifier, unlike that of a converter, carries a little noise; it is found as a narrow band.
    """
    low, high = np.fmin.reduce(samples), np.fmax.reduce(samples)
    if not low < high:
        return 0
    return sum(
        _on_exact_rail(samples, rail, far) or _on_noisy_rail(samples, rail, far)
        for rail, far in ((low, high), (high, low))
    )


def _on_exact_rail(samples: Floats, rail: float, far: float) -> int:
    nearest = np.min if far > rail else np.max
    neighbour = nearest(samples, where=(samples != rail) & ~np.isnan(samples), initial=far)
    held = np.diff(true_runs(samples == rail))
    piles_up = held.sum() > _PILE_UP * np.count_nonzero(samples == neighbour)
    return int(held.sum()) if held.max() >= _FEWEST_HELD and piles_up else 0


def _on_noisy_rail(samples: Floats, rail: float, far: float) -> int:
    """The samples held in the narrowest band at the extreme that is much fuller than the next."""

    def within(share: float) -> Mask:
        edge = rail + share * (far - rail)
        return samples <= edge if far > rail else samples >= edge

    for share in _RAIL_WIDTHS:
        runs = true_runs(within(share))
        runs = runs[np.diff(runs)[:, 0] >= _FEWEST_HELD]
        held = int(np.diff(runs).sum())
        beside = np.count_nonzero(within(2 * share)) - held
        if held >= _FEWEST_ON_NOISY_RAIL and held > _PILE_UP * beside:
            is_resting_level = held > _MOST_ON_NOISY_RAIL * np.count_nonzero(within(1.0))
            return held if not is_resting_level and _is_level_noise(samples, runs) else 0
    return 0


def _is_level_noise(samples: Floats, runs: Ints) -> bool:
    """Whether the runs jitter about one level. A plateau of the signal has a smooth shape."""
    pieces = [samples[start:stop] for start, stop in runs[:: len(runs) // 1000 + 1]]
    steps = np.abs(np.concatenate([np.diff(piece) for piece in pieces]))
    levels = np.concatenate(pieces)
    deviation = np.median(np.abs(levels - np.median(levels)))
    return bool(np.mean(steps > 0) >= _LEAST_MOVING and steps.mean() >= _LEAST_JITTER * deviation)


def view_of(samples: Floats, fs: float, start_s: float, detail: slice) -> View:
    close_up = outline(samples[detail], fs, start_s + detail.start / fs)
    return View(outline(samples, fs, start_s), close_up, *spectrum(samples, fs))
