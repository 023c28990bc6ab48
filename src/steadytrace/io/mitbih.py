"""Reads MIT-BIH and nstdb records, with their labels, from a folder of WFDB files."""

from pathlib import Path

import numpy as np
import wfdb

from steadytrace.arrays import Floats
from steadytrace.io.corpus import BEAT_SYMBOLS, LabelledEcg


def read_labelled(folder: Path, record: str) -> LabelledEcg:
    signals = wfdb.rdrecord(str(folder / record))
    labels = wfdb.rdann(str(folder / record), "atr")
    symbols = np.array(labels.symbol)
    is_beat = np.isin(symbols, BEAT_SYMBOLS)
    return LabelledEcg(
        record,
        signals.p_signal,
        float(signals.fs),
        tuple(signals.sig_name),
        labels.sample[is_beat].astype(np.int64),
        symbols[is_beat],
    )


def read_noise(folder: Path, record: str) -> Floats:
    """Samples × 2 in nominal mV: nstdb's noise is uncalibrated, and WFDB assumes 200 per mV."""
    return wfdb.rdrecord(str(folder / record)).p_signal
