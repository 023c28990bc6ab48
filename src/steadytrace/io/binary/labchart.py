"""LabChart's export for MATLAB, in which one array holds every channel and block end to end."""

from dataclasses import replace

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.assembly import simplest
from steadytrace.io.binary.variables import Variables
from steadytrace.io.labels import printable
from steadytrace.io.limits import allocate, check_interpolation
from steadytrace.io.recording import Recording, Role
from steadytrace.io.resampling import Channel, at_one_rate

_AGAIN = "in LabChart, export one block at a time"


def is_labchart(variables: Variables) -> bool:
    return {"data", "datastart", "dataend"} <= set(variables)


def read_labchart(variables: Variables) -> Recording:
    """Split `data` at `datastart` and `dataend`, which are channels × blocks and count from 1."""
    names = [str(title).strip() for title in np.ravel(variables.get("titles", []))]
    names = names or [""] * len(np.atleast_1d(variables["datastart"]))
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

    def per_block(key: str, default: float) -> Floats:
        given = variables.get(key, np.empty(0))
        return given.reshape(shape) if given.size == held.size else np.full(held.shape, default)

    texts = [str(text).strip() for text in np.ravel(variables.get("unittext", []))]
    unit_numbers = per_block("unittextmap", 0)
    scales, offsets = per_block("scaleunits", 1), per_block("scaleoffset", 0)  # of 16-bit exports
    blocks = []
    for block in np.flatnonzero(held.any(axis=0)):
        channels = {}
        for i in np.flatnonzero(held[:, block]).tolist():
            at = i, block
            values = (data[int(starts[at]) - 1 : int(ends[at])] + float(offsets[at])) * scales[at]
            unit = texts[int(unit_numbers[at]) - 1] if 0 < unit_numbers[at] <= len(texts) else ""
            channels[i] = Channel(names[i], unit, values, simplest(rates_hz[at]))
        blocks.append(channels)
    return _joined(blocks)


def _joined(blocks: list[dict[int, Channel]]) -> Recording:
    """The blocks in a row, with one missing sample between them as in a text export."""
    first: dict[int, Channel] = {}
    for block in blocks:
        for i, channel in block.items():
            if (first.setdefault(i, channel).hz, first[i].unit) != (channel.hz, channel.unit):
                name = printable(channel.name)
                raise ValueError(f"its blocks differ in the rate or unit of {name!r}; {_AGAIN}")
    parts = []
    for block in blocks:
        duration_s = max(len(channel.values) / channel.hz for channel in block.values())
        whole = [
            block.get(i) or replace(own, values=np.full(round(duration_s * own.hz) or 1, np.nan))
            for i, own in sorted(first.items())
        ]
        parts.append(at_one_rate(whole, "the variable 'samplerate'"))
    if len(parts) == 1:
        return parts[0]
    signals = allocate(sum(len(part.signals) + 1 for part in parts) - 1, len(first))
    gap = np.full((1, len(first)), np.nan)
    np.concatenate([rows for part in parts for rows in (gap, part.signals)][1:], out=signals)
    notice = f"The file holds {len(parts)} blocks; they are joined with a gap of one sample."
    roles: list[Role] = [
        next((role for role in own if role != "empty"), "empty")
        for own in zip(*(part.roles for part in parts), strict=True)
    ]
    notices = (*parts[0].notices, notice)
    return replace(parts[0], signals=signals, roles=roles, notices=notices, storage=())
