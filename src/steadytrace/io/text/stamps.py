"""Clock times such as 2026-01-31T12:00:53.329Z or 0:01.250, as seconds since midnight.

The date is ignored, so that 01/02/2026 needs no guess; midnight shows as the time jumping back.
"""

import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from steadytrace.arrays import Floats

STAMP_DTYPE = "S48"
HIDDEN_POINT = "~"  # stands for "." while a number must not have one

_STAMP = re.compile(
    r"""['"\[\s]*
    (?:(?:[A-Za-z]{3,9}[.,~]?\ )*\d[\w/.,~\ -]{4,20}?[\ T_-]|\d+\ days?,?\ )??
    (?:(?P<hours>\d{1,3}):)?(?P<minutes>\d{1,4}):(?P<seconds>\d\d?)
    (?:(?P<mark>[.,~:])(?P<fraction>\d{1,12}))?
    \ ?(?P<half>[AaPp][.,~]?[Mm][.,~]?)?
    \ ?(?:Z|UTC|GMT|[A-Z]{1,3}T)?(?:(?P<sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?
    (?:\ \d\d[/.,~]\d\d[/.,~]\d{4})?['"\]\s]*""",
    re.VERBOSE | re.ASCII,
)


@lru_cache(maxsize=256)
def _match(text: str) -> re.Match[str] | None:
    match = _STAMP.fullmatch(text) if ":" in text and len(text) < 48 else None
    # "12:30" alone could be hours or minutes, and is too coarse to matter either way.
    return match if match and (match["hours"] or match["fraction"]) else None


def is_stamp(cell: str) -> bool:
    return _match(cell) is not None


def parse_stamps(cells: NDArray[np.bytes_]) -> Floats:
    """Seconds for each cell, NaN if it is no time. Cells of one shape are parsed together."""
    characters = np.ascontiguousarray(cells, STAMP_DTYPE).view(np.uint8).reshape(len(cells), -1)
    digits = characters - np.uint8(ord("0"))
    shapes = np.where(digits < 10, np.uint8(ord("0")), characters).view(STAMP_DTYPE).ravel()
    seconds = np.full(len(cells), np.nan)
    for shape in set(shapes.tolist()):
        if match := _match(shape.decode("latin-1")):
            rows = shapes == shape
            seconds[rows] = _seconds(match, digits[rows])
    return seconds


def _seconds(shape: re.Match[str], digits: NDArray[np.uint8]) -> Floats:
    def field(name: str) -> Floats:
        start, stop = shape.span(name)  # an absent field is empty, and so 0
        return digits[:, start:stop] @ 10.0 ** np.arange(stop - start - 1, -1, -1)

    hours = field("hours")
    if shape["half"]:
        hours = hours % 12 + 12 * (shape["half"][0] in "Pp")
    zone = (3600 * field("zone_hours") + 60 * field("zone_minutes")) * (-1) ** (
        shape["sign"] == "-"
    )
    places = len(shape["fraction"] or "")
    if shape["mark"] == ":":  # 12:00:53:7 counts milliseconds
        places = max(places, 3)
    whole = 3600 * hours + 60 * field("minutes") + field("seconds") - zone
    return whole + field("fraction") / 10**places
