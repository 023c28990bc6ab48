"""Tables with a packet of consecutive samples in each row, as Bluetooth loggers write them.

Read plainly, such a table is many slow channels. It gives itself away because each row runs on
into the next: a row's last sample is closer to the next row's first than the row's own first is.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.assembly import rates_agree
from steadytrace.io.columns import Column, Table
from steadytrace.io.labels import printable
from steadytrace.io.roles import counts_rows, role_of
from steadytrace.io.timing.clocks import find_clocks, is_named_as_time

_ROWS_EXAMINED = 5000
_FEWEST_ROWS = 20  # with fewer, the mean steps are too uncertain to compare
# The step between neighbouring samples, as a share of the step between rows. It is 1 or more for
# simultaneous channels, and 1/2 for a smooth wave in packets of two.
_MOST_NEIGHBOUR_STEP = 0.75
_FEWEST_NUMBERED = 4  # columns, before their names or their count alone make them a packet
_MOST_INTERLEAVED = 12  # channels that are looked for, taking turns within a packet
_PLACE_IN_PACKET = re.compile(r"(.*?)[\s_.\[(]*(\d+)[\])]?")


def unpack_packets(table: Table, expected_hz: Sequence[float]) -> None:
    """Give `table` one row for each sample, if it has one for each packet.

    `expected_hz` are the rates that the user or the header gave. Times are repeated for the
    samples of their packet, and other columns are left out. Raises a ValueError if packets mix
    channels in a way that the columns' names do not explain.
    """
    groups = _numbered_groups(table.columns)
    packets = {
        stem: own for stem, own in groups.items() if _is_packet(stem, own, table, expected_hz)
    }
    if not packets:
        _check_not_interleaved([column for own in groups.values() for column in own])
        return
    size = len(next(iter(packets.values())))
    if size >= _FEWEST_NUMBERED:  # then another group of that size is a packet too, if a noisy one
        packets = {stem: own for stem, own in groups.items() if len(own) == size} | packets
    if any(len(own) != size for own in packets.values()):
        raise ValueError(
            "each row holds packets of samples, of several lengths; "
            "save each channel on its own, with one row per sample"
        )
    packed = [column for own in packets.values() for column in own]
    others = [column for column in table.columns if column not in packed]
    columns = [
        Column(stem, own[0].unit, own[0].number, _side_by_side(own, None).ravel())
        for stem, own in packets.items()
    ]
    left_out = []
    for column in others:
        if is_named_as_time(column) or role_of(column.name, "", column.values) == "clock":
            column.values = np.repeat(column.values, size)
        elif counts_rows(column.values):
            column.values = (column.values[:, None] * size + np.arange(size)).ravel()
        else:
            left_out.append(column)
    table.columns = sorted(
        columns + [c for c in others if c not in left_out], key=lambda c: c.number
    )
    table.renumber(lambda rows: rows * size)
    listed = ", ".join(repr(printable(c.name) or c.number) for c in left_out)
    table.notices.append(
        f"Each row holds a packet of {size} consecutive samples, from column {packed[0].number}; "
        f"they are put end to end{f', and column {listed} is left out' if listed else ''}."
    )


def _numbered_groups(columns: list[Column]) -> dict[str, list[Column]]:
    """The columns whose names differ only by a rising number, or that have none, by that name."""
    groups = defaultdict(list)
    for column in columns:
        numbered = _PLACE_IN_PACKET.fullmatch(column.name)
        if (column.name and not numbered) or is_named_as_time(column):
            continue
        if numbered or role_of("", "", column.values[:_ROWS_EXAMINED]) == "signal":
            groups[numbered[1] if numbered else ""].append(column)
    # Below a header that names only the first of a packet's cells, the rest are nameless.
    if "" in groups and (at := columns.index(groups[""][0])):
        first = columns[at - 1]
        if first.name and _runs_on([first, *groups[""]], 1):
            groups[first.name] = [first, *groups.pop("")]
    return {stem: own for stem, own in groups.items() if len(own) > 1}


def _side_by_side(columns: list[Column], rows: int | None) -> Floats:
    return np.column_stack([column.values[:rows] for column in columns])


def _runs_on(columns: list[Column], channels: int) -> bool:
    """Whether the cells, row after row, are consecutive samples of so many channels in turn."""
    cells = _side_by_side(columns, _ROWS_EXAMINED)
    cells = cells[~np.isnan(cells).any(axis=1)]
    if len(cells) < _FEWEST_ROWS:
        return False
    between_rows = np.abs(np.diff(cells, axis=0)).mean(axis=0).reshape(-1, channels).min(axis=0)
    within_rows = np.abs(cells[:, channels:] - cells[:, :-channels]).mean(axis=0)
    across_ends = np.abs(cells[1:, :channels] - cells[:-1, -channels:]).mean(axis=0)
    steps = np.vstack([within_rows.reshape(-1, channels).mean(axis=0), across_ends])
    return bool(np.all(steps < _MOST_NEIGHBOUR_STEP * between_rows))


def _is_packet(stem: str, own: list[Column], table: Table, expected_hz: Sequence[float]) -> bool:
    if _runs_on(own, 1):
        return True
    # Noise-like signals, such as an EMG, do not run on, so only names or rates can tell.
    if len(own) < _FEWEST_NUMBERED or _interleaved_channels(own):
        return False
    if re.search(r"(?i)(?<![a-z])samples?$", stem):
        return True
    if not expected_hz or re.fullmatch(r"(?i)ch(an(nel)?)?|lead|v", stem):
        return False
    named = [column for column in table.columns if is_named_as_time(column)]
    row_hz = [hz / len(own) for hz in expected_hz]
    clocks = find_clocks(named, [*expected_hz, *row_hz]) if named else []
    return any(rates_agree(clock.rate.hz, hz) for clock in clocks for hz in row_hz)


def _interleaved_channels(columns: list[Column]) -> int:
    counts = range(2, min(len(columns) // 2, _MOST_INTERLEAVED) + 1)
    return next((n for n in counts if not len(columns) % n and _runs_on(columns, n)), 0)


def _check_not_interleaved(columns: list[Column]) -> None:
    columns = sorted(columns, key=lambda column: column.number)
    if channels := _interleaved_channels(columns):
        raise ValueError(
            f"each row holds a packet of {len(columns) // channels} samples of {channels} channels "
            "in turn; save it with one row per sample and one column per channel"
        )
