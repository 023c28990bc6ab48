"""Excel workbooks, through openpyxl. A sheet is read by the rules for delimited text."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import Any

from steadytrace.io.columns import Table
from steadytrace.io.labels import printable
from steadytrace.io.libraries import damage_reported, optional
from steadytrace.io.limits import MAX_CHANNELS, check_shape, check_unpacked
from steadytrace.io.text.reader import read_table

_FORMAT = "an Excel workbook"
_ROWS_EXAMINED = 2000
_MOST_ROWS = 2**20  # Excel's own limit


def is_workbook(path: Path) -> bool:
    """Whether a zip archive is an .xlsx or .xlsm workbook."""
    if not zipfile.is_zipfile(path):
        return path.suffix.casefold() in (".xlsx", ".xlsm")
    with damage_reported("a zip archive"), zipfile.ZipFile(path) as archive:
        return "xl/workbook.xml" in archive.namelist()


def read_workbook(path: Path) -> Table:
    """The sheet with the most rows of numbers. Formulas give the values that were saved."""
    openpyxl = optional("openpyxl", _FORMAT)
    with damage_reported(_FORMAT), zipfile.ZipFile(path) as archive:
        unpacked_bytes = sum(member.file_size for member in archive.infolist())
    check_unpacked(unpacked_bytes, path.stat().st_size)
    tables, refusals = {}, {}
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no samples
        with damage_reported(_FORMAT):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            for number, sheet in enumerate(book.worksheets, 1):
                rows = _Rows(sheet)
                try:
                    tables[number] = read_table(rows.lines())
                except ValueError as error:
                    refusals[rows.count, number] = error
    # A sheet's name may be a person's, so sheets go by their number.
    lengths = {number: len(table.columns[0].values) for number, table in tables.items()}
    if refusals and max(refusals)[0] > 2 * max(lengths.values(), default=-1):
        raise ValueError(f"in sheet {max(refusals)[1]}, {refusals[max(refusals)]}")
    if not tables:
        raise ValueError("it has no sheet of cells")
    chosen = max(lengths, key=lambda number: lengths[number])
    if others := [str(number) for number in tables if number != chosen]:
        tables[chosen].notices.append(
            f"Read sheet {chosen}, the longest, and left out sheet {', '.join(others)}; "
            "to read another, save it as a workbook of its own."
        )
    return tables[chosen]


class _Rows:
    """A sheet's rows as lines of tab-separated text, and how many of them were filled."""

    def __init__(self, sheet: Any) -> None:
        self._sheet = sheet
        self.count = 0

    def lines(self) -> Iterator[str]:
        rows = self._cells()
        head = list(islice(rows, _ROWS_EXAMINED))
        width = max(map(len, head), default=0)
        check_shape(1, width)
        for cells in chain(head, rows):
            yield "\t".join(cells + [""] * (width - len(cells)))
        yield ""  # says that the last line is whole

    def _cells(self) -> Iterator[list[str]]:
        with damage_reported(_FORMAT):
            self._sheet.reset_dimensions()  # some writers state them wrongly
            for row in islice(self._sheet.iter_rows(values_only=True), _MOST_ROWS):
                cells = [_text(value) for value in row[: MAX_CHANNELS + 1]]
                while cells and not cells[-1]:
                    cells.pop()
                self.count += bool(cells)
                yield cells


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
