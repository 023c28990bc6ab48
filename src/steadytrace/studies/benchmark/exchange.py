"""The files through which a program in any language enters the benchmark.

Signals lie end to end as little-endian float32 in mV. An index, as CSV, gives the first sample,
length and rate of each, and says nothing of its patient, noise or beats. The last is the impulse.
"""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.io.atomic import atomic_path
from steadytrace.io.corpus import FS
from steadytrace.io.tables import File, read_table, write_table
from steadytrace.metrics.clinical import impulse_mv
from steadytrace.studies.benchmark.attempts import checked
from steadytrace.studies.benchmark.design import NO_REFERENCE, UNAIDED, Batch
from steadytrace.studies.benchmark.scoring import Scorer, impulse_scores

SAMPLE = np.dtype("<f4")


def export_noisy(batch: Batch, samples_file: File, index_file: File) -> None:
    signals = ((case.noisy_mv, case.fs) for _, case in batch.report_cases())
    index, start = [], 0
    with atomic_path(samples_file) as partial, partial.open("wb") as file:
        for signal_mv, fs in chain(signals, [(impulse_mv(FS), FS)]):
            signal_mv.astype(SAMPLE).tofile(file)
            index.append({"start": start, "length": len(signal_mv), "fs_hz": fs})
            start += len(signal_mv)
    write_table(index_file, pd.DataFrame(index))


def read_signals(samples_file: File, index_file: File) -> Iterator[tuple[Floats, float]]:
    """Each signal with its rate."""
    index = read_table(index_file)
    expected, found = index.length.sum() * SAMPLE.itemsize, Path(samples_file).stat().st_size
    if found != expected:
        raise ValueError(
            f"{samples_file} has {found} bytes, not {expected}; write one little-endian float32 "
            "for each noisy sample, and NaN for a signal on which the method fails"
        )
    with Path(samples_file).open("rb") as file:
        for length, fs in zip(index.length, index.fs_hz, strict=True):
            yield np.fromfile(file, SAMPLE, length).astype(np.float64), float(fs)


def score_cleaned(
    name: str, batch: Batch, samples_file: File, index_file: File
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The scores of each case, and the impulse test."""
    outputs = read_signals(samples_file, index_file)
    names = {"method": name, **UNAIDED._asdict(), "parameters": "defaults"}
    rows = []
    for trial, case in batch.report_cases():
        output_mv, _ = next(outputs)
        rows.append(
            names | trial._asdict() | Scorer(case).scores(checked(output_mv, case.noisy_mv))
        )
    response_mv, fs = next(outputs)
    impulse = impulse_scores(checked(response_mv, impulse_mv(fs)), fs)
    return pd.DataFrame(rows), pd.DataFrame(
        [{"method": name, "information": NO_REFERENCE, **impulse}]
    )
