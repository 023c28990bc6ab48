"""Read a delimited text file into a table, and report whatever was odd in it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io import vocabulary
from steadytrace.io.assembly import counted
from steadytrace.io.columns import Column, Table
from steadytrace.io.labels import printable
from steadytrace.io.text.cells import is_comment, is_missing, split
from steadytrace.io.text.decoding import read_lines
from steadytrace.io.text.headings import find_headings
from steadytrace.io.text.layout import Layout, find_layout, named_layout
from steadytrace.io.text.rates import stated_rates
from steadytrace.io.text.rows import Interruption, Rows
from steadytrace.io.text.structured import check_is_not_closed_by_a_tag, check_is_not_structured

_LINES_EXAMINED = 2000
_CHARACTERS_EXAMINED = 2_000_000
_BATCH_CELLS = 200_000
_FEWEST_ROWS_AMID_TEXT = 20
_MOST_DAMAGED = 0.05  # of the rows; beyond it the layout is more likely misunderstood


def read_text(path: Path) -> Table:
    """Read a text file, which may be gzipped."""
    with closing(read_lines(path)) as lines:
        return read_table(lines)


def read_table(lines: Iterator[str]) -> Table:
    """Read lines without their ends. The last is "" unless it may have been cut."""
    head = _head(lines)
    check_is_not_structured(head)
    layout = find_layout(head)
    rows = Rows(layout)
    cut = _read_rows(chain(head[layout.start :], lines), rows)
    header = layout.unwrap(head[: layout.start])
    check_is_not_closed_by_a_tag(header, rows.interruptions[-1].lines if rows.interruptions else [])
    _check_is_a_table(rows, header)
    table = _table(rows, cut)
    if len(table.columns) > max(rows.count, 32):
        raise ValueError(
            f"it has {len(table.columns)} columns but only {counted(rows.count, 'row')}; "
            "save it with one row per sample"
        )
    table.stated_hz = stated_rates(header)
    table.may_hold_packets = True
    heading_lines = any(f.name for f in layout.fields) + any(f.unit for f in layout.fields)
    table.has_header_notes = sum(bool(re.search(r"\w", line)) for line in header) > heading_lines
    for interruption in rows.interruptions:
        if interruption.row == rows.count:
            table.stated_hz = table.stated_hz or stated_rates(interruption.lines)
        elif interruption.row and _starts_block(interruption, header, layout, table.stated_hz):
            table.block_rows.append(interruption.row)
    if not table.stated_hz:
        _find_rate_column(table)
    _check_first_row(table)
    return table


def read_named_columns(lines: Iterator[str], names: Sequence[str]) -> Table:
    """Read rows of numbers between tabs, whose columns are named elsewhere. Nothing is guessed."""
    rows = Rows(named_layout(names))
    cut = _read_rows(lines, rows)
    _check_is_a_table(rows, [])
    return _table(rows, cut)


def _table(rows: Rows, cut: bool) -> Table:
    _check_damage(rows)
    names = [own.name for own in rows.layout.fields] + [""]
    texts = [words.column(names[number], number) for number, words in sorted(rows.words.items())]
    texts = [own for own in texts if len(own.rows)]
    table = Table(_columns(rows, {own.number for own in texts}), texts=texts)
    table.notices = rows.layout.notices + rows.marks.notices
    _report(rows, table)
    if cut:
        table.notices.append("The last line is cut short, so it is left out.")
    return table


def _head(lines: Iterator[str]) -> list[str]:
    """The first lines, and more of them if the file opens with a long gap."""
    head, with_digits, size = [], 0, 0
    for line in lines:
        head.append(line)
        with_digits += bool(re.search(r"\d", line))
        size += len(line) + 1
        if with_digits == _LINES_EXAMINED or size > _CHARACTERS_EXAMINED:
            break
    return head


def _read_rows(lines: Iterator[str], rows: Rows) -> bool:
    """Parse all the lines but a last one that is cut short, and say if there was one."""
    size = _BATCH_CELLS // rows.layout.usual_cells
    batch = list(islice(lines, size))
    while len(following := list(islice(lines, size))) == size:
        rows.add(batch)
        batch = following
    batch += following
    cut = bool(batch[-1].strip()) and _is_cut(rows.layout.unwrap(batch[-200:]), rows.layout)
    if cut or not batch[-1].strip():
        batch.pop()
    rows.add(batch)
    return cut


def _is_cut(lines: list[str], layout: Layout) -> bool:
    """Whether the last line, which has no line end, is shorter than a whole one would be."""
    *earlier, last = (split(line, layout.shape.delimiter) for line in lines)
    earlier = [row for row in earlier if len(row) == layout.usual_cells and any(row)]
    if not earlier or not re.match(r"[-+\d]", "".join(last)):
        return False
    if len(last) < layout.fewest_cells:
        return True
    column = len(last) - 1
    if len(last) > layout.usual_cells or layout.fields[column].kind not in ("number", "stamp"):
        return False
    if is_missing(last[-1]) and last[-1] not in ("", "-"):
        return False
    if re.search(r"(?:\d[eE]|[-+]|\d[.,])$", last[-1]) and not earlier[-1][column].endswith("."):
        return True
    if len(earlier) < 10:
        return False
    # Compare what follows the decimal mark, or the whole of an integer.
    has_mark = all(re.search("[.,]", row[column]) for row in earlier)
    ending = r"[.,][^.,]*$|$" if has_mark else r"\d.*|$"
    *lengths, own = (len(re.findall(ending, row[column])[0]) for row in [*earlier, last])
    return own < min(lengths) - (0 if len(set(lengths)) == 1 else 2) or own == 0 < min(lengths)


def _columns(rows: Rows, worded: set[int]) -> list[Column]:
    columns = []
    for number, values in rows.columns().items():
        own = rows.layout.fields[number]
        is_void = own.kind == "missing" and np.isnan(values).all()
        if not is_void or (own.name and number not in worded):
            columns.append(Column(own.name, own.unit, number, values, own.kind == "stamp"))
    return columns


def _check_is_a_table(rows: Rows, header: list[str]) -> None:
    """Prose has a line or two that split into numbers, if one looks for them."""
    if not rows.count:
        raise ValueError("it has no rows of numbers")
    text_lines = rows.text_lines.count + sum(bool(line.strip()) for line in header)
    if rows.count < _FEWEST_ROWS_AMID_TEXT and text_lines > max(rows.count, 2):
        raise ValueError(
            f"it is mostly text, with only {counted(rows.count, 'row')} of numbers; "
            "name a file that holds a table of samples"
        )


def _check_damage(rows: Rows) -> None:
    allowed = max(_MOST_DAMAGED * rows.count, 2)
    cells, ragged, text = rows.bad_cells, rows.bad_rows, rows.text_lines
    if cells.count > allowed:
        raise ValueError(
            f"{cells.count:,} cells are not numbers like the rest of their column, first "
            f"{printable(cells.example)[:30]!r} on line {cells.first_line}; "
            "save the columns in one plain number format"
        )
    if ragged.count > allowed:
        raise ValueError(
            f"{ragged.count:,} rows do not have {counted(rows.layout.usual_cells, 'cell')} like "
            f"the rest, first line {ragged.first_line} with {ragged.example}; "
            "save one table per file, with a cell for every column"
        )
    if text.count > max(rows.count / 4, 100):
        raise ValueError(
            f"{text.count:,} lines among the data are not rows of numbers, first line "
            f"{text.first_line}; remove them"
        )


def _starts_block(
    interruption: Interruption, header: list[str], layout: Layout, stated_hz: list[float]
) -> bool:
    """Whether the samples may not run on across these lines. Refuses a block of another kind."""
    where = f"the block at line {interruption.line}"
    rates = stated_rates(interruption.lines)
    if rates and stated_hz and rates != stated_hz:
        raise ValueError(
            f"{where} is sampled at {rates[0]:g} Hz and the first at {stated_hz[0]:g} Hz; "
            "save each block as its own file"
        )
    first = [(own.name, own.unit) for own in layout.fields if own.name]
    later = [heading for heading in find_headings(interruption.lines, layout.shape) if heading[0]]
    is_header = any(
        name in dict(first) or vocabulary.BIOPOTENTIAL.covers(name) for name, _ in later
    )
    same = [name for name, _ in first] == [name for name, _ in later] and all(
        unit in ("", dict(first)[name]) for name, unit in later
    )
    if first and is_header and not same:
        raise ValueError(
            f"{where} has other channels or units than the first; save each block as its own file"
        )
    return bool(rates) or any(line in header or not is_comment(line) for line in interruption.lines)


def _find_rate_column(table: Table) -> None:
    for column in table.columns:
        rates = stated_rates([f"{column.name} {column.unit}: {column.values[0]}"], loosely=False)
        if rates and np.nanmax(column.values) == np.nanmin(column.values):
            table.stated_hz, table.stated_in = rates, f"the column {printable(column.name)!r}"


def _check_first_row(table: Table) -> None:
    """Some headers end in bare numbers, such as the number of samples in each column."""
    starts = [c.values[:1000] for c in table.columns if not np.isnan(c.values[0])]
    length = len(table.columns[0].values)
    if length < 50 or not starts:
        return
    wild = all(map(_first_is_wild, starts))
    untimed = len(starts) < len(table.columns)
    if (wild or untimed) and all(start[0] == length - 1 for start in starts):
        for column in table.columns:
            column.values = column.values[1:]
        table.block_rows = [row - 1 for row in table.block_rows if row > 1]
        table.texts = [replace(own, rows=np.maximum(own.rows - 1, 0)) for own in table.texts]
        table.notices.append("The first row gives the number of samples, so it is left out.")
    elif wild:
        table.notices.append("The first row is unlike the rest; if it is no sample, remove it.")


def _first_is_wild(values: Floats) -> bool:
    low, high = np.fmin.reduce(values[2:]), np.fmax.reduce(values[2:])
    return bool(values[0] > high + 5 * (high - low) > low)


def _report(rows: Rows, table: Table) -> None:
    example = printable(rows.bad_cells.example)[:30]
    flaws = (
        (rows.bad_cells, "cell", f"Took {{}} with no number, such as {example!r}, as missing"),
        (rows.bad_rows, "row", "Took {} with too few or too many cells as missing"),
        (rows.text_lines, "line", "Skipped {} of text among or below the data"),
        (rows.comments, "comment line", "Skipped {} among or below the data"),
        (rows.skipped_blanks, "blank line", "Skipped {}, taking no sample to be missing there"),
        (rows.empty_rows, "empty row", "Took {} as missing samples"),
    )
    for tally, noun, sentence in flaws:
        if tally.count:
            settled_by_clock = tally is rows.skipped_blanks or tally is rows.empty_rows
            notices = table.notices_if_untimed if settled_by_clock else table.notices
            said = sentence.replace("{}", counted(tally.count, noun), 1)
            notices.append(f"{said} (from line {tally.first_line}).")
