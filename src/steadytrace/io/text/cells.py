"""Split a line into cells, and tell what a cell holds."""

import csv
import re
from typing import Literal

from steadytrace.io.text.numerals import is_number
from steadytrace.io.text.stamps import is_stamp

Kind = Literal["number", "stamp", "missing", "text"]

SPACES = " "  # as a delimiter: any run of spaces and tabs

_MISSING = re.compile(
    r"|[+-]?(?:nan(?:\(\w*\))?|inf(?:inity)?|∞|1[.,]#\w+)|n[./]?a\.?|nat|<na>|null|none|nil|missing"
    r"|ovf|out of range|n\. ?def\.|#n/?[avdb]|#[^\s!?]+[!?]|[-—?!*.]|--|---|\\n",
    re.IGNORECASE,
)
_COMMENT = re.compile(r"\s*\"?(?:#+|%+|//+)\s*")
_TOKEN = re.compile(r"\"[^\"]*\"|'[^']*'(?!\S)|[^ \t]+")
_LOOKALIKES = str.maketrans("−–‐‑\xa0\u202f\u2009’", "----   '")
_LOOKALIKES |= {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full-width ASCII
_BOOKKEEPING = re.compile(r"\((\d[\d.,]*)\)|(\d[\d.,]*)-")  # negative numbers


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        cells = _TOKEN.findall(line)
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [tidy(cell) for cell in cells]


def tidy(cell: str) -> str:
    cell = (cell if cell.isascii() else cell.translate(_LOOKALIKES)).strip()
    if cell.endswith((")", "-")) and (negative := _BOOKKEEPING.fullmatch(cell)):
        return f"-{negative[1] or negative[2]}"
    if cell[:1] not in ("'", '"', "="):
        return cell
    if quoted := re.fullmatch(r"=?(['\"])(.*)\1", cell):
        return quoted[2].strip()
    # Spreadsheets keep a cell as text if an apostrophe leads it.
    return cell[1:] if re.match(r"'[-=+@\d]", cell) else cell


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def kind_of(cell: str) -> Kind:
    if is_stamp(cell):  # first, because 20260131120053 is a number too
        return "stamp"
    if is_number(cell):
        return "number"
    return "missing" if is_missing(cell) else "text"


def filled(cells: list[str]) -> list[str]:
    """The cells without the empty ones at the end."""
    last = max((i for i, cell in enumerate(cells) if cell), default=-1)
    return cells[: last + 1]


def is_comment(line: str) -> bool:
    if not _COMMENT.match(line):
        return False
    return not is_missing(re.split(r'[,;|"\s]', line.strip().lstrip('"'))[0])  # "#N/A" is a cell


def uncommented(line: str) -> str:
    return line if '"' in line[:1] or not is_comment(line) else _COMMENT.sub("", line, count=1)
