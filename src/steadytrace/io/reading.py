"""Read a recording, whatever its format."""

import os
from pathlib import Path

from steadytrace.io.labels import split_unit
from steadytrace.io.recording import Recording, UnknownRateError


def read(path: str | os.PathLike[str], fs: float | None = None) -> Recording:
    """Read a CSV file with one row of names and an optional time column in seconds."""
    import pandas as pd

    table = pd.read_csv(path, skipinitialspace=True)
    first = int(table.columns[0].lower().startswith("time"))
    source = "--fs" if fs else "the time column"
    if first and not fs:
        fs = round((len(table) - 1) / (table.iloc[-1, 0] - table.iloc[0, 0]), 1)
    labels = [split_unit(label) for label in table.columns[first:]]
    recording = Recording(
        signals=table.iloc[:, first:].to_numpy(float),
        fs=float(fs or "nan"),
        channels=[name for name, _ in labels],
        units=[unit for _, unit in labels],
        fs_source=source,
        roles=["signal" for _ in labels],
        file_columns=list(range(first, table.shape[1])),
        files=(Path(path),),
    )
    if not fs:
        raise UnknownRateError(f"{path} gives no sampling rate; give --fs (fs=)", recording)
    return recording
