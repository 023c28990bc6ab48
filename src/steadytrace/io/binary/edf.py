"""EDF, EDF+ and BDF, through edfio. The patient and recording fields are never looked at."""

import re
import warnings
from pathlib import Path

import edfio
import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.assembly import Rate, assemble, simplest
from steadytrace.io.binary.resampling import note_slower_channels, stretch
from steadytrace.io.limits import allocate, check_shape
from steadytrace.io.recording import Recording
from steadytrace.io.timing.gaps import Gaps, plan_gaps

_SLICE_SAMPLES = 1 << 20
_NUMBER = rb"\d+(?:\.\d*)?"
_MARKED_SPAN = re.compile(
    rb"([+-]%b)\x15(%b)\x14(gap|padding)(?:@@([^\x14]*))?\x14" % (_NUMBER, _NUMBER)
)
_ONSET = re.compile(rb"[+-]" + _NUMBER)


def read_edf(path: Path) -> Recording:
    with path.open("rb") as file:
        start = file.read(256)
    sample_bytes = 3 if start.startswith(b"\xff") else 2
    if start[252:].strip().isdigit():
        check_shape(0, int(start[252:]) - 1)  # one may be the annotations
    check_shape(path.stat().st_size // sample_bytes, 1)
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always", UserWarning)
        reader = edfio.read_bdf if sample_bytes == 3 else edfio.read_edf
        edf = reader(path, header_encoding="latin-1")
        if not edf.signals:
            raise ValueError("it holds annotations but no signals")
        per_record = max(signal.samples_per_data_record for signal in edf.signals)
        fs = simplest(per_record / edf.data_record_duration)
        notes = _annotation_records(path, edf, sample_bytes)
        gaps = _pauses(notes if edf.reserved[3:5] == "+D" else [], per_record, fs)
        recorded = edf.num_data_records * per_record
        signals = allocate(recorded + int(gaps.sizes.sum()), len(edf.signals))
        for i, out in enumerate(signals.T):
            signal = edf.signals[i]
            _fill(out[:recorded], signal, signal.samples_per_data_record < per_record)
            if len(gaps.rows):
                gaps.spread(out[:recorded].copy(), out)
    said = dict.fromkeys(str(c.message) for c in complaints if c.category is UserWarning)
    names = [_decoded(signal.label) for signal in edf.signals]
    recording = assemble(
        _without_marked_spans(signals, names, notes, fs),
        names,
        [_decoded(signal.physical_dimension) for signal in edf.signals],
        Rate(fs, "the header"),
        [*said, *gaps.notices],
    )
    return note_slower_channels(recording, [signal.sampling_frequency for signal in edf.signals])


def _decoded(field: str) -> str:
    """The standard asks for ASCII, but "µV" turns up in both Latin-1 and UTF-8."""
    try:
        return field.encode("latin-1").decode()
    except UnicodeError:
        return field


def _fill(out: Floats, signal: edfio.EdfSignal | edfio.BdfSignal, is_slower: bool) -> None:
    _ = signal.physical_range, signal.digital_range  # if unreadable, edfio silently gives counts
    hz = signal.sampling_frequency
    if is_slower:
        stretch(signal.data, out, hz)
        return
    for start in range(0, len(out), _SLICE_SAMPLES):
        stop = min(start + _SLICE_SAMPLES, len(out))
        out[start:stop] = signal.get_data_slice(start / hz, stop / hz)


def _annotation_records(path: Path, edf: edfio.Edf | edfio.Bdf, sample_bytes: int) -> list[bytes]:
    """The annotation bytes of each data record: edfio does not give the records' onsets."""
    with path.open("rb") as file:
        count = int(file.read(256)[252:])
        header = file.read(256 * count)
        labels = [header[16 * i :][:16].strip() for i in range(count)]
        sizes = [sample_bytes * int(header[216 * count + 8 * i :][:8]) for i in range(count)]
        own = [i for i, label in enumerate(labels) if label[1:] == b"DF Annotations"]
        spans = [(sum(sizes[:i]), sum(sizes[: i + 1])) for i in own]
        records = (file.read(sum(sizes)) for _ in range(edf.num_data_records if own else 0))
        return [b"".join(record[a:b] for a, b in spans).rstrip(b"\0") for record in records]


def _onset_s(record: bytes) -> float:
    if not (match := _ONSET.match(record)):
        raise ValueError("a data record lacks the time stamp that EDF+ requires")
    return float(match[0])


def _pauses(notes: list[bytes], per_record: int, fs: float) -> Gaps:
    """The time between the data records of a discontinuous file."""
    lost = np.rint(np.diff([_onset_s(record) for record in notes]) * fs) - per_record
    late, early = np.flatnonzero(lost > 0), np.flatnonzero(lost < -1)
    return plan_gaps(
        (late + 1) * per_record,
        np.minimum(lost[late], 1e15).astype(np.int64),
        (early + 1) * per_record,
        len(notes) * per_record,
        "the time of its records",
    )


def _without_marked_spans(
    signals: Floats, names: list[str], notes: list[bytes], fs: float
) -> Floats:
    """EDF has neither NaN nor a part record, so steadytrace annotates what stands in for them."""
    for onset, duration, text, label in _MARKED_SPAN.findall(b"\0".join(notes)):
        start_s = float(onset) - _onset_s(notes[0])
        start, stop = (max(round(s * fs), 0) for s in (start_s, start_s + float(duration)))
        if text == b"padding" and 0 < start < len(signals) <= stop:
            signals = signals[:start]
        elif text == b"gap":
            meant = [not label or name.encode() == label for name in names]  # gap@@II is II's
            signals[start:stop, meant] = np.nan
    return signals
