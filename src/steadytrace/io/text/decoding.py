"""From bytes to lines, whatever the encoding and the line ends."""

import codecs
import gzip
import re
from collections.abc import Generator
from pathlib import Path

from steadytrace.io.libraries import damage_reported
from steadytrace.io.limits import MAX_FILLED_PER_RECORDED, check_unpacked
from steadytrace.io.text.structured import check_is_not_structured

_BLOCK_BYTES = 1 << 20
_LONGEST_LINE = 4 << 20
_ALWAYS_BLANK_LINES = 500_000  # 23 minutes of missing samples at 360 Hz
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or an .ods sheet; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an old or a password-protected Excel workbook; save it as .xlsx or CSV",
    b"\x89HDF": "an HDF5 file; export it as CSV, EDF or .npy",
    b"%PDF": "a PDF; export the samples as CSV or EDF",
    b"RIFF": "a WAV file; convert it to CSV or .npy",
}


def read_lines(path: Path) -> Generator[str, None, None]:
    """Every line without its end. The last is "" if the file ends with a line end."""
    with path.open("rb") as file:
        zipped = file.read(2) == b"\x1f\x8b"
    if zipped:
        _check_unpacked_size(path)
    blank = filled = 0
    with gzip.open(path) if zipped else path.open("rb") as file:
        block = file.read(_BLOCK_BYTES)
        decoder = codecs.getincrementaldecoder(_encoding(block))("replace")
        text = decoder.decode(block)
        _check_is_text(block, text)
        while block := file.read(_BLOCK_BYTES):
            whole = text.removesuffix("\r").removesuffix("\r")  # "\n" may be in the next block
            *lines, rest = _split(whole)
            if len(rest) > _LONGEST_LINE:
                check_is_not_structured([rest])
                raise ValueError("a line is over 4 MB long; save one row per sample")
            # Lines such as "," or "#" are empty too, and no more lines have a number than digits.
            own = len(lines) - lines.count("") - sum(map(str.isspace, lines))
            own = min(own, sum(map(whole.count, "0123456789")))
            blank, filled = blank + len(lines) - own, filled + own
            if blank > _ALWAYS_BLANK_LINES + MAX_FILLED_PER_RECORDED * filled:
                raise ValueError(
                    f"its blank or empty lines are over the limit of {_ALWAYS_BLANK_LINES:,} plus "
                    f"{MAX_FILLED_PER_RECORDED} for each other line; remove them"
                )
            yield from lines
            text = rest + text[len(whole) :] + decoder.decode(block)
        yield from _split(text.rstrip("\0\x1a"))  # padding left by a logger, or by DOS


def _check_unpacked_size(path: Path) -> None:
    """Unpack the file once without parsing it, which is fast: gzip states no reliable size."""
    unpacked_bytes = 0
    with path.open("rb") as packed, gzip.open(packed) as file:
        while True:
            with damage_reported("a gzip file"):
                block = file.read(_BLOCK_BYTES)
            if not block:
                return
            unpacked_bytes += len(block)
            check_unpacked(unpacked_bytes, packed.tell())


def _split(text: str) -> list[str]:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = re.sub("[\x85\u2028\u2029]", "\n", re.sub("[\ufeff\u200b\u200e\u200f]", "", text))
    return text.split("\n")


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    start = head[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.35 * len(start) and min(even, odd) < 0.05 * len(start):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # Latin scripts have an accent here and there; Cyrillic has whole words of high bytes.
        return "cp1251" if re.search(rb"[\xc0-\xff]{3}", head) else "cp1252"
    return "utf-8"


def _check_is_text(head: bytes, text: str) -> None:
    signature = next(filter(head.startswith, _OTHER_FORMATS), None)
    if signature:
        raise ValueError(f"it is {_OTHER_FORMATS[signature]}")
    start = text[:20_000].rstrip("\0")
    if not start or len(re.findall(r"[\x00-\x08\x0e-\x19]", start)) > 0.01 * len(start) + 2:
        raise ValueError(
            "it is neither text nor in another format that is read; "
            "a WFDB signal file needs its .hea header beside it"
        )
