"""WFDB: a header and one signal file.

Written in blocks here, because `wfdb.wrsamp` holds several int64 copies of a recording.
"""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from steadytrace.arrays import Ints
from steadytrace.io.atomic import atomic_path
from steadytrace.io.binary.wfdb_record import NO_UNIT
from steadytrace.io.writers.traces import Extent, Traces, ascii_names, extent, in_ascii, respellings

_FEWEST_STEPS = 2000  # across a channel's usual spread; with fewer, 16 bits are too coarse


@dataclass(frozen=True)
class _Scale:
    gain: float
    baseline: int


def files(path: Path) -> list[Path]:
    if not re.fullmatch(r"[-\w]+", path.stem, re.ASCII):
        raise ValueError(
            f"a WFDB record cannot be named {path.stem!r}; use letters, digits, - and _ only"
        )
    return [path.with_suffix(".hea"), path.with_suffix(".dat")]


def write(path: Path, traces: Traces) -> list[str]:
    header, data = files(path)
    extents = [extent(column) for column in traces.signals.T]
    coarse = any(span.high - span.low > span.spread * 2**16 / _FEWEST_STEPS for span in extents)
    bits = 32 if coarse else 16
    scales = [_scale(span, bits) for span in extents]
    names = ascii_names(traces.channels, 200)
    units = [re.sub(r"[^\w^?%/-]", "_", in_ascii(unit)) or NO_UNIT for unit in traces.units]

    with atomic_path(header) as partial_header, atomic_path(data) as partial_data:
        sums = np.zeros(len(names), dtype=np.int64)
        with partial_data.open("wb") as file:
            for rows in traces.blocks():
                digital = _digitise(traces, rows, scales, bits)
                sums += digital.sum(axis=0)
                file.write(digital.astype(f"<i{bits // 8}").tobytes())
        firsts = _digitise(traces, slice(0, 1), scales, bits)[0]
        rate = np.format_float_positional(traces.fs, trim="-")
        lines = [f"{path.stem} {len(names)} {rate} {len(traces.signals)}"]
        for scale, unit, first, total, name in zip(scales, units, firsts, sums, names, strict=True):
            calibration = f"{scale.gain!r}({scale.baseline})/{unit}"
            checksum = (total + 2**15) % 2**16 - 2**15
            lines.append(f"{data.name} {bits} {calibration} {bits} 0 {first} {checksum} 0 {name}")
        partial_header.write_text("\n".join(lines) + "\n", encoding="ascii", newline="\n")
    return respellings("WFDB", traces.channels + traces.units, names + units)


def _scale(span: Extent, bits: int) -> _Scale:
    """The finest scale at which the samples fit `bits`, and the baseline fits 32 bits."""
    if not span.magnitude:
        return _Scale(1.0, 0)
    gain = 2**30 / span.magnitude
    if span.high > span.low:
        gain = min(gain, 0.99 * 2**bits / (span.high - span.low))
    gain = float(f"{gain:.4g}")
    return _Scale(gain, -round(gain * (span.low + span.high) / 2))


def _digitise(traces: Traces, rows: slice, scales: list[_Scale], bits: int) -> Ints:
    gains, baselines = [s.gain for s in scales], [s.baseline for s in scales]
    digital = np.rint(traces.signals[rows] * gains + baselines)
    return np.nan_to_num(digital, nan=-(2 ** (bits - 1))).astype(np.int64)  # WFDB's missing sample
