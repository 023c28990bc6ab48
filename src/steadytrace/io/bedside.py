"""Reads the intensive-care records of challenge-2015, each of which ends in a monitor's alarm."""

from dataclasses import dataclass
from pathlib import Path

import wfdb

from steadytrace.arrays import Floats

ALARM_S = 300.0  # when the alarm sounds, in every record
ASYSTOLE = "Asystole"
BRADYCARDIA = "Bradycardia"
_NOT_ECG = ("ABP", "PLETH", "RESP")


@dataclass(frozen=True)
class Bedside:
    """What a bedside monitor recorded.

    Attributes:
        name: The name of the record.
        fs: The sampling rate in Hz.
        leads_mv: Each ECG lead, by its name.
        others: Those that it has of the arterial pressure "ABP" in mmHg, the finger's pulse "PLETH"
            and the breathing "RESP".
        true_alarm: The kind of alarm, such as `ASYSTOLE`, or None if the experts judged it false.
    """

    name: str
    fs: float
    leads_mv: dict[str, Floats]
    others: dict[str, Floats]
    true_alarm: str | None


def read_bedside(folder: Path, record: str) -> Bedside:
    """Read a record such as "training/a104s". Missing samples are NaN."""
    stored = wfdb.rdrecord(str(folder / record))
    channels = dict(zip(stored.sig_name, stored.p_signal.T, strict=True))
    alarm, verdict = stored.comments
    return Bedside(
        Path(record).name,
        float(stored.fs),
        {name: samples for name, samples in channels.items() if name not in _NOT_ECG},
        {name: samples for name, samples in channels.items() if name in _NOT_ECG},
        alarm if verdict == "True alarm" else None,
    )
