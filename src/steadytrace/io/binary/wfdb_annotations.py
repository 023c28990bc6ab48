"""WFDB annotation files in the MIT format of its annot(5) page, read and written without loss.

Each annotation is a 16-bit word, with its type above and the ticks since the last one below. Only
that time is interpreted, so types, subtypes and notes of any kind come back as they were.
"""

import re
import struct
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from steadytrace.io.carried import Annotations

_TIME_BITS = 10
_MOST_TICKS = (1 << _TIME_BITS) - 1  # in one word; a longer interval takes a SKIP
_NOTE, _SKIP, _AUX = 22, 59, 63  # the types between the last two also modify an annotation
_RESOLUTION = re.compile(rb"## time resolution: (\d{1,12}\.?\d*(?:[eE][+-]?\d\d?)?)")
_MOST_BYTES = 32 << 20  # a week of beats takes 2 MB
_OTHER_FILES = {"hea", "dat", "mat", "edf", "bdf", "npy", "npz", "xlsx", "acq", "wav", "gz", "zip"}


def find_annotations(
    header: Path, signal_files: Collection[Path], per_frame: int, fs: float
) -> dict[Path, Annotations]:
    """The record's annotation files. No header lists them, so they are known by their content."""
    found = {}
    with suppress(PermissionError):  # a folder that may be entered but not listed
        for path in sorted(p for p in header.parent.iterdir() if p.stem == header.stem):
            extension = path.suffix.removeprefix(".")
            is_other = path in signal_files or extension.casefold() in _OTHER_FILES
            if is_other or not extension or not path.is_file():
                continue
            if path.stat().st_size <= _MOST_BYTES and (parsed := _parse(path.read_bytes())):
                own = Annotations(extension, *parsed, per_frame, states_resolution=False)
                found[path] = _with_stated_resolution(own, fs)
    return found


def _parse(raw: bytes) -> tuple[list[int], list[bytes]] | None:
    """The times and the bodies, or None if this is no annotation file."""
    if len(raw) % 2 or not raw.endswith(b"\0\0"):
        return None
    ticks: list[int] = []
    bodies: list[bytes] = []
    at = now = 0
    while at + 2 <= len(raw):
        code, value = divmod(raw[at] | raw[at + 1] << 8, 1 << _TIME_BITS)
        size = 2 + (4 if code == _SKIP else value + value % 2 if code == _AUX else 0)
        if not code and not value:
            return (ticks, bodies) if ticks and not any(raw[at:]) else None
        if at + size > len(raw) or (code > _SKIP and not bodies):
            return None
        if code == _SKIP:
            high, low = struct.unpack_from("<hH", raw, at + 2)
            now += (high << 16) + low
        elif code > _SKIP:
            bodies[-1] += raw[at : at + size]
        else:
            now += value
            if code or raw[at + 3 : at + 4] >= bytes([(_SKIP + 1) << 2]):  # else it only pads
                ticks.append(now)
                bodies.append(struct.pack("<H", code << _TIME_BITS))
        at += size
    return None


def _with_stated_resolution(own: Annotations, fs: float) -> Annotations:
    """A first note may say that the times are counted at another rate than the frames."""
    stated = _RESOLUTION.search(own.bodies[0]) if not own.ticks[0] else None
    if not stated or not float(stated[1]) > 0 or not fs > 0:
        return own
    return Annotations(own.extension, own.ticks[1:], own.bodies[1:], fs / float(stated[1]), True)


def encode(own: Annotations, fs: float, per_frame: int) -> bytes:
    """The file's bytes, for a record with `per_frame` samples at `fs` in each frame."""
    if own.states_resolution:
        note = f"## time resolution: {fs / own.samples_per_tick:.12g}".encode()
        words = struct.pack("<HH", _NOTE << _TIME_BITS, _AUX << _TIME_BITS | len(note))
        body = words + note + bytes(len(note) % 2)
        own = replace(own, ticks=[0, *own.ticks], bodies=[body, *own.bodies])
    scale = 1 if own.states_resolution else own.samples_per_tick / per_frame
    out, before = bytearray(), 0
    for tick, body in zip(own.ticks, own.bodies, strict=True):
        interval = round(tick * scale) - before
        before += interval
        least = 0 if any(body[:2]) else 1  # a word of zeros would end the file
        while not least <= interval <= _MOST_TICKS:
            skipped = min(max(interval - least, -(2**31)), 2**31 - 1)
            out += struct.pack("<HhH", _SKIP << _TIME_BITS, skipped >> 16, skipped & 0xFFFF)
            interval -= skipped
        out += struct.pack("<H", body[1] << 8 | interval) + body[2:]
    return bytes(out + b"\0\0")
