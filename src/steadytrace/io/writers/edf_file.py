"""EDF, or EDF+ where gaps or padding have to be annotated."""

from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import edfio
import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.runs import true_runs
from steadytrace.io.atomic import atomic_path
from steadytrace.io.writers.traces import Traces, ascii_names, extent, in_ascii, respellings

_RECORD_S = (0.01, 60.0)
_MOST_RECORD_VALUES = 4_000_000  # EDFlib refuses records over 10 MB
_FEWEST_STEPS = 200  # across a channel's usual spread, before the user is told
_BLOCK = 1 << 20


def write(path: Path, traces: Traces) -> list[str]:
    names = ascii_names(traces.channels, 16)
    units = [in_ascii(unit)[:8].strip() for unit in traces.units]
    notices = respellings("EDF", traces.channels + traces.units, names + units)
    gaps = _gap_annotations(traces, names)
    length = len(traces.signals)

    for per_record, record_s in _layouts(traces, annotated=bool(gaps)):
        fs, padding = per_record / record_s, -length % per_record
        marks = [edfio.EdfAnnotation(start / fs, count / fs, text) for start, count, text in gaps]
        if padding:
            marks.append(edfio.EdfAnnotation(length / fs, padding / fs, "padding"))
        signals = [
            _blank_signal(column, length + padding, fs, name, unit)
            for column, name, unit in zip(traces.signals.T, names, units, strict=True)
        ]
        try:
            edf = edfio.Edf(signals, data_record_duration=record_s, annotations=marks or None)
            break
        except ValueError:  # edfio checks the duration in floating point, and can miss by a bit
            continue
    else:
        raise ValueError(f"EDF cannot hold a rate of {traces.fs:g} Hz; write .npz or WFDB instead")

    for column, signal in zip(traces.signals.T, signals, strict=True):
        notices += _fill(signal, column)
    if abs(fs / traces.fs - 1) > 1e-6:
        notices.append(f"EDF cannot hold {traces.fs:.9g} Hz, so the rate is written as {fs:.9g} Hz")
    if gaps:
        notices.append("EDF has no missing value: gaps are held level and annotated as 'gap'")
    if padding:
        notices.append(f"EDF's last record ends in {padding} samples annotated as 'padding'")
    with atomic_path(path) as partial:
        edf.write(partial)
    return notices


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


def _blank_signal(samples: Floats, length: int, fs: float, name: str, unit: str) -> edfio.EdfSignal:
    """Scaled for the samples, but not yet filled: edfio's own conversion copies them thrice."""
    span = extent(samples)
    high = span.high if span.high > span.low else span.low + 1
    try:
        return edfio.EdfSignal.from_digital(
            np.zeros(length, dtype=np.int16),
            fs,
            label=name,
            physical_dimension=unit,
            physical_range=(span.low, high),
        )
    except ValueError as error:
        raise ValueError(f"EDF cannot hold {name!r} ({error}); write .npz or WFDB") from None


def _fill(signal: edfio.EdfSignal, samples: Floats) -> list[str]:
    digital = signal.digital
    step = (signal.physical_max - signal.physical_min) / (signal.digital_max - signal.digital_min)
    for start in range(0, len(samples), _BLOCK):
        steps = np.nan_to_num((samples[start : start + _BLOCK] - signal.physical_min) / step)
        digital[start : start + len(steps)] = np.rint(steps) + signal.digital_min
    for start, stop in true_runs(np.isnan(samples)):
        digital[start:stop] = digital[start - 1 if start else min(stop, len(samples) - 1)]
    digital[len(samples) :] = digital[len(samples) - 1]
    if 0 < extent(samples).spread < _FEWEST_STEPS * step:
        return [f"EDF's 16 bits round {signal.label!r} to steps of {step:.2g}; .npz keeps all"]
    return []
