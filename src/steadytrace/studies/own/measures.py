"""What the experiments share: the three cleaners, the share kept, and the form of their results."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.cleaning import clean_with_details
from steadytrace.dsp.filters import zero_phase
from steadytrace.dsp.gaps import bridged
from steadytrace.dsp.trust import AS_RECORDED
from steadytrace.extras import from_extra
from steadytrace.metrics.beats import BeatCounts, detect_beats
from steadytrace.outcome import Cleaned
from steadytrace.studies.benchmark.cases import TRUTH_CUTOFF_HZ

METHODS = ("auto", "iir", "neurokit2")
# Above wander and below hum, both of which a cleaner is meant to remove.
KEPT_BAND_HZ = (1.5, 35.0)
STRIP_S = 10.0
TALLIES = ("matched", "missed", "false")
LEFT_AS_RECORDED = "spans left as recorded"
_JOINT_S = 0.1  # at each end of a span, where the recording fades in
_LEAST_SPAN_S = 0.25  # less its joints; a shorter one holds no whole wave
_MOST_SHOWN = 10

Outputs = Mapping[str, Cleaned]


def clean_with_neurokit2(samples_mv: Floats, fs: float) -> Floats:
    """NeuroKit2's default, which gets straight lines across any gaps."""
    with from_extra("workflow"):
        import neurokit2  # takes seconds, which only a job that cleans should pay

    return np.asarray(neurokit2.ecg_clean(bridged(samples_mv), sampling_rate=round(fs)))


def clean_with_each(samples_mv: Floats, fs: float) -> dict[str, Cleaned]:
    """Each of `METHODS` with its defaults."""
    ours = {method: clean_with_details(samples_mv, fs, method) for method in ("auto", "iir")}
    return ours | {"neurokit2": Cleaned(clean_with_neurokit2(samples_mv, fs))}


def beats_of(cleaned: Cleaned) -> Ints:
    """The beats of one channel, which are none if it was not taken for an ECG."""
    return np.array(() if cleaned.beats is None else cleaned.beats, np.int64)


def beats_by_each(outputs: Outputs, fs: float) -> dict[str, Ints]:
    """The beats that `auto` reports, SleepECG's detector's after `iir`, and NeuroKit2's own."""
    with from_extra("workflow"):
        import neurokit2

    theirs_mv, theirs = outputs["neurokit2"].signal, ()
    with suppress(IndexError):  # how NeuroKit2 says that it found no QRS at all
        theirs = neurokit2.ecg_findpeaks(theirs_mv, sampling_rate=round(fs))["ECG_R_Peaks"]
    return {
        "auto": beats_of(outputs["auto"]),
        "iir": detect_beats(bridged(outputs["iir"].signal), fs),
        "neurokit2": np.array(theirs, np.int64),
    }


def share_kept(truth: Floats, cleaned: Floats) -> Floats:
    """How much of a waveform is in the output, along the last axis: 1 is all, 0 none.

    It is the slope of the output on the truth, so noise that is left does not count as waveform.
    """
    centred = truth - truth.mean(axis=-1, keepdims=True)
    return np.sum(centred * cleaned, axis=-1) / np.sum(centred**2, axis=-1)


def marked(cleaned: Cleaned, fs: float) -> Mask:
    """For each sample: does it lie in a marked span?"""
    inside = np.zeros(len(cleaned.signal), bool)
    for span in cleaned.spans:
        inside[round(span.start_s * fs) : round(span.end_s * fs)] = True
    return inside


def in_band(samples: Floats, fs: float, pace: float = 1.0) -> Floats:
    """The part of a trace that "kept" is measured on. It reaches higher in a heart sped up."""
    low_hz, high_hz = KEPT_BAND_HZ
    return zero_phase(bridged(samples), fs, (low_hz, high_hz * pace), "bandpass")


def kept(input_mv: Floats, output_mv: Floats, fs: float, windows: Ints) -> Floats:
    """The output's projection on the input in each row of `windows`, both band-passed."""
    return share_kept(in_band(input_mv, fs)[windows], in_band(output_mv, fs)[windows])


def around(centres: Ints, window_s: tuple[float, float], fs: float, length: int) -> Ints:
    """A row of samples about each centre. A row that an end of the record cuts is left out."""
    first, last = (round(edge_s * fs) for edge_s in window_s)
    whole = (centres + first >= 0) & (centres + last < length)
    return centres[whole, None] + np.arange(first, last + 1)


def strips_of(length: int, fs: float) -> Ints:
    """The samples of a record, 10 s a row. A shorter rest is left out."""
    strip = round(STRIP_S * fs)
    return np.arange(length - length % strip).reshape(-1, strip)


@dataclass
class Logbook:
    """Collects each single reading, and each record's stretch that a figure may show."""

    readings: list[dict[str, NDArray[Any]]] = field(default_factory=list)
    stretches: list[dict[str, Any]] = field(default_factory=list)

    def add(
        self, check: str, record: str, method: str, values: ArrayLike, **columns: ArrayLike
    ) -> None:
        """A row for each value. `columns` may give `at_s`, `marked` and `detail`."""
        names = {"check": check, "record": record, "method": method}
        value = np.atleast_1d(np.asarray(values, float))
        row = names | {"value": value, "at_s": np.nan, "marked": False, "detail": ""} | columns
        # Arrays, because making thousands of small tables would take a fifth of the study's time.
        self.readings.append({key: np.full(len(value), cells) for key, cells in row.items()})

    def add_counts(self, check: str, record: str, method: str, counts: BeatCounts) -> None:
        """A row for each of `TALLIES`."""
        self.add(check, record, method, [getattr(counts, name) for name in TALLIES], detail=TALLIES)

    def show(
        self,
        check: str,
        title: str,
        harm: float,
        at_s: float,
        fs: float,
        input_mv: Floats,
        cleaned: Cleaned,
        shown_s: float = 6.0,
        more_traces: Mapping[str, NDArray[Any]] | None = None,
    ) -> None:
        """Keep the seconds about `at_s` for a figure, which shows the stretches of most `harm`."""
        length = min(round(shown_s * fs), len(input_mv))
        start = int(np.clip(round(at_s * fs) - length // 2, 0, len(input_mv) - length))
        shown = np.arange(start, start + length)
        traces = {
            "time_s": shown / fs,
            "input_mv": input_mv[shown],
            "output_mv": cleaned.signal[shown],
            "marked": marked(cleaned, fs)[shown],
        } | {name: trace[shown] for name, trace in (more_traces or {}).items()}
        self.stretches.append(traces | {"check": check, "title": title, "harm": harm, "at_s": at_s})

    def table(self) -> pd.DataFrame:
        """All readings, a row for each."""
        parts = self.readings
        return pd.DataFrame({key: np.concatenate([one[key] for one in parts]) for key in parts[0]})

    def tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """All readings, and each check's ten stretches of most harm, the worst first."""
        ranked = sorted(self.stretches, key=lambda stretch: -stretch["harm"])
        checks = dict.fromkeys(stretch["check"] for stretch in self.stretches)
        worst = [[one for one in ranked if one["check"] == check][:_MOST_SHOWN] for check in checks]
        shown = [pd.DataFrame(one) for own in worst for one in own]
        return self.table(), pd.concat(shown) if shown else pd.DataFrame(columns=["check", "title"])


def add_left_as_recorded(
    log: Logbook,
    name: str,
    input_mv: Floats,
    cleaned: Cleaned,
    fs: float,
    check: str = LEFT_AS_RECORDED,
    pace: float = 1.0,
) -> None:
    """The share kept inside each span that `auto` says it left as recorded.

    The span is cut out before it is filtered, so that what was removed beside it does not leak in.
    """
    spans = [span for span in cleaned.spans if span.code in AS_RECORDED]
    if not spans:
        return
    # Less its wander, and with its gaps, so that both traces are bridged alike.
    steady_mv = zero_phase(bridged(input_mv), fs, TRUTH_CUTOFF_HZ, "highpass")
    steady_mv[np.isnan(input_mv)] = np.nan
    for span in spans:
        inside = slice(round((span.start_s + _JOINT_S) * fs), round((span.end_s - _JOINT_S) * fs))
        if inside.stop - inside.start >= _LEAST_SPAN_S * fs and np.ptp(bridged(input_mv[inside])):
            share = share_kept(*(in_band(x[inside], fs, pace) for x in (steady_mv, cleaned.signal)))
            log.add(check, name, "auto", share, at_s=span.start_s, detail=span.code)
