"""Work out from a file's first lines where its table starts and what each column holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile, zip_longest
from statistics import mean, median

from steadytrace.io import vocabulary
from steadytrace.io.limits import MAX_CHANNELS, check_shape
from steadytrace.io.text.cells import SPACES, Kind, filled, is_comment, is_missing, kind_of, split
from steadytrace.io.text.delimiters import affixes, find_delimiter
from steadytrace.io.text.headings import Shape, find_headings
from steadytrace.io.text.numerals import is_number, parse_number
from steadytrace.io.text.rates import stated_rates

_WRAPPED = re.compile(r'^"((?:[^"\n]|"")*[,;\t](?:[^"\n]|"")*)"[,;]*$', re.MULTILINE)
_ARROW = re.compile(r"^(\d\d:\d\d:\d\d[.:]\d+) -> ", re.MULTILINE)  # the Arduino serial monitor's
_ROWS_EXAMINED = 150
_SPARSE_LINES_EXAMINED = 2000
_FEWEST_SPARSE_ROWS = 3  # one or two longer rows are damage


@dataclass(frozen=True)
class Field:
    kind: Kind  # "missing" if the first lines leave the column empty
    name: str = ""
    unit: str = ""
    prefix: str = ""  # "ecg:" in "ecg:512"
    suffix: str = ""  # " mV" in "0.5 mV"

    def bare(self, cell: str) -> str:
        return cell.removeprefix(self.prefix).removesuffix(self.suffix)


@dataclass(frozen=True)
class Layout:
    shape: Shape
    fields: list[Field]
    start: int  # the index of the first line of data
    usual_cells: int
    fewest_cells: int  # a row with fewer has lost some, and nobody can tell which
    wrapped: bool  # each line is one quoted cell: a CSV saved again by a spreadsheet
    arrows: bool
    notices: list[str]

    def unwrap(self, lines: list[str]) -> list[str]:
        return _unwrap(lines, self.wrapped, self.shape.delimiter if self.arrows else "")


def _unwrap(lines: list[str], wrapped: bool, arrow: str) -> list[str]:
    if wrapped:
        lines = [_WRAPPED.sub(lambda match: match[1].replace('""', '"'), line) for line in lines]
    if arrow:
        lines = [_ARROW.sub(rf"\1{arrow}", line) for line in lines]
    return lines


def find_layout(lines: list[str]) -> Layout:
    _check_width(lines)
    wrapped, arrows = (_mostly(pattern, lines) for pattern in (_WRAPPED, _ARROW))
    lines = _unwrap(lines, wrapped, "")
    delimiter = find_delimiter([_ARROW.sub("", line) for line in lines] if arrows else lines)
    lines = _unwrap(lines, False, delimiter if arrows else "")
    rows = _typical_rows(lines, delimiter)
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    width = max(len(filled(row)) for row in rows if len(row) == usual)
    fields = [_field(cells) for cells in zip_longest(*rows, fillvalue="")][:usual]
    valued = [i for i, field in enumerate(fields) if field.kind in ("number", "stamp")]
    if not valued:
        raise ValueError("it has no column of numbers")
    shortest = usual if delimiter == SPACES else sorted(map(len, rows))[len(rows) // 10]
    fewest = min(shortest, valued[-1] + 1)
    start, notices = _find_start(lines, delimiter, fields, fewest, rows)
    shape = _shape(rows, delimiter, width)
    headings = find_headings(lines[:start], shape)
    if delimiter == SPACES or any(line.count(delimiter) >= usual for line in lines[start:]):
        sparse = _sparse_cells(lines[start:], delimiter, usual)
        fields += [Field("missing")] * sparse
        if sparse and not any(name for name, _ in headings):
            headings = find_headings(lines[:start], replace(shape, width=usual + sparse))
    check_shape(1, max(len(headings), len(fields)))
    fields = [
        _named(field or Field("missing"), *(heading or ("", "")))
        for field, heading in zip_longest(fields, headings)
    ]
    if start and width > 1 and not any(field.name or field.unit for field in fields):
        notices.append(f"No line above the data names its {width} columns, so they are numbered.")
    return Layout(shape, fields, start, usual, fewest, wrapped, arrows, notices)


def named_layout(names: Sequence[str]) -> Layout:
    """The layout of rows that have a number for each of `names`, with tabs between."""
    width, fields = len(names), [Field("number", name) for name in names]
    check_shape(1, width)
    return Layout(Shape("\t", width, 0, True, ()), fields, 0, width, width, False, False, [])


def _check_width(lines: Sequence[str]) -> None:
    """Refuse far too many columns before any time is spent on them."""
    last = next((line for line in reversed(lines) if re.search(r"\d", line)), "")
    cells = max(len(last.split()), *(last.count(mark) + 1 for mark in ",;|"))
    if cells > 3 * MAX_CHANNELS:  # the count is rough: it takes in decimal commas and words
        check_shape(1, cells)


def _mostly(pattern: re.Pattern[str], lines: Sequence[str]) -> bool:
    tail = [line for line in lines[-200:] if line]
    return sum(bool(pattern.match(line)) for line in tail) > len(tail) / 2


def _has_value(cells: list[str]) -> bool:
    return any(kind_of(cell) in ("number", "stamp") or affixes(cell) for cell in cells)


def _typical_rows(lines: Sequence[str], delimiter: str) -> list[list[str]]:
    """Rows from the later half of the lines, which is past any header."""
    numeric = [line for line in lines if re.search(r"\d", line) and not is_comment(line)]
    if len(numeric) > 2:
        numeric.pop()  # it may be cut
    later = numeric[len(numeric) // 2 :]
    rows = [split(line, delimiter) for line in later[:: len(later) // _ROWS_EXAMINED + 1]]
    rows = [row for row in rows if _has_value(row)]
    if not rows:
        raise ValueError(
            "it has no rows of numbers separated by commas, semicolons, tabs or spaces"
        )
    return rows


def _field(cells: Sequence[str]) -> Field:
    kinds = Counter(map(kind_of, cells))
    del kinds["missing"]
    if not kinds:
        return Field("missing")
    kind = max(kinds, key=lambda kind: (kinds[kind], kind != "text"))
    if kind == "text":
        around, count = Counter(map(affixes, cells)).most_common(1)[0]
        if around and count > 0.9 * kinds.total():
            return Field("number", prefix=around[0], suffix=around[1])
    return Field(kind)


def _named(field: Field, name: str, unit: str) -> Field:
    name, unit = name or field.prefix.strip(" :="), unit or field.suffix.strip()
    return replace(field, name=name, unit=unit)


def _is_data(cells: list[str], fields: Sequence[Field], fewest: int) -> bool:
    kinds = [
        kind_of(field.bare(cell))
        for field, cell in zip(fields, cells, strict=False)
        if field.kind in ("number", "stamp")
    ]
    return len(cells) >= fewest and "text" not in kinds and set(kinds) != {"missing"}


def _find_start(
    lines: Sequence[str], delimiter: str, fields: list[Field], fewest: int, rows: list[list[str]]
) -> tuple[int, list[str]]:
    def cells(i: int) -> list[str]:
        return split(lines[i], delimiter)

    def is_data(i: int) -> bool:
        return not is_comment(lines[i]) and _is_data(cells(i), fields, fewest)

    def is_names(i: int) -> bool:
        return i >= 0 and [kind_of(cell) for cell in cells(i)] == ["text"] * len(fields)

    start = next(filter(is_data, range(len(lines))), None)
    if start is None:
        raise ValueError("it has no rows of numbers")
    # A line or two of bare numbers with more header below them are part of that header.
    while len(lines) > start + 20:
        worded = (i for i in (start + 1, start + 2) if kind_of([*cells(i), ""][0]) == "text")
        text = next((i for i in worded if not is_data(i)), len(lines))
        later = next(filter(is_data, range(text, len(lines))), None)
        if later is None or (is_names(start - 1) and not _names_signals(lines[later - 1])):
            break
        start = later
    if not start and _counts_from_zero(cells(0)):
        decimals = all(re.search(r"[.,e]|^$", row[-1]) for row in rows)
        stands_out = _first_stands_out(
            [cells(i)[-1] for i in range(len(lines))[:500] if is_data(i)]
        )
        if len(cells(0)) > 2 or not cells(0)[0] or stands_out or (decimals and _pads_zero(rows)):
            return 1, ["Line 1 is taken to number the columns, not to be a sample."]
        if decimals:
            return 0, ["Line 1 is taken to be a sample; if it numbers the columns, remove it."]
    while start and _is_written_gap(lines[start - 1], cells(start - 1)):
        start -= 1
    if is_names(start - 2) and len(cells(start - 1)) == len(fields):
        damaged = any(re.match(r"[-+~<>]?\d", cell) for cell in cells(start - 1))
        start -= damaged and not stated_rates([lines[start - 1]])
    return start, []


def _names_signals(line: str) -> bool:
    return vocabulary.BIOPOTENTIAL.occurs_in(line) or vocabulary.TIME.occurs_in(line)


def _is_written_gap(line: str, cells: list[str]) -> bool:
    """Whether a line is a missing sample, as "NaN" is, rather than empty or a row of dashes."""
    return line == '""' or (all(map(is_missing, cells)) and bool(re.search(r"[\w!]", line)))


def _counts_from_zero(cells: list[str]) -> bool:
    """Whether this could be the row "0,1,2" that pandas writes above columns without names."""
    labels = cells[1:] if cells[0] == "" else cells
    return labels == [str(i) for i in range(len(labels))]


def _first_stands_out(cells: Sequence[str]) -> bool:
    """Whether the step from the first cell to the second is far larger than any after it."""
    steps = [abs(b - a) for a, b in pairwise(map(_rough_value, cells))]
    return len(steps) > 50 and steps[0] > 2 * max(steps[1:])


def _pads_zero(rows: list[list[str]]) -> bool:
    """Whether the writer pads its numbers or is Python, and so would not write a sample as "0"."""
    return any(re.search(r"[.,]\d*0$|[1-9]\d{15}", cell) for row in rows for cell in row)


def _shape(rows: list[list[str]], delimiter: str, width: int) -> Shape:
    columns = list(zip(*rows, strict=False))
    dates = [i for i, cell in enumerate(rows[0]) if re.fullmatch(r"\d+([-/.])\d+\1\d+", cell)]
    return Shape(
        delimiter,
        width,
        rising=len(list(takewhile(_rises, columns[:2]))),
        first_varies=len(set(columns[0])) > 1,
        date_columns=tuple(dates) if delimiter == SPACES else (),
        cells=min(map(len, rows)),
    )


def _rough_value(cell: str) -> float:
    return parse_number(cell, ".") or parse_number(cell, ",") or 0


def _rises(cells: Sequence[str]) -> bool:
    rises = sum(a < b for a, b in pairwise(map(_rough_value, cells)))
    return kind_of(cells[0]) == "stamp" or rises >= max(0.9 * (len(cells) - 1), 1)


def _are_samples(cells: list[str]) -> bool:
    """Whether a row's extra cells are numbers, and not a comment such as "dose 5 mg"."""
    return any(map(is_number, cells)) and kind_of(cells[0]) != "text"


def _sparse_cells(lines: Sequence[str], delimiter: str, usual: int) -> int:
    """How many cells some rows have beyond the usual, for a slower sensor or a marker.

    A row that a stray delimiter has lengthened differs: its usual cells jump out of line.
    """
    rows = [split(line, delimiter) for line in lines[:_SPARSE_LINES_EXAMINED]]
    longer = [i for i, row in enumerate(rows) if len(row) > usual and _are_samples(row[usual:])]
    if len(longer) < _FEWEST_SPARSE_ROWS:
        return 0
    spacings = [later - earlier for earlier, later in pairwise(longer)]
    if median(spacings) == 1:  # a run of longer rows is another table
        return 0
    is_regular = max(spacings) - min(spacings) <= 2
    # Two rows that lost the line end between them also begin as they should.
    if not is_regular and any(len(rows[i]) in (2 * usual - 1, 2 * usual) for i in longer):
        return 0
    whole = [i for i in range(1, len(rows)) if min(len(rows[i - 1]), len(rows[i])) >= usual]
    for column in range(usual):
        values = [_rough_value(row[column]) if len(row) >= usual else 0 for row in rows]
        steps: dict[bool, list[float]] = {True: [], False: []}
        for i in whole:
            steps[len(rows[i]) > usual].append(abs(values[i] - values[i - 1]))
        if not all(steps.values()) or median(steps[True]) > 3 * mean(steps[False]):
            return 0
    return max(len(filled(rows[i])) for i in longer) - usual
