"""Find what separates the columns."""

import re
from collections.abc import Sequence
from itertools import pairwise

from steadytrace.io.labels import is_unit, split_unit
from steadytrace.io.text.cells import SPACES, filled, kind_of, split, uncommented
from steadytrace.io.text.numerals import is_number

_CANDIDATES = (";", "\t", "|", ",", SPACES)  # a tie goes to the first
_ONE_COLUMN = ";"
_DECLARED = re.compile(r"\"?sep=(\\t|.)\"?[,;\t ]*", re.IGNORECASE)
_PAIR = re.compile(r"\s*([+-]?\d+)[, ](\d+(?:[eE][+-]?\d+)?)\s*")
_ENDS_AND_BEGINS = re.compile(r"\d[-+\deE]* +[-+]?\d+")  # the middle of "0,104 512,3"
_AFFIXED = re.compile(r"([^\W\d][\w ]*[:=]\s*)?([-+.,\d]*\d(?:[eE][-+]?\d+)?)(\s*[^\d\s.,][^\d]*)?")


def affixes(cell: str) -> tuple[str, str] | None:
    """What surrounds the number in a cell such as "ecg:512" or "0.5 mV"."""
    match = _AFFIXED.fullmatch(cell) if len(cell) < 80 else None
    if not match or not is_number(match[2]) or (match[3] and not _is_unit_suffix(match[3])):
        return None
    return match[1] or "", match[3] or ""


def _is_unit_suffix(text: str) -> bool:
    return is_unit(text) and not re.search(r"[-,;|\t()]", text)


def is_declaration(line: str) -> bool:
    return bool(_DECLARED.fullmatch(line))


def find_delimiter(lines: Sequence[str]) -> str:
    """The delimiter under which the most cells are values. `lines` start the file."""
    if declared := _DECLARED.fullmatch(lines[0]):
        return declared[1].replace("\\t", "\t")
    numeric = [line for line in lines if re.search(r"\d", line)]
    rows = numeric[len(numeric) // 2 :]
    rows = rows[:: len(rows) // 40 + 1]
    best = max(_CANDIDATES, key=lambda delimiter: sum(_score(row, delimiter) for row in rows))
    if best == "\t" and _widths(rows, "\t") > 1 and _widths(rows, SPACES) == 1:
        return SPACES  # tabs that only align the columns
    if best in (",", SPACES) and _is_one_column(lines, best):
        return _ONE_COLUMN
    if best == ",":
        _check_commas_have_one_job([split(line, ",") for line in numeric[len(numeric) // 2 :]])
    return best


def _score(line: str, delimiter: str) -> float:
    score = 0.0
    for cell in split(line, delimiter):
        if delimiter == "," and _ENDS_AND_BEGINS.fullmatch(cell) and '"' not in line:
            score -= 0.5
        elif kind_of(cell) in ("number", "stamp") or affixes(cell):
            score += 1
        elif re.search(r"\d[,;|\t]|[,;|\t]-?\d", cell):  # a number cut in the wrong place
            score -= 0.5
    return score


def _widths(rows: Sequence[str], delimiter: str) -> int:
    return len({len(split(row, delimiter)) for row in rows[:-1]})


def _is_one_column(lines: Sequence[str], delimiter: str) -> bool:
    """Whether lines such as "12,345" hold one number each, not two."""
    start = next((i for i, line in enumerate(lines) if _PAIR.fullmatch(line)), len(lines))
    body = [line for line in lines[start:-1] if re.match(r"\s*[-+−]?\d", line)]
    singles = [line for line in body if is_number(split(line, _ONE_COLUMN)[0])]
    pairs = [match.groups() for line in body if (match := _PAIR.fullmatch(line))]
    if not pairs or len(singles) < 0.98 * len(body):
        return False
    if any(re.match(r"0\d", left) for left, _ in pairs):
        return False
    if any(left == "-0" or re.match(r"0\d|\d+[eE]", right) for left, right in pairs):
        return True
    lefts, rights = [int(left) for left, _ in pairs], {right for _, right in pairs}
    if delimiter == SPACES or (len(lefts) > 1 and all(a < b for a, b in pairwise(lefts))):
        return False
    above = [line for line in lines[:start] if re.search(r"[^\W\d]", line)]
    names = filled(split(uncommented(above[-1]), ",")) if above else []
    if len(names) == 2 and len(names[1]) > 1 and is_unit(names[1]):
        names.pop()  # "ECG, mV"
    if len(names) == 2 and not any(map(is_number, names)):
        return False
    # Among many decimals of two digits or more, a tenth would have begun with a zero.
    long = {right for right in rights if len(right) > 1}
    many = len(set(lefts)) > 10 and len(long) > 40
    # Decimals either have one length or lose their trailing zeros.
    ragged = len(set(map(len, rights))) > 1 and any(right.endswith("0") for right in long)
    if many or ragged or rights == {"0", "1"} or (rights == {"0"} and not names):
        return False
    if len(names) == 1 and len(split_unit(names[0])[0].split()) == 1:
        return True
    raise ValueError(
        f"line {start + 1}, {lines[start].strip()!r}, could be one number with a decimal comma or "
        "two columns; add a first line that names the column or columns"
    )


def _check_commas_have_one_job(rows: list[list[str]]) -> None:
    """Refuse "0,004,-0,05", where commas are both delimiters and decimal marks."""
    rows = [row for row in rows if len(row) > 2]
    if any("." in cell or "," in cell for row in rows for cell in row):
        return
    if any(re.fullmatch(r"0\d+", row[0]) for row in rows):
        return  # the writer pads whole numbers with zeros
    if any(map(_holds_decimals, zip(*rows, strict=False))):
        raise ValueError(
            "commas seem to separate both columns and decimals; "
            "save it with semicolons between columns, or with decimal points"
        )


def _holds_decimals(column: Sequence[str]) -> bool:
    """Whether cells such as 004 are common in a column that is no counter."""
    padded = sum(bool(re.fullmatch(r"0\d+", cell)) for cell in column)
    return padded > 0.02 * len(column) and not all(a <= b for a, b in pairwise(column))
