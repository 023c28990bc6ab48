"""Excel workbooks, through openpyxl. A sheet is read by the rules for delimited text."""

import datetime
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import chain, islice, repeat
from pathlib import Path
from typing import Any

from steadytrace.io.assembly import listed
from steadytrace.io.columns import Table
from steadytrace.io.kinds import names_a_biopotential
from steadytrace.io.labels import folded, printable, split_unit
from steadytrace.io.libraries import damage_reported, optional, silenced
from steadytrace.io.limits import MAX_CHANNELS, check_shape, check_unpacked
from steadytrace.io.text.cells import filled as without_empty_end
from steadytrace.io.text.reader import read_table

_FORMAT = "an Excel workbook"
_ROWS_EXAMINED = 2000
_FEWEST_SAMPLES = 100  # a shorter sheet that names a lead is a summary of it
_ALWAYS_UNPACKED_BYTES = 10**7  # less than for other formats, as XML is so slow to parse
_ALWAYS_EMPTY_CELLS = 2_500_000  # lets two sheets have a stray format in their very last row
_MOST_EMPTY_PER_FILLED = 20
_CHARACTERS_PER_CELL = 100  # one long text can fill any number of cells, and counts as several


def is_workbook(path: Path) -> bool:
    """Whether a zip archive is an .xlsx or .xlsm workbook."""
    if not zipfile.is_zipfile(path):
        return path.suffix.casefold() in (".xlsx", ".xlsm")
    with damage_reported("a zip archive"), zipfile.ZipFile(path) as archive:
        return "xl/workbook.xml" in archive.namelist()


def read_workbook(path: Path, wanted: Sequence[str]) -> Table:
    """The sheet with a `wanted` channel, or else with a biopotential, or else the longest.

    Formulas give the values that were saved.
    """
    openpyxl = optional("openpyxl", _FORMAT)
    with damage_reported(_FORMAT), zipfile.ZipFile(path) as archive:
        unpacked_bytes = sum(member.file_size for member in archive.infolist())
    check_unpacked(unpacked_bytes, path.stat().st_size, _ALWAYS_UNPACKED_BYTES)
    tables, refusals, cells = {}, {}, _Cells()
    with path.open("rb") as file, silenced("openpyxl"):  # about styles, which hold no samples
        with damage_reported(_FORMAT):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            for number, sheet in enumerate(book.worksheets, 1):
                before = cells.filled_rows
                try:
                    tables[number] = read_table(cells.lines(sheet))
                except ValueError as error:
                    refusals[cells.filled_rows - before, number] = error
                cells.check()
    # A sheet's name may be a person's, so sheets go by their number.
    lengths = {number: len(table.columns[0].values) for number, table in tables.items()}
    if refusals and max(refusals)[0] > 2 * max(lengths.values(), default=-1):
        raise ValueError(f"in sheet {max(refusals)[1]}, {refusals[max(refusals)]}")
    if not tables:
        raise ValueError("it has no sheet of cells")
    chosen = max(tables, key=lambda number: (*_merits(tables[number], wanted), lengths[number]))
    table = tables.pop(chosen)
    for number, other in tables.items():
        names = listed([column.name or str(column.number) for column in other.columns])
        table.notices.append(
            f"Read sheet {chosen} and left out sheet {number}, with {names}; "
            "to read that one, name a channel that only it has."
        )
    if others := [str(number) for rows, number in refusals if rows]:
        table.notices.append(
            f"Left out sheet {', '.join(others)}, which holds no table of samples."
        )
    return table


def _merits(table: Table, wanted: Sequence[str]) -> tuple[int, bool]:
    """How many of the wanted channels it has, and whether it has a biopotential."""
    names = {folded(column.name) for column in table.columns}
    return (
        sum(folded(split_unit(name)[0]) in names for name in wanted),
        len(table.columns[0].values) >= _FEWEST_SAMPLES
        and any(names_a_biopotential(column.name, column.unit) for column in table.columns),
    )


class _Cells:
    """Turns sheets into text, and counts their empty cells, which take time but no space."""

    def __init__(self) -> None:
        self.filled_rows = self._filled = self._empty = 0

    def check(self) -> None:
        if self._is_over:
            raise ValueError(
                f"its empty cells are over the limit of {_ALWAYS_EMPTY_CELLS:,} plus "
                f"{_MOST_EMPTY_PER_FILLED} for each filled one; delete the rows below the table "
                "and the columns beside it, or save it as CSV"
            )

    @property
    def _is_over(self) -> bool:
        return self._empty > _ALWAYS_EMPTY_CELLS + _MOST_EMPTY_PER_FILLED * self._filled

    def lines(self, sheet: Any) -> Iterator[str]:
        """The rows as lines of tab-separated text, without the empty ones at the end."""
        rows = self._rows(sheet)
        head = list(islice(rows, _ROWS_EXAMINED))
        width = max((len(cells) for _, cells in head), default=0)
        check_shape(1, width)
        for blanks, cells in chain(head, rows):
            self._empty += blanks * width + max(width - len(cells), 0)
            self.check()
            yield from repeat("\t" * (width - 1), blanks)
            yield "\t".join(cells + [""] * (width - len(cells)))
        self.check()
        yield ""  # says that the last line is whole

    def _rows(self, sheet: Any) -> Iterator[tuple[int, list[str]]]:
        """Each row that has a value, and how many empty ones lie above it."""
        blanks = 0
        with damage_reported(_FORMAT):
            sheet.reset_dimensions()  # some writers state them wrongly
            for row in sheet.iter_rows(values_only=True):
                filled = len(row) - row.count(None)
                self._filled += filled
                self._empty += len(row) - filled or not filled
                if self._is_over:
                    return
                cells = filled and without_empty_end([_text(v) for v in row[: MAX_CHANNELS + 1]])
                if cells:
                    self._empty += sum(map(len, cells)) // _CHARACTERS_PER_CELL
                    self.filled_rows += 1
                    yield blanks, cells
                blanks = 0 if cells else blanks + 1


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, int | float):
        text = repr(value)
        return f"{text}0" if re.search(r"\.\d{3}$", text) else text  # 1.002 is no thousand here
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="microseconds")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return "" if value is None else printable(str(value)).replace('"', "'")
