"""Numbers with a decimal point or a decimal comma, with or without thousands separators."""

import re
from collections import Counter
from collections.abc import Sequence
from statistics import median

_OTHER = {".": ",", ",": "."}
_GRAMMAR = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(?:\d*|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+)"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+|[dD][+-]\d+)?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}
_TO_PYTHON = {
    mark: str.maketrans(f"{mark}dD", ".ee", f"{other} '") for mark, other in _OTHER.items()
}
_ENOUGH_VOTES = 25


def is_number(cell: str) -> bool:
    return bool(_GRAMMAR["."].fullmatch(cell) or _GRAMMAR[","].fullmatch(cell))


def parse_number(cell: str, mark: str) -> float | None:
    return float(cell.translate(_TO_PYTHON[mark])) if _GRAMMAR[mark].fullmatch(cell) else None


class DecimalMarks:
    """The decimal mark of each column, learnt from the first cells that show one."""

    def __init__(self, delimiter: str) -> None:
        self.by_column: dict[int, str] = {}
        self.notices: list[str] = []
        self._customary = "," if delimiter == ";" else "."
        # Where the comma is the decimal mark, programs put something else between columns.
        self._certain = "." if delimiter == "," else ""

    def learn(self, columns: dict[int, Sequence[str]]) -> None:
        doubtful = {}
        for number, cells in columns.items():
            if number in self.by_column:
                continue
            marked = [cell for cell in cells if ("." in cell or "," in cell) and is_number(cell)]
            if mark := marked and (_proven_mark(marked) or _mark_from_sizes(marked, cells)):
                self.by_column[number] = mark
            elif marked:
                doubtful[number] = marked[0]
        proven = set(self.by_column.values())
        for number, cell in doubtful.items():  # every cell is like 1,234
            seen = "," if "," in cell else "."
            mark = self.by_column[number] = (
                next(iter(proven)) if len(proven) == 1 else self._certain or seen
            )
            if mark != seen or (not proven and seen != self._customary):
                self.notices.append(
                    f"In column {number}, {cell} is read as {parse_number(cell, mark):g}; "
                    "if that is wrong, save the file without thousands separators."
                )


def _proven_mark(cells: Sequence[str]) -> str | None:
    votes: Counter[str] = Counter()
    for cell in cells:
        possible = [mark for mark, grammar in _GRAMMAR.items() if grammar.fullmatch(cell)]
        if len(possible) == 1:
            votes[possible[0]] += 1
            if votes[possible[0]] == _ENOUGH_VOTES:
                break
    return votes.most_common(1)[0][0] if votes else None


def _mark_from_sizes(marked: Sequence[str], cells: Sequence[str]) -> str | None:
    """Beside 998, the cell 1.002 is a thousand and two."""
    seen = "," if "," in marked[0] else "."
    whole = [abs(int(cell)) for cell in cells if re.fullmatch(r"[+-]?\d{1,3}", cell)]
    as_decimal = median(abs(parse_number(cell, seen) or 0) for cell in marked)
    return _OTHER[seen] if whole and max(whole) > 10 * as_decimal else None
