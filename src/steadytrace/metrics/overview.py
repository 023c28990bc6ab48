"""Small summaries of a channel of any length, to print and to plot. None needs a truth."""

from dataclasses import dataclass

import numpy as np
from scipy import signal as sps

from steadytrace.arrays import Floats
from steadytrace.dsp.runs import true_runs

DETAIL_S = 8
_BINS = 1200  # about one a pixel
_SPECTRUM_PIECES = 100
_PIECE_S = 8.0
_LONGEST_PIECE = 2**15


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

    A rounded peak is held too, but the level next to it is about as common.
    """
    low, high = np.fmin.reduce(samples), np.fmax.reduce(samples)
    if not low < high:
        return 0
    neighbours = {
        low: np.min(samples, where=samples > low, initial=high),
        high: np.max(samples, where=samples < high, initial=low),
    }
    clipped = 0
    for rail, neighbour in neighbours.items():
        held = np.diff(true_runs(samples == rail))
        if held.max() >= 3 and held.sum() > 5 * np.count_nonzero(samples == neighbour):
            clipped += int(held.sum())
    return clipped


def view_of(samples: Floats, fs: float, start_s: float, detail: slice) -> View:
    close_up = outline(samples[detail], fs, start_s + detail.start / fs)
    return View(outline(samples, fs, start_s), close_up, *spectrum(samples, fs))
