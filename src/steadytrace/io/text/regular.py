"""Parse rows at the speed of C, or decline if there is anything odd about them."""

import io
from collections.abc import Sequence

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.text.cells import SPACES, Kind
from steadytrace.io.text.stamps import HIDDEN_POINT, STAMP_DTYPE, parse_stamps

_DTYPES = {"number": "f8", "missing": "f8", "stamp": STAMP_DTYPE, "text": "U1"}
_SWAP_MARKS = str.maketrans(".,", ",.")


def parse_regular(
    lines: list[str], delimiter: str, kinds: Sequence[Kind], marks: set[str], is_large: bool
) -> dict[int, Floats] | None:
    """The columns of numbers and times. `marks` are the decimal marks met so far.

    pandas parses several times faster than NumPy, but only a large file repays its import.
    """
    text = "\n" + "\n".join(lines) + "\n"
    empty_row = "\n" + delimiter * (len(kinds) - 1) + "\n"
    if len(marks) > 1 or empty_row in text or text.isspace():
        return None
    if marks == {","}:
        text, delimiter = text.translate(_SWAP_MARKS), delimiter.translate(_SWAP_MARKS)
    elif not marks:  # the first point has to fail here, so that its meaning is looked into
        text = text.replace(".", HIDDEN_POINT)
    columns = None
    if is_large and delimiter != SPACES and set(kinds) <= {"number", "missing"}:
        columns = _with_pandas(text, delimiter, (len(lines), len(kinds)))
    columns = columns or _with_numpy(text, delimiter, kinds)
    if not columns and delimiter != SPACES:
        columns = _with_numpy(_with_nan_in_empty_cells(text, delimiter), delimiter, kinds)
    # Both parsers skip blank lines, and an open quote swallows line ends.
    return columns if columns and all(len(c) == len(lines) for c in columns.values()) else None


def text_cells(lines: list[str], delimiter: str, numbers: Sequence[int]) -> list[list[str]]:
    """The cells of some columns, as they stand in lines that `parse_regular` has taken."""
    between = None if delimiter == SPACES else delimiter
    return np.loadtxt(
        lines, object, None, between, usecols=numbers, ndmin=2, quotechar='"'
    ).T.tolist()


def _with_pandas(text: str, delimiter: str, shape: tuple[int, int]) -> dict[int, Floats] | None:
    import pandas as pd

    if text.count(delimiter) != shape[0] * (shape[1] - 1) or "\0" in text:
        return None  # pandas would pad a short row, and end a cell at a NUL
    try:
        table = pd.read_csv(io.BytesIO(text.encode()), sep=delimiter, header=None, dtype=float)
    except ValueError:
        return None
    return dict(enumerate(table.to_numpy().T)) if table.shape == shape else None


def _with_numpy(text: str, delimiter: str, kinds: Sequence[Kind]) -> dict[int, Floats] | None:
    try:
        table = np.loadtxt(
            text[1:-1].split("\n"),
            dtype=[(str(i), _DTYPES[kind]) for i, kind in enumerate(kinds)],
            delimiter=None if delimiter == SPACES else delimiter,
            comments=None,
            quotechar='"',
            ndmin=1,
        )
    except ValueError:
        return None
    columns = {i: table[str(i)] for i, kind in enumerate(kinds) if kind != "text"}
    stamps = {i: parse_stamps(columns[i]) for i, kind in enumerate(kinds) if kind == "stamp"}
    return None if any(np.isnan(times).any() for times in stamps.values()) else columns | stamps


def _with_nan_in_empty_cells(text: str, delimiter: str) -> str:
    between = (delimiter, delimiter)  # twice, because neighbours share a delimiter
    for before, after in (between, between, (delimiter, "\n"), ("\n", delimiter)):
        text = text.replace(before + after, f"{before}nan{after}")
    return text
