"""What cleaning does to the waves that cardiologists marked in ludb's diagnostic strips."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage, signal
from scipy.interpolate import CubicSpline

from steadytrace.arrays import Floats, Ints
from steadytrace.dsp.filters import odd_length, zero_phase
from steadytrace.io.annotated import Waves
from steadytrace.studies.benchmark.cases import TRUTH_CUTOFF_HZ
from steadytrace.studies.own import recognition
from steadytrace.studies.own.measures import Logbook, Outputs, around, clean_with_each, in_band
from steadytrace.studies.own.recordings import Strip

# Nobody knows a real strip's wander, so there are two definitions, and `auto` must meet both.
LESS_SPLINE = "heights against the spline"
LESS_SLOW = "heights against the high-pass"
SPIKES = "pacing spikes"
# A check of the waves between beats, and the words of the diagnosis that calls for it.
BETWEEN_BEATS = {
    "atrial flutter waves": "Atrial flutter",
    "atrial fibrillation waves": "Atrial fibrillation",
    "P waves in complete heart block": "III degree AV-block",
}

_PQ_S = (-0.03, -0.01)  # from the onset of the QRS: the level that every height is read from
_PEAK_S = (-0.01, 0.01)  # about a P or T peak; 20 ms cancels 50 Hz hum
_ST_S = (0.05, 0.07)  # from the end of the QRS: the usual J + 60 ms
_LEAST_BETWEEN_S = 0.1
_SPIKE_WITHIN_S = (-0.05, 0.05)  # of the onset of the QRS
_SPIKE_MEDIAN_S = 0.014  # a running median of this length passes a QRS and stops a spike
_LEAST_SPIKE = 0.1  # as a share of the lead's range


def measure_strip(log: Logbook, strip: Strip) -> None:
    """Clean each marked lead alone, and read its heights and whatever its diagnosis calls for."""
    ecg = strip.ecg
    for lead, waves in strip.waves.items():
        if len(waves.qrs) < 2:
            continue
        lead_mv, name = ecg.signals_mv[:, ecg.leads.index(lead)], f"{ecg.name} {lead}"
        outputs = clean_with_each(lead_mv, ecg.fs)
        _add_heights(log, name, lead_mv, ecg.fs, waves, outputs)
        recognition.add_kind(log, recognition.DIAGNOSTIC_STRIPS, name, outputs["auto"])
        for check, diagnosis in BETWEEN_BEATS.items():
            if diagnosis in strip.diagnoses:
                _add_between_beats(log, check, name, lead_mv, ecg.fs, waves, outputs)
        if "pacing" in strip.diagnoses:
            _add_spikes(log, name, lead_mv, ecg.fs, waves, outputs)


def less_spline(lead_mv: Floats, fs: float, waves: Waves) -> Floats:
    """The lead less a natural cubic spline through its PQ levels, held level beyond the last."""
    pq = around(waves.qrs[:, 0], _PQ_S, fs, len(lead_mv))
    knots = pq.mean(axis=1)
    spline = CubicSpline(knots, np.median(lead_mv[pq], axis=1), bc_type="natural")
    return lead_mv - spline(np.clip(np.arange(len(lead_mv)), knots[0], knots[-1]))


def heights(lead_mv: Floats, fs: float, waves: Waves) -> Iterator[tuple[str, Floats, Floats]]:
    """For P, R, T and ST: their times, and their heights above their own beat's PQ level.

    Only waves between the first and the last PQ level count, as the spline is known only there.
    """
    pq = around(waves.qrs[:, 0], _PQ_S, fs, len(lead_mv))
    knots, levels_mv = pq.mean(axis=1), np.median(lead_mv[pq], axis=1)
    for wave, centres, window_s in (
        ("P", waves.p[:, 1], _PEAK_S),
        ("R", waves.qrs[:, 1], (0.0, 0.0)),
        ("T", waves.t[:, 1], _PEAK_S),
        ("ST", waves.qrs[:, 2], _ST_S),
    ):
        windows = around(
            centres[(centres > knots[0]) & (centres < knots[-1])], window_s, fs, len(lead_mv)
        )
        # A P wave belongs to the PQ level after it, and the others to the one before.
        beat = np.searchsorted(knots, windows[:, 0] - round(window_s[0] * fs)) - (wave != "P")
        yield wave, windows.mean(axis=1) / fs, lead_mv[windows].mean(axis=1) - levels_mv[beat]


def _add_heights(
    log: Logbook, name: str, lead_mv: Floats, fs: float, waves: Waves, outputs: Outputs
) -> None:
    references = {
        LESS_SPLINE: less_spline(lead_mv, fs, waves),
        LESS_SLOW: zero_phase(lead_mv, fs, TRUTH_CUTOFF_HZ, "highpass"),
    }
    for check, reference_mv in references.items():
        before = list(heights(reference_mv, fs, waves))
        names = np.concatenate([np.full(len(times_s), wave) for wave, times_s, _ in before])
        times_s, before_mv = (np.concatenate([row[k] for row in before]) for k in (1, 2))
        marks = slice(waves.qrs[0, 0], waves.qrs[-1, 2])
        for method, cleaned in outputs.items():
            after_mv = np.concatenate([row[2] for row in heights(cleaned.signal, fs, waves)])
            changes_uv = 1000 * np.abs(after_mv - before_mv) / np.ptp(reference_mv[marks])
            log.add(check, name, method, changes_uv, at_s=times_s, detail=names)
            if (check, method) == (LESS_SPLINE, "auto"):
                k = changes_uv.argmax()
                title = f"{name}: {names[k]} changes by {changes_uv[k]:.0f} µV per mV"
                log.show(check, title, changes_uv[k], times_s[k], fs, reference_mv, cleaned)


def _add_between_beats(
    log: Logbook,
    check: str,
    name: str,
    lead_mv: Floats,
    fs: float,
    waves: Waves,
    outputs: Outputs,
) -> None:
    """The share kept of what lies between the end of each T wave and the next PQ level."""
    onsets = waves.qrs[:, 0] + round(_SPIKE_WITHIN_S[0] * fs)
    ends = waves.t[waves.t[:, 2] < waves.qrs[-1, 0], 2]
    pairs = zip(ends, onsets[np.searchsorted(waves.qrs[:, 0], ends)], strict=True)
    pieces = [slice(start, stop) for start, stop in pairs if stop - start >= _LEAST_BETWEEN_S * fs]
    if not pieces:
        return

    def between(samples_mv: Floats) -> Floats:
        # Each piece loses its slope, which is mostly the band-pass's answer to the QRS and T wave.
        banded_mv = in_band(samples_mv, fs)
        return np.concatenate([signal.detrend(banded_mv[piece]) for piece in pieces])

    before_mv = between(lead_mv)
    for method, cleaned in outputs.items():
        log.add(check, name, method, before_mv @ between(cleaned.signal) / (before_mv @ before_mv))


def _add_spikes(
    log: Logbook, name: str, lead_mv: Floats, fs: float, waves: Waves, outputs: Outputs
) -> None:
    """The share kept of the spikes' height. They lie above the band that "kept" otherwise uses."""

    def sharp(samples_mv: Floats) -> Floats:
        return samples_mv - ndimage.median_filter(samples_mv, odd_length(_SPIKE_MEDIAN_S, fs))

    before_mv = sharp(lead_mv)
    near = around(waves.qrs[:, 0], _SPIKE_WITHIN_S, fs, len(lead_mv))
    peaks: Ints = near[np.arange(len(near)), np.abs(before_mv[near]).argmax(axis=1)]
    peaks = peaks[np.abs(before_mv[peaks]) > _LEAST_SPIKE * np.ptp(lead_mv)]
    for method, cleaned in outputs.items() if len(peaks) else ():
        log.add(SPIKES, name, method, np.mean(sharp(cleaned.signal)[peaks] / before_mv[peaks]))
