"""WFDB records, through the wfdb package. The header's comments are never looked at."""

import re
from dataclasses import replace
from pathlib import Path

from steadytrace.io.assembly import Rate, assemble
from steadytrace.io.binary.resampling import note_slower_channels, stretch
from steadytrace.io.limits import allocate, check_file_size, check_shape
from steadytrace.io.recording import Recording

NO_UNIT = "no_unit"  # WFDB takes an empty unit for mV, and NU for normalised units
_SLICE_VALUES = 1 << 21


def find_header(path: Path) -> Path | None:
    """The header of the record that `path` names: itself, a signal file or a bare name."""
    if path.suffix == ".hea":
        return path
    if not path.is_file():
        header = Path(f"{path}.hea")
        return header if header.is_file() else None
    header = path.with_suffix(".hea")
    listed = header.is_file() and any(fields[0] == path.name for fields in _lines(header)[1:])
    return header if listed else None


def _lines(header: Path) -> list[list[str]]:
    with header.open("rb") as file:
        raw = file.read(1 << 24)
    try:
        text = raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("latin-1")
    lines = (line.strip() for line in text.splitlines())
    return [line.split(maxsplit=8) for line in lines if line and not line.startswith("#")]


def _files(header: Path, is_segment: bool = False) -> list[Path]:
    """The header and every file that it refers to."""
    record, *lines = _lines(header) or [[]]
    if len(record) < 2 or not record[1].isdecimal():
        raise ValueError(f"{header.name} is not a WFDB header")
    check_shape(int(record[3]) if record[3:] and record[3].isdecimal() else 0, int(record[1]))
    has_segments = "/" in record[0] and not is_segment
    files = [header]
    for name in dict.fromkeys(fields[0] for fields in lines if fields[0] != "~"):
        file = header.parent / (f"{name}.hea" if has_segments else name)
        if not file.is_file():
            raise ValueError(f"its header refers to {file.name!r}, which is not beside it")
        check_file_size(file.stat().st_size)
        files += _files(file, is_segment=True) if has_segments else [file]
    return files


def read_wfdb(header: Path) -> Recording:
    files = _files(header)  # first, so that a record past the limits is refused at once
    import wfdb

    name = str(header.absolute().with_suffix(""))
    about = wfdb.rdheader(name)
    if not about.n_sig or about.sig_len == 0:
        raise ValueError("it holds no samples")
    # Format 8 stores differences, so it can only be read from the start.
    whole = about.sig_len is None or "8" in (getattr(about, "fmt", None) or ())
    step = _SLICE_VALUES // about.n_sig
    starts = [0] if whole else range(0, about.sig_len, step)
    for start in starts:
        stop = None if whole else min(start + step, about.sig_len)
        try:
            part = wfdb.rdrecord(name, sampfrom=start, sampto=stop, smooth_frames=False)
        except ValueError as error:
            raise ValueError(
                f"its signal file is cut short or unlike its header ({error})"
            ) from error
        if not start:
            per_frame = max(part.samps_per_frame)
            signals = allocate((about.sig_len or part.sig_len) * per_frame, about.n_sig)
            names, units = part.sig_name, part.units
            rates_hz = [about.fs * count for count in part.samps_per_frame]
        rows = signals[start * per_frame :][: part.sig_len * per_frame]
        for values, out, hz in zip(part.e_p_signal, rows.T, rates_hz, strict=True):
            if len(values) == len(out):
                out[:] = values
            else:
                stretch(values, out, hz)
    record_line, *signal_lines = _lines(header)
    names = [name or "" for name in names]
    units = ["" if unit in (None, NO_UNIT) else unit for unit in units]
    if "/" not in record_line[0]:
        _restore_accents(signal_lines, names, units)
    # wfdb takes a rate that is absent or unreadable for 250 Hz.
    stated = record_line[2:] and re.fullmatch(r"[\d.]+(/.*)?", record_line[2]) and about.fs > 0
    rate = Rate(max(rates_hz), "the header") if stated else Rate.unknown("its header states none")
    recording = note_slower_channels(assemble(signals, names, units, rate), rates_hz)
    return replace(recording, files=tuple(files))


def _restore_accents(signal_lines: list[list[str]], names: list[str], units: list[str]) -> None:
    """wfdb drops what is not ASCII, which turns µV into V."""
    for i, fields in enumerate(signal_lines[: len(names)]):
        if len(fields) > 2 and not fields[2].isascii():
            units[i] = fields[2].partition("/")[2]
        if len(fields) > 8:
            names[i] = fields[8]
