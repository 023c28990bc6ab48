"""The two public databases that hold real hum."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import wfdb

from steadytrace.arrays import Floats
from steadytrace.io.physionet import folder_with

CREDIT = "ECG-ID (Lugovaya 2005) and Motion Artifact Contaminated ECG (Behravan et al. 2015)"
# The grid where each was recorded, and its raw channels: ecgiddb's second is filtered.
_DATABASES = {"ecgiddb": (50.0, [0]), "macecgdb": (60.0, [0, 1, 2, 3])}


@dataclass(frozen=True)
class HumRecording:
    database: str
    record: str
    channels_mv: Floats
    fs: float
    mains_hz: float


def read_recordings(records: Mapping[str, Sequence[str]], cache: str) -> Iterator[HumRecording]:
    """The named records of each database, from the download cache."""
    for database, names in records.items():
        mains_hz, channels = _DATABASES[database]
        for name in names:
            stored = wfdb.rdrecord(
                str(folder_with(database, name, cache) / name), channels=channels
            )
            yield HumRecording(database, name, stored.p_signal, float(stored.fs), mains_hz)
