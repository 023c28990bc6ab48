"""LabChart's exports for MATLAB.

In the standard one, a single array holds every channel and block end to end. The simple one has a
matrix for each block.
"""

import datetime
import re
from dataclasses import dataclass, replace

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.assembly import simplest
from steadytrace.io.binary.variables import Variables
from steadytrace.io.carried import Event, Start
from steadytrace.io.joining import with_gaps
from steadytrace.io.labels import printable
from steadytrace.io.limits import allocate, check_interpolation
from steadytrace.io.recording import Recording, Role
from steadytrace.io.resampling import Channel, at_one_rate
from steadytrace.io.timing.gaps import plan_gaps

_DAY_S = 86_400
_DAY_OF_1970 = 719_529  # as MATLAB counts days
_LIKELY_DAYS = (_DAY_OF_1970, _DAY_OF_1970 + 200 * 365)


@dataclass(frozen=True)
class _Block:
    channels: dict[int, Channel]  # by their number
    events: list[Event]  # from the block's first sample
    day: float = np.nan  # when it began, as MATLAB counts


def is_labchart(variables: Variables) -> bool:
    return _is_standard(variables) or bool(_simple_blocks(variables))


def read_labchart(variables: Variables) -> Recording:
    """Read the blocks in a row, and the comments as events."""
    if _is_standard(variables):
        return _joined(_standard_blocks(variables), "the variable 'samplerate'")
    blocks = [_simple_block(variables, number) for number in _simple_blocks(variables)]
    return _joined(blocks, "the variable 'ticktimes'")


def _is_standard(variables: Variables) -> bool:
    return {"data", "datastart", "dataend"} <= set(variables)


def _texts(variables: Variables, key: str) -> list[str]:
    return [str(text).strip() for text in np.ravel(variables.get(key, []))]


def _text(texts: list[str], number: float) -> str:
    return texts[int(number) - 1] if 0 < number <= len(texts) else ""


def _standard_blocks(variables: Variables) -> list[_Block]:
    """Split `data` at `datastart` and `dataend`, which are channels × blocks and count from 1."""
    names = _texts(variables, "titles") or [""] * len(np.atleast_1d(variables["datastart"]))
    data, shape = variables["data"].ravel(), (len(names), -1)
    keys = ("datastart", "dataend", "samplerate")
    sizes = {np.size(variables.get(key, [])) for key in keys}
    if len(sizes) > 1 or not names or not min(sizes) or min(sizes) % len(names):
        raise ValueError("it is a LabChart export whose datastart, samplerate and titles disagree")
    starts, ends, rates_hz = (variables[key].astype(float).reshape(shape) for key in keys)
    held = starts > 0  # an empty channel starts at -1
    inside = (starts <= ends) & (ends <= len(data)) & (rates_hz > 0) & np.isfinite(rates_hz)
    if not held.any() or not inside[held].all():
        raise ValueError("it is a LabChart export whose datastart and dataend do not fit its data")
    check_interpolation(int(np.sum((ends - starts)[held])), len(data))

    def given(key: str, default: Floats) -> Floats:
        own = variables.get(key, np.empty(0))
        return own.reshape(default.shape) if own.size == default.size else default

    units, unit_numbers = _texts(variables, "unittext"), given("unittextmap", np.zeros(held.shape))
    scales = given("scaleunits", np.ones(held.shape))  # of 16-bit exports, as are the offsets
    offsets = given("scaleoffset", np.zeros(held.shape))
    ticks_hz = given("tickrate", rates_hz.max(axis=0))
    days = given("blocktimes", np.full(held.shape[1], np.nan))
    # A comment is its channel, its block, its tick, its type and the number of its text.
    comments, texts = np.reshape(variables.get("com", []), (-1, 5)), _texts(variables, "comtext")
    blocks = []
    for block in np.flatnonzero(held.any(axis=0)):
        channels = {}
        for i in np.flatnonzero(held[:, block]).tolist():
            at = i, block
            values = (data[int(starts[at]) - 1 : int(ends[at])] + float(offsets[at])) * scales[at]
            unit = _text(units, unit_numbers[at])
            channels[i] = Channel(names[i], unit, values, simplest(rates_hz[at]))
        events = [
            Event(float(tick / ticks_hz[block]), None, _text(texts, number) or "comment")
            for _, _, tick, _, number in comments[comments[:, 1] == block + 1]
        ]
        blocks.append(_Block(channels, events, float(days[block])))
    return blocks


def _simple_blocks(variables: Variables) -> list[int]:
    matches = filter(None, (re.fullmatch(r"data_block(\d+)", name) for name in variables))
    return sorted(int(own[1]) for own in matches if f"ticktimes_block{own[1]}" in variables)


def _simple_block(variables: Variables, number: int) -> _Block:
    ending = f"_block{number}"
    own = {key.removesuffix(ending): v for key, v in variables.items() if key.endswith(ending)}
    times_s, data = own["ticktimes"].astype(float).ravel(), np.atleast_2d(own["data"])
    if data.shape[1] != len(times_s) or len(times_s) < 2 or not times_s[-1] > times_s[0]:
        raise ValueError(f"it is a LabChart export whose data and ticktimes{ending} disagree")
    hz = simplest((len(times_s) - 1) / (times_s[-1] - times_s[0]))

    def one_for_each(key: str, count: int) -> list[str]:
        texts = _texts(own, key)
        is_letters = len(texts) == 1 < count == len(texts[0])  # a column of them loads as one word
        return ([*texts[0]] if is_letters else texts + [""] * count)[:count]

    names, units = one_for_each("titles", len(data)), one_for_each("units", len(data))
    channels = {i: Channel(names[i], units[i], row, hz, times_s[0]) for i, row in enumerate(data)}
    ticks = np.ravel(own.get("comtick", [])).tolist()  # which count from 1
    comments = zip(ticks, one_for_each("comtext", len(ticks)), strict=True)
    return _Block(channels, [Event((n - 1) / hz, None, text or "comment") for n, text in comments])


def _joined(blocks: list[_Block], source: str) -> Recording:
    """The blocks at their own times, or with one missing sample between them if they have none."""
    first: dict[int, Channel] = {}
    for block in blocks:
        for i, channel in block.channels.items():
            if (first.setdefault(i, channel).hz, first[i].unit) != (channel.hz, channel.unit):
                raise ValueError(
                    f"its blocks differ in the rate or unit of {printable(channel.name)!r}; "
                    "in LabChart, export one block at a time"
                )
    parts = [at_one_rate(_with_absent(block.channels, first), source) for block in blocks]
    whole, lengths = parts[0], [len(part.signals) for part in parts]
    if len(parts) > 1:
        signals = allocate(sum(lengths), len(first))
        np.concatenate([part.signals for part in parts], out=signals)
        roles: list[Role] = [
            next((role for role in own if role != "empty"), "empty")
            for own in zip(*(part.roles for part in parts), strict=True)
        ]
        whole = replace(whole, signals=signals, roles=roles)
    rows = np.cumsum([0, *lengths[:-1]])
    due = np.array([block.day - blocks[0].day for block in blocks]) * _DAY_S * whole.fs
    pauses = np.diff(np.rint(due) - rows)
    timed = pauses > 0
    gaps = plan_gaps(
        rows[1:][timed], pauses[timed], rows[1:], whole.signals.shape, "the time of its blocks"
    )
    starts_s = (gaps.moved(rows) / whole.fs).tolist()
    events = [e.later(s) for block, s in zip(blocks, starts_s, strict=True) for e in block.events]
    start = _start(blocks[0].day) or whole.start
    return replace(with_gaps(whole, gaps, []), events=tuple(events), start=start)


def _with_absent(channels: dict[int, Channel], every: dict[int, Channel]) -> list[Channel]:
    some = max(channels.values(), key=lambda channel: len(channel.values) / channel.hz)
    duration_s = len(some.values) / some.hz
    return [
        channels.get(i)
        or replace(
            own, values=np.full(round(duration_s * own.hz) or 1, np.nan), start_s=some.start_s
        )
        for i, own in sorted(every.items())
    ]


def _start(day: float) -> Start | None:
    if not _LIKELY_DAYS[0] < day < _LIKELY_DAYS[1]:
        return None
    elapsed = datetime.timedelta(seconds=round((day - _DAY_OF_1970) * _DAY_S, 3))
    moment = datetime.datetime(1970, 1, 1) + elapsed
    return Start(moment.date(), moment.time())
