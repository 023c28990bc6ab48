"""EDF and its 24-bit twin BDF; EDF+ or BDF+ where events, gaps or padding are annotated."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import edfio
import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.runs import true_runs
from steadytrace.io.atomic import atomic_path
from steadytrace.io.carried import Start, Storage
from steadytrace.io.writers.traces import Traces, ascii_names, extent, in_ascii, respellings

_RECORD_S = (0.01, 60.0)
_MOST_RECORD_VALUES = 3_000_000  # EDFlib refuses records over 10 MB
_FEWEST_STEPS = 200  # across a channel's usual spread, before the user is told
_BLOCK = 1 << 20
_YEARS = range(1985, 2085)  # those that the header's two digits can mean
_NO_CONTROLS = str.maketrans("\0\x14\x15", "   ")  # which end an annotation's text


@dataclass(frozen=True)
class _Variant:
    name: str
    bits: int
    dtype: type
    file: Any
    signal: Any

    @property
    def digital_range(self) -> tuple[int, int]:
        return -(2 ** (self.bits - 1)), 2 ** (self.bits - 1) - 1


_VARIANTS = {
    ".edf": _Variant("EDF", 16, np.int16, edfio.Edf, edfio.EdfSignal),
    ".bdf": _Variant("BDF", 24, np.int32, edfio.Bdf, edfio.BdfSignal),
}


def write(path: Path, traces: Traces) -> list[str]:
    variant = _VARIANTS[path.suffix.lower()]
    names = ascii_names(traces.channels, 16)
    units = [in_ascii(unit)[:8].strip() for unit in traces.units]
    notices = respellings(variant.name, traces.channels + traces.units, names + units)
    gaps = _gap_annotations(traces, names)
    built = _blank_file(traces, names, units, gaps, variant)
    if not built and traces.per_frame > 1:
        traces, said = traces.at_one_rate(variant.name)
        notices += said
        built = _blank_file(traces, names, units, gaps, variant)
    if not built:
        raise ValueError(
            f"{variant.name} cannot hold a rate of {traces.fs:g} Hz; write .npz or WFDB instead"
        )
    file, signals, fs, padding = built

    for i, signal in enumerate(signals):
        notices += _fill(signal, traces.own_samples(i), traces.storage[i], variant)
    name = variant.name
    if abs(fs / traces.fs - 1) > 1e-6:
        notices.append(
            f"{name} cannot hold {traces.fs:.9g} Hz, so the rate is written as {fs:.9g} Hz"
        )
    if gaps:
        notices.append(f"{name} has no missing value: gaps are held level and annotated as 'gap'")
    if padding:
        notices.append(f"{name}'s last record ends in {padding} samples annotated as 'padding'")
    if traces.start.date and traces.start.date.year not in _YEARS:
        notices.append(f"{name} holds only the years 1985 to 2084, so the start date is left out")
    with atomic_path(path) as partial:
        file.write(partial)
    return notices


def _blank_file(
    traces: Traces,
    names: list[str],
    units: list[str],
    gaps: list[tuple[int, int, str]],
    variant: _Variant,
) -> tuple[Any, list[Any], float, int] | None:
    """The file with its signals still empty, its rate and its padding; None if no layout fits."""
    length = len(traces.signals)
    events = [
        edfio.EdfAnnotation(own.onset_s, own.duration_s, own.text.translate(_NO_CONTROLS))
        for own in traces.events
    ]
    has_fraction = bool(traces.start.time and traces.start.time.microsecond)
    for per_record, record_s in _layouts(traces, annotated=bool(gaps or events or has_fraction)):
        fs, padding = per_record / record_s, -length % per_record
        marks = [edfio.EdfAnnotation(start / fs, count / fs, text) for start, count, text in gaps]
        if padding:
            marks.append(edfio.EdfAnnotation(length / fs, padding / fs, "padding"))
        signals = [
            _blank_signal(
                traces.own_samples(i),
                int((length + padding) * own.rate_ratio),
                int(per_record * own.rate_ratio) / record_s,
                (names[i], units[i]),
                own,
                variant,
            )
            for i, own in enumerate(traces.storage)
        ]
        try:
            file = variant.file(
                signals,
                data_record_duration=record_s,
                annotations=marks + events if marks or events or has_fraction else None,
                **_start_fields(traces.start),
            )
        except ValueError:  # edfio checks the duration in floating point, and can miss by a bit
            continue
        return file, signals, fs, padding
    return None


def _start_fields(start: Start) -> dict[str, Any]:
    """The patient field, and the rest of the recording field, stay at EDF+'s X for unknown."""
    date = start.date if start.date and start.date.year in _YEARS else None
    return {"recording": edfio.Recording(startdate=date), "starttime": start.time}


def _gap_annotations(traces: Traces, names: list[str]) -> list[tuple[int, int, str]]:
    """Start, length and text. `@@` ties an annotation to one channel, as EDF+ has it."""
    found = [set(map(tuple, true_runs(np.isnan(x)).tolist())) for x in traces.signals.T]
    shared = set.intersection(*found)
    texts = {"gap": shared} | {f"gap@@{n}": f - shared for n, f in zip(names, found, strict=True)}
    return [(start, stop - start, text) for text, runs in texts.items() for start, stop in runs]


def _layouts(traces: Traces, annotated: bool) -> Iterator[tuple[int, float]]:
    """Samples and seconds a record, best first: the right rate, no padding, near one second.

    EDF stores no rate, only these two, and the seconds in eight characters.
    """
    fs, (length, width) = traces.fs, traces.signals.shape
    most = min(max(round(_RECORD_S[1] * fs), 1), _MOST_RECORD_VALUES // width)
    counts = np.arange(min(max(round(_RECORD_S[0] * fs), 1), most), most + 1)
    counts = counts[counts % min(traces.per_frame, most + 1) == 0]
    seconds = np.where(counts < 10 * fs, np.round(counts / fs, 6), np.round(counts / fs, 2))
    error = np.abs(counts / seconds / fs - 1)
    tolerance = 1e-13 if error[counts < 10 * fs].min(initial=1) < 1e-13 else 1e-7
    padded = length % counts > 0
    for i in np.lexsort((np.abs(np.log(seconds)), padded, np.maximum(error, tolerance)))[:200]:
        record_s = float(seconds[i])
        # EDF+ stamps each record with i × record_s. From a float just under its decimal value
        # that comes out as 0.8999..., and EDFlib then refuses the file.
        if not (annotated or padded[i]) or Fraction(record_s) >= Fraction(str(record_s)):
            yield int(counts[i]), record_s


def _keeps_calibration(own: Storage, variant: _Variant) -> bool:
    low, high = variant.digital_range
    return bool(own.digital_range and low <= own.digital_range[0] < own.digital_range[1] <= high)


def _blank_signal(
    samples: Floats,
    length: int,
    fs: float,
    heading: tuple[str, str],
    own: Storage,
    variant: _Variant,
) -> Any:
    """Scaled for the samples, but not yet filled: edfio's own conversion copies them thrice."""
    if own.physical_range and own.digital_range and _keeps_calibration(own, variant):
        # edfio rounds a range outwards, and would take 3.2767, as a float has it, to 3.276701.
        low, high = (
            end if float(end).is_integer() else end + inwards * 64 * math.ulp(end)
            for end, inwards in zip(own.physical_range, (1, -1), strict=True)
        )
        digital_range = own.digital_range
    else:
        span = extent(samples)
        low, high = span.low, span.high if span.high > span.low else span.low + 1
        digital_range = variant.digital_range
    try:
        return variant.signal.from_digital(
            np.full(length, digital_range[0], dtype=variant.dtype),
            fs,
            label=heading[0],
            physical_dimension=heading[1],
            transducer_type=in_ascii(own.transducer)[:80],
            prefiltering=in_ascii(own.prefiltering)[:80],
            physical_range=(low, high),
            digital_range=digital_range,
        )
    except ValueError as error:
        raise ValueError(
            f"{variant.name} cannot hold the range of {heading[0]!r}, {low:g} to {high:g}; "
            "write .npz or WFDB"
        ) from error


def _fill(signal: Any, samples: Floats, own: Storage, variant: _Variant) -> list[str]:
    digital = signal.digital
    step = (signal.physical_max - signal.physical_min) / (signal.digital_max - signal.digital_min)
    for start in range(0, len(samples), _BLOCK):
        steps = np.nan_to_num((samples[start : start + _BLOCK] - signal.physical_min) / step)
        counts = np.rint(steps) + signal.digital_min
        digital[start : start + len(steps)] = np.clip(counts, *variant.digital_range)
    for start, stop in true_runs(np.isnan(samples)):
        digital[start:stop] = digital[start - 1 if start else min(stop, len(samples) - 1)]
    digital[len(samples) :] = digital[len(samples) - 1]
    if not _keeps_calibration(own, variant) and 0 < extent(samples).spread < _FEWEST_STEPS * step:
        return [
            f"{variant.name}'s {variant.bits} bits round {signal.label!r} to steps of {step:.2g}; "
            ".npz keeps all"
        ]
    return []
