"""Clock times such as 2026-01-31T12:00:53Z, 20260131120053 or 0:01.25, as seconds since midnight.

The date is ignored, so that 01/02/2026 needs no guess; midnight shows as the time jumping back.
"""

import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from steadytrace.arrays import Floats

STAMP_DTYPE = "S48"
HIDDEN_POINT = "~"  # stands for "." while a number must not have one

_DATE = r"(?:(?:[A-Za-z]{3,9}[.,~]?\ )*\d[\w/.,~\ -]{4,20}?[\ T_-]|\d+\ days?,?\ )??"
_WITH_COLONS = r"""
    (?:(?P<hours>\d{1,3}):)?(?P<minutes>\d{1,4}):(?P<seconds>\d\d?)
    (?:(?P<mark>[.,~:])(?P<fraction>\d{1,12}))?"""
_WITH_POINTS = r"""
    (?P<hours>\d\d?)[.,~](?P<minutes>\d\d)[.,~](?P<seconds>\d\d)
    (?P<mark>[.,~])(?P<fraction>\d{1,12})"""
_COMPACT = r"""
    \d{8}[T_-]?(?P<hours>\d\d)(?P<minutes>\d\d)(?P<seconds>\d\d)
    (?:(?P<mark>[.,~_]?)(?P<fraction>\d{1,9}))?"""
_ENDING = r"""
    \ ?(?P<half>[AaPp][.,~]?[Mm][.,~]?)?
    \ ?(?:Z|UTC|GMT|[A-Z]{1,3}T)?(?:(?P<sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?
    (?:\ \d\d[/.,~]\d\d[/.,~]\d{4})?['"\]\s]*"""
_FORMS = tuple(
    re.compile(rf"""['"\[\s]*{time}{_ENDING}""", re.VERBOSE | re.ASCII)
    for time in (_DATE + _WITH_COLONS, _DATE + _WITH_POINTS, _COMPACT)
)
# The forms match a cell's shape, whatever its digits. This tells a time from a long number.
_SIGN_OF_TIME = re.compile(
    r":|\.[0-5]\d\.[0-5]\d[.,]"
    r"|^20\d\d[01]\d[0-3]\d(?:[T_-]|[0-2]\d[0-5]\d[0-5]\d(?:\d{3})?(?!\d))"
)


@lru_cache(maxsize=256)
def _match(text: str) -> re.Match[str] | None:
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    # "12:30" alone could be hours or minutes, and is too coarse to matter either way.
    return match if match and (match["hours"] or match["fraction"]) else None


def is_stamp(cell: str) -> bool:
    return bool(len(cell) < 48 and _SIGN_OF_TIME.search(cell) and _match(cell))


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
