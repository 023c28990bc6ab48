"""Cancels what a reference predicts by least squares, where the prediction passes a test."""

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.crossfade import faded_blocks

_BLOCK_S = 20.0
_LAGS_S = np.array([-0.1, -0.04, -0.01, 0.0, 0.01, 0.04, 0.1])
_FOLDS = 4
_LEAST_EXPLAINED = 0.05
_RIDGE = 1e-4


def cancel_reference(signal: Floats, fs: float, reference: Floats) -> Floats:
    """Subtract, block by block, what shifted copies of a drift-free reference predict.

    Each quarter of a block is first predicted from a fit to the other three. A reference that
    fails this test is not used there, so a useless one does little harm.
    """
    block = max(100, round(_BLOCK_S * fs))
    cleaned = signal.copy()
    for span, share in faded_blocks(len(signal), block, block // 2):
        design = shifted_copies(reference, fs, span)
        design /= np.linalg.norm(design, axis=1, keepdims=True) + 1e-300
        cleaned[span] -= share * (tested_weights(design, signal[span]) @ design)
    return cleaned


def shifted_copies(reference: Floats, fs: float, span: slice) -> Floats:
    """Return a row for each column of the reference at each lag, over this span of samples."""
    lags = np.unique(np.round(_LAGS_S * fs).astype(int))
    rows = np.arange(span.start, span.stop) - lags[:, None]
    return np.concatenate([column.take(rows, mode="clip") for column in reference.T])


def tested_weights(design: Floats, target: Floats) -> Floats:
    """Ridge regression on the rows of `design`; zeros if it fails cross-validation."""
    folds = np.array_split(design, _FOLDS, axis=1)
    grams = np.array([fold @ fold.T for fold in folds])
    sums = np.array([x @ y for x, y in zip(folds, np.array_split(target, _FOLDS), strict=True)])
    all_gram, all_sums = grams.sum(axis=0) + _RIDGE * np.eye(len(design)), sums.sum(axis=0)
    explained = 0.0
    for gram, held_out in zip(grams, sums, strict=True):
        weights = np.linalg.solve(all_gram - gram, all_sums - held_out)
        explained += 2 * weights @ held_out - weights @ gram @ weights
    if explained <= _LEAST_EXPLAINED * (target @ target):
        return np.zeros(len(design))
    return np.linalg.solve(all_gram, all_sums)
