"""From a `wfdb.Record` to a `Recording`, and back."""

from dataclasses import replace

import numpy as np
import wfdb

from steadytrace.io.assembly import Rate, assemble
from steadytrace.io.carried import Start
from steadytrace.io.recording import Recording


def from_record(record: wfdb.Record) -> Recording:
    """The physical samples of a `record`, with their names, units and start."""
    if record.p_signal is None and record.d_signal is None:
        raise ValueError(
            "this wfdb.Record holds no samples at one rate; read it with wfdb.rdrecord and its "
            "defaults, or give the path of its header"
        )
    signals = np.asarray(record.dac() if record.p_signal is None else record.p_signal, np.float64)
    blank = [""] * signals.shape[1]
    names = [name or "" for name in record.sig_name or blank]
    units = [unit or "" for unit in record.units or blank]
    rate = Rate(record.fs, "the record") if record.fs else Rate.unknown("the record states none")
    recording = assemble(signals, names, units, rate)
    return replace(recording, start=Start(record.base_date, record.base_time))


def to_record(recording: Recording) -> wfdb.Record:
    """A record with a copy of the `recording`'s samples, as physical ones."""
    length, count = recording.signals.shape
    return wfdb.Record(
        record_name="cleaned",
        p_signal=np.array(recording.signals),
        fs=recording.fs,
        n_sig=count,
        sig_len=length,
        sig_name=list(recording.channels),
        units=list(recording.units),
        base_date=recording.start.date,
        base_time=recording.start.time,
    )
