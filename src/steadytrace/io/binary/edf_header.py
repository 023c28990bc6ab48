"""The header of an EDF or BDF file (Kemp et al. 1992), in the spellings that devices write.

Libraries hold to the standard, and so refuse NULs for spaces, decimal commas, and floats where
whole numbers belong. The patient field is skipped; the recording field gives just the year.
"""

import datetime
import math
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from steadytrace.io.assembly import counted
from steadytrace.io.carried import Start
from steadytrace.io.labels import printable
from steadytrace.io.limits import check_shape

BLOCK_BYTES = 256  # the header has one such block for the file and one for each signal
FIELD_BYTES = {
    "label": 16,
    "transducer": 80,
    "unit": 8,
    "physical minimum": 8,
    "physical maximum": 8,
    "digital minimum": 8,
    "digital maximum": 8,
    "prefiltering": 80,
    "samples per record": 8,
}
_NUMBER = re.compile(r"[+-]? *(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_WITH_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,](?!000)\d{3}")  # -32,768 is no fraction
ANONYMOUS_DATE = datetime.date(1985, 1, 1)  # also the first that two digits of the year can mean
_RECORD_RANGE_S = (1e-7, 1e8)  # what eight characters hold without an exponent


@dataclass(frozen=True)
class Signal:
    label: str
    unit: str
    transducer: str
    prefiltering: str
    physical_range: tuple[float, float]
    digital_range: tuple[int, int]
    per_record: int
    first: int  # its first sample's place in a data record

    @property
    def is_annotations(self) -> bool:
        return _is_annotations(self.label)


@dataclass(frozen=True)
class Header:
    signals: list[Signal]
    sample_bytes: int
    size_bytes: int
    records: int  # the whole ones that the file holds
    record_s: float
    is_discontinuous: bool
    start: Start
    notices: list[str]
    has_patient: bool

    @property
    def record_bytes(self) -> int:
        return self.sample_bytes * sum(signal.per_record for signal in self.signals)


def is_edf(start: bytes) -> bool:
    """Whether a file's first 256 bytes are those of EDF or BDF."""
    if len(start) < BLOCK_BYTES:
        return False
    if (_text(start[:8]) == "0" or start.startswith(b"\xffBIOSEMI")) and b"\n" not in start:
        return b"\r" not in start and not re.fullmatch(rb"[-+.,;\deE\s]*", start)
    count = _whole(_text(start[252:256]))
    return bool(count and _whole(_text(start[184:192])) == BLOCK_BYTES * (count + 1))


def read_header(path: Path) -> Header:
    """Parse the header, or raise a ValueError that names the field and channel at fault."""
    with path.open("rb") as file:
        main = file.read(BLOCK_BYTES)
        count = _whole(_text(main[252:256]))
        if count is None or count < 1:
            raise _unreadable("the number of signals", _text(main[252:256]))
        check_shape(0, count - 1)  # one may be the annotations
        rest = file.read(BLOCK_BYTES * count)
    if len(rest) < BLOCK_BYTES * count:
        raise ValueError("it is cut short within its header; copy or export it again")
    sample_bytes = 3 if main.startswith(b"\xff") else 2
    notices: list[str] = []
    signals = _signals(rest, count, sample_bytes, notices)
    if not any(signal.per_record and not signal.is_annotations for signal in signals):
        raise ValueError("it holds no signals, at most annotations; name the recording's own file")
    record_s = _number(_text(main[244:252]))
    if record_s is None or not _RECORD_RANGE_S[0] <= record_s <= _RECORD_RANGE_S[1]:
        raise _unreadable("the record duration", _text(main[244:252]))
    record_bytes = sample_bytes * sum(signal.per_record for signal in signals)
    size_bytes, records = _extent(main, count, record_bytes, path.stat().st_size, notices)
    is_discontinuous = main[195:197] == b"+D"
    return Header(
        signals,
        sample_bytes,
        size_bytes,
        records,
        record_s,
        is_discontinuous,
        _start(main),
        notices,
        has_patient=bool(main[8:88].strip(b"X \0")),  # X stands for unknown
    )


def decoded(raw: bytes) -> str:
    """The standard asks for ASCII, but "µV" turns up in both Latin-1 and UTF-8."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def _text(field: bytes) -> str:
    """What follows a NUL is left over in the writer's memory, as in any C string."""
    return decoded(field.lstrip(b" \0").partition(b"\0")[0]).strip()


def _number(text: str) -> float | None:
    value = float(text.replace(",", ".").replace(" ", "")) if _NUMBER.fullmatch(text) else math.inf
    return value if abs(value) < 1e100 else None


def _whole(text: str) -> int | None:
    value = _number(re.sub("[.,]", "", text) if _WITH_THOUSANDS.fullmatch(text) else text)
    return int(value) if value is not None and value.is_integer() and abs(value) < 2**31 else None


def _unreadable(field: str, text: str) -> ValueError:
    shown = printable(text) if _NUMBER.fullmatch(text) else repr(printable(text))
    return ValueError(
        f"in its header, {field} is {shown if text else 'blank'}; correct it, or export it again"
    )


def _is_annotations(label: str) -> bool:
    return label.casefold() in ("edf annotations", "bdf annotations")


def _signals(raw: bytes, count: int, sample_bytes: int, notices: list[str]) -> list[Signal]:
    signals, first = [], 0
    for i in range(count):
        fields, at = {}, 0
        for name, size in FIELD_BYTES.items():
            fields[name] = _text(raw[at + size * i : at + size * (i + 1)])
            at += size * count
        title = f"channel {i} ({printable(fields['label'])!r})"
        per_record = _whole(fields["samples per record"])
        if per_record is None or per_record < 0:
            raise _unreadable(
                f"the number of samples per record of {title}", fields["samples per record"]
            )
        try:
            physical, digital = _ranges(fields)
        except ValueError as flaw:
            digital = (-(1 << 8 * sample_bytes - 1), (1 << 8 * sample_bytes - 1) - 1)
            physical, fields["unit"] = digital, ""
            if per_record and not _is_annotations(fields["label"]):
                notices.append(f"For {title}, {flaw}, so its values are raw counts with no unit.")
        if not per_record:
            notices.append(f"Left out {title}, which has no samples.")
        texts = (fields[name] for name in ("label", "unit", "transducer", "prefiltering"))
        label, unit, transducer, prefiltering = texts
        signals.append(
            Signal(label, unit, transducer, prefiltering, physical, digital, per_record, first)
        )
        first += per_record
    return signals


def _ranges(fields: dict[str, str]) -> tuple[tuple[float, float], tuple[int, int]]:
    ends: list[float] = []
    for scale, parse in (("physical", _number), ("digital", _whole)):
        for name in (f"{scale} minimum", f"{scale} maximum"):
            if (value := parse(fields[name])) is None:
                shown = repr(printable(fields[name])) if fields[name] else "blank"
                raise ValueError(f"the {name} is {shown}")
            ends.append(value)
        if ends[-1] == ends[-2]:
            raise ValueError(f"the {scale} minimum equals the maximum")
    return (ends[0], ends[1]), (int(ends[2]), int(ends[3]))


def _extent(
    main: bytes, count: int, record_bytes: int, file_bytes: int, notices: list[str]
) -> tuple[int, int]:
    """Where the data begin and how many records they fill, which the file's size settles."""
    size_bytes, stated = BLOCK_BYTES * (count + 1), _whole(_text(main[236:244]))
    stated_bytes = _whole(_text(main[184:192])) or 0
    if stated_bytes > size_bytes and stated_bytes + (stated or 0) * record_bytes == file_bytes:
        size_bytes = stated_bytes  # the header is padded
    records, spare_bytes = divmod(file_bytes - size_bytes, record_bytes)
    if records < 1:
        raise ValueError("it is cut short before the end of its first data record")
    held = counted(records, "whole data record")
    if stated is not None and stated > records:
        notices.append(f"The file is truncated: it holds {held} of the {stated:,} in its header.")
    elif stated not in (records, -1):  # -1 says that the recorder did not know yet
        notices.append(f"The header miscounts the data records; the file's {held} are read.")
    elif spare_bytes:
        notices.append(f"Left out a truncated last record of {counted(spare_bytes, 'byte')}.")
    return size_bytes, records


def _start(main: bytes) -> Start:
    date = time = None
    with suppress(ValueError):
        hours, minutes, seconds = map(int, re.findall(rb"\d+", main[176:184]))
        time = datetime.time(hours, minutes, seconds)
    with suppress(ValueError):
        day, month, year = map(int, re.findall(rb"\d+", main[168:176]))
        year = ANONYMOUS_DATE.year + (year - ANONYMOUS_DATE.year) % 100
        whole_year = re.match(rb"Startdate \d\d-\w{3}-(\d{4})", main[88:168])
        date = datetime.date(int(whole_year[1]) if whole_year else year, month, day)
    return Start(None if date == ANONYMOUS_DATE else date, time)
