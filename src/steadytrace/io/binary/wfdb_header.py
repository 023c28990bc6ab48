"""The header of a WFDB record, as its header(5) page defines it. Comments are never looked at.

The wfdb package's parser is not used: it takes the gain 2E+02/mV for 2 in the unit E, cuts units
short, and refuses headers that `rdsamp` reads.
"""

import datetime
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from steadytrace.io.binary.unpacking import FLAC_BITS, PACKINGS
from steadytrace.io.carried import Start
from steadytrace.io.labels import printable
from steadytrace.io.limits import check_file_size, check_shape

NO_UNIT = "no_unit"  # WFDB takes an empty unit for mV, and NU for normalised units
NULL = "~"  # as the name of a signal file or a segment: there are no samples
_DEFAULT_GAIN = 200.0  # counts per mV, which WFDB assumes of an uncalibrated signal
_MOST_HEADER_BYTES = 1 << 24
_FLOAT = r"[+-]?(?:\d{1,30}\.?\d*|\.\d+)(?:[eE][+-]?0*\d{1,2})?"
_WHOLE = re.compile(r"[+-]?\d{1,20}(?:\.0*)?", re.ASCII)
_RATE = re.compile(rf"({_FLOAT})(?:[/(].*)?", re.ASCII)
_FORMAT = re.compile(r"\+?(\d{1,9})((?:[x:+]\d{1,12})*)", re.ASCII)
_GAIN = re.compile(rf"({_FLOAT})?(?:\(({_FLOAT})\))?(?:/(.*)|((?![eE][-+\d])[^\W\d_].*))?")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"


@dataclass(frozen=True)
class Signal:
    file: Path | None  # None for a null signal
    format: int
    per_frame: int
    skew_frames: int
    offset_bytes: int
    gain: float
    baseline: float
    unit: str
    first_value: int
    checksum: int  # 0 if none is stated; many writers put 0 for none
    name: str


@dataclass(frozen=True)
class Header:
    path: Path
    frame_hz: float | None  # None if unstated, for which WFDB would assume 250
    frames: int  # 0 if unstated
    start: Start
    signals: list[Signal]
    segments: list[tuple[Path | None, int]]  # each one's header, None for a gap, and its frames
    has_comments: bool


def find_header(path: Path) -> Path | None:
    """The header of the record that `path` names: itself, a signal file or a bare name."""
    if path.suffix.casefold() == ".hea":
        return path if path.is_file() else None
    if not path.is_file():
        header = Path(f"{path}.hea")
        return header if header.is_file() else None
    header = path.with_suffix(".HEA" if path.suffix == ".DAT" else ".hea")
    named = (line.split()[0] for line in _lines(header)[1:]) if header.is_file() else ()
    return header if any(_posix(name).name == path.name for name in named) else None


def read_header(path: Path) -> Header:
    """Parse the header, or raise a ValueError that names the field at fault."""
    record, *lines = _lines(path) or [""]
    name, *fields = record.split() or [""]
    if not fields or not _WHOLE.fullmatch(fields[0]):
        raise ValueError(f"{path.name} is not a WFDB header")
    count = _count(fields[0], "the number of signals", path)
    frames = _count(fields[2], "the number of samples", path) if fields[2:] else 0
    check_shape(frames, count)
    rate = _RATE.fullmatch(fields[1]) if fields[1:] else None
    frame_hz = float(rate[1]) if rate and float(rate[1]) > 0 else None
    # "export/100" is a record in a folder, and "100/3" one in three segments. A segment's line
    # has two fields, the second of which is its length.
    tail = name.rpartition("/")[2] if "/" in name else ""
    has_segments = tail.isdecimal() and all(len(line.split()) == 2 for line in lines[:1])
    wanted = _count(tail, "the number of segments", path) if has_segments else count
    if len(lines) < wanted:
        raise ValueError(
            f"{path.name} describes only {len(lines)} of its {wanted} "
            f"{'segments' if has_segments else 'signals'}; it seems cut short"
        )
    signals = [] if has_segments else [_signal(line, path) for line in lines[:wanted]]
    segments = [_segment(line, path) for line in lines[:wanted]] if has_segments else []
    has_comments = any(line.startswith("#") for line in _all_lines(path))
    return Header(path, frame_hz, frames, _start(fields[3:]), signals, segments, has_comments)


def _lines(header: Path) -> list[str]:
    return [line for line in _all_lines(header) if line and not line.startswith("#")]


def _all_lines(header: Path) -> list[str]:
    with header.open("rb") as file:
        raw = file.read(_MOST_HEADER_BYTES)
    try:
        text = raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("latin-1")
    return [line.strip() for line in re.split(r"[\r\n\0\x1a]", text)]


def _unreadable(field: str, text: str, header: Path) -> ValueError:
    return ValueError(f"in {header.name}, {field} is {printable(text)[:40]!r}; correct it")


def _whole(text: str) -> int:
    return int(text.partition(".")[0])


def _count(text: str, field: str, header: Path) -> int:
    value = float(text) if re.fullmatch(_FLOAT, text, re.ASCII) else -1.0
    if value < 0 or not value.is_integer():
        raise _unreadable(field, text, header)
    return int(value)


def _posix(name: str) -> PurePosixPath:
    return PurePosixPath(name.replace("\\", "/"))


def _beside(header: Path, name: str) -> Path:
    """The file that a header names: in a folder below it, or else next to it, never elsewhere."""
    given = _posix(name)
    is_below = not given.is_absolute() and ".." not in given.parts
    for file in [header.parent / given] * is_below + [header.parent / given.name]:
        with suppress(OSError):  # a name too long for the file system
            if file.is_file():
                check_file_size(file.stat().st_size)
                return file
    raise ValueError(f"its header refers to {printable(name)[:100]!r}, which is not beside it")


def _segment(line: str, header: Path) -> tuple[Path | None, int]:
    name, length, *_ = [*line.split(), ""]
    frames = _count(length, f"the length of the segment {printable(name)[:40]}", header)
    return None if name == NULL else _beside(header, f"{name.removesuffix('.hea')}.hea"), frames


def _signal(line: str, header: Path) -> Signal:
    file_name, storage, calibration, rest = [*line.split(maxsplit=3), "", "", ""][:4]
    stored = _FORMAT.fullmatch(storage)
    if not stored or int(stored[1]) not in {0, *PACKINGS, *FLAC_BITS}:
        raise _unreadable("a signal's format, which is none of WFDB's,", storage, header)
    options = {mark: int(value) for mark, value in re.findall(r"([x:+])(\d+)", stored[2])}
    scale = _GAIN.fullmatch(calibration)
    if not scale or (scale[4] and not scale[1]):
        raise _unreadable("a signal's gain", calibration, header)
    numbers: list[int] = []  # resolution, ADC zero, first value, checksum and block size
    while len(numbers) < 5 and rest and re.fullmatch(_FLOAT, word := rest.split()[0], re.ASCII):
        numbers.append(_whole(word) if _WHOLE.fullmatch(word) else round(float(word)))
        rest = rest[len(word) :].lstrip()
    adc_zero = numbers[1] if numbers[1:] else 0
    unit = scale[3] or scale[4] or "mV"
    is_null = file_name == NULL or not int(stored[1])
    return Signal(
        file=None if is_null else _beside(header, file_name),
        format=int(stored[1]),
        per_frame=options.get("x") or 1,
        skew_frames=options.get(":", 0),
        offset_bytes=options.get("+", 0),
        gain=float(scale[1] or 0) or _DEFAULT_GAIN,
        baseline=float(scale[2]) if scale[2] else adc_zero,
        unit="" if unit == NO_UNIT else unit,
        first_value=(numbers[2] if numbers[2:] else adc_zero) % 2**32,
        checksum=numbers[3] % 2**16 if numbers[3:] else 0,
        name=rest,
    )


def _start(fields: list[str]) -> Start:
    """The base time and date, in either order. One that cannot be read is done without."""
    date = time = None
    for field in fields[:2]:
        clock = re.fullmatch(r"(?:(\d\d?):)?(\d\d?):(\d\d?)(?:\.(\d*))?", field, re.ASCII)
        day = re.fullmatch(r"(\d\d?)(?:/(\d\d?)/|-([A-Za-z]{3})-)(\d{4})", field, re.ASCII)
        with suppress(ValueError):
            if clock:
                microseconds = int((clock[4] or "").ljust(6, "0")[:6])
                time = datetime.time(int(clock[1] or 0), int(clock[2]), int(clock[3]), microseconds)
            elif day:
                month = int(day[2]) if day[2] else _MONTHS.split().index(day[3].lower()) + 1
                date = datetime.date(int(day[4]), month, int(day[1]))
    return Start(date, time)
