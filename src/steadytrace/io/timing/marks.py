"""Tell the text columns that mark events from those that are left out."""

import re

import numpy as np

from steadytrace.io import vocabulary
from steadytrace.io.assembly import counted
from steadytrace.io.columns import Label, Table, Texts

_MOST_MARKED_SHARE = 0.2  # of the rows; text that is more frequent is a property of each sample
_NOTE_ROWS = (
    20  # words that end so near the top are notes beside the table, such as a person's name
)
_LABCHART_CHANNEL = re.compile(r"^#(?:\*|\d+) ")  # which says whose comment it is


def take_events(table: Table) -> None:
    """Turn the text columns of `table` into its labels, or into a notice that they are left out."""
    length = len(table.columns[0].values)
    for texts in table.texts:
        if labels := _labels(texts, length):
            table.labels += labels
            outcome = f"which is read as {counted(len(labels), 'event')}"
        else:
            outcome = "not numbers, so it is left out"
        table.notices.append(f"Column {texts.number} holds text, {outcome}.")
    table.texts = []


def _labels(texts: Texts, length: int) -> list[Label]:
    """One for each run of rows with the same text, or none if the column marks no events."""
    rows, codes, most = texts.rows, texts.codes, _MOST_MARKED_SHARE * length
    firsts = np.flatnonzero((np.diff(rows, prepend=-2) > 1) | (np.diff(codes, prepend=-1) != 0))
    if vocabulary.EVENT.occurs_in(texts.name):
        is_constant = len(firsts) == 1 and len(rows) == length
        marks_events = len(firsts) <= max(most, _NOTE_ROWS) and not is_constant
    else:
        marks_events = len(rows) <= most and rows[-1] >= _NOTE_ROWS
    if not marks_events or vocabulary.is_personal(texts.name) or not texts.is_whole:
        return []
    lasts = np.append(firsts[1:], len(rows)) - 1
    words = [_LABCHART_CHANNEL.sub("", text) for text in texts.texts]
    return [
        Label(int(rows[first]), int(rows[last]) if last > first else None, words[codes[first]])
        for first, last in zip(firsts, lasts, strict=True)
    ]
