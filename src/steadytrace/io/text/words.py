"""Collect the cells that hold words, which may turn out to be events or the names of channels."""

from array import array
from collections.abc import Sequence

import numpy as np

from steadytrace.io.columns import Texts
from steadytrace.io.text.cells import is_missing, tidy

_MOST_TEXTS = 100_000  # different ones; more are serial numbers or times, and would fill the memory


class Words:
    """The words of one column so far. Each different text is stored once."""

    def __init__(self) -> None:
        self._rows, self._codes = array("q"), array("i")
        self._code_of_cell: dict[str, int] = {}
        self._code_of_text: dict[str, int] = {}

    @property
    def is_full(self) -> bool:
        return len(self._code_of_cell) > _MOST_TEXTS

    def add(self, first_row: int, cells: Sequence[str]) -> None:
        """Take the cells of consecutive rows."""
        if self.is_full:
            return
        known, texts = self._code_of_cell, self._code_of_text
        for cell in dict.fromkeys(cells):
            if cell not in known:
                text = tidy(cell.replace("\0", ""))  # which pads the cells of fixed-width exports
                known[cell] = -1 if is_missing(text) else texts.setdefault(text, len(texts))
        codes = np.array([known[cell] for cell in cells], np.int32)
        self._rows.frombytes((first_row + np.flatnonzero(codes >= 0)).astype(np.int64).tobytes())
        self._codes.frombytes(codes[codes >= 0].tobytes())

    def column(self, name: str, number: int) -> Texts:
        rows, codes = np.asarray(self._rows), np.asarray(self._codes)
        return Texts(name, number, rows, codes, list(self._code_of_text), not self.is_full)
