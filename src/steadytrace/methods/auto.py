"""Removes hum if there is any, then cleans an ECG beat by beat and anything else gently."""

from dataclasses import replace

import numpy as np

from steadytrace import checks
from steadytrace.arrays import Floats, Mask
from steadytrace.dsp import gentle
from steadytrace.dsp.beatwise.recognition import is_ecg
from steadytrace.dsp.regression import cancel_reference
from steadytrace.methods import beatwise, mains
from steadytrace.outcome import Cleaned

# Each lies below the slowest part of its signal; "other" keeps 99% of six breaths a minute.
_CUTOFF_HZ = {"emg": 10.0, "eeg": 0.3, "eog": 0.05, "other": 0.03}
_NAMES = {"ecg": "an ECG", "emg": "an EMG", "eeg": "an EEG", "eog": "an EOG", "other": "not an ECG"}


def clean(
    signal: Floats,
    fs: float,
    reference: Floats | None = None,
    gaps: Mask | None = None,
    *,
    mains_hz: float | None = None,
    kind: str | None = None,
) -> Cleaned:
    """Choose the cleaning from the signal, and say in the notes what was chosen.

    The method is this project's own; docs/mains.md describes the choice.

    Args:
        mains_hz: the nominal mains frequency. None tries 50 and 60 Hz.
        kind: ecg runs `beatwise`; emg, eeg, eog and other remove drift below 10, 0.3, 0.05 and
            0.03 Hz; none is no biopotential, and comes back unchanged, hum included. Left out,
            an ECG or an EMG is recognised, and anything else is taken as other.
    """
    if kind is not None:
        checks.one_of("kind", kind, [*_NAMES, "none"])
    if kind == "none":
        return Cleaned(signal, ("as asked, taken as no biopotential: left unchanged",))
    quiet = mains.clean(signal, fs, gaps, mains_hz=mains_hz)
    chosen = kind or _recognise(quiet.signal, fs)
    verdict = f"{'as asked, taken' if kind else 'recognised'} as {_NAMES[chosen]}"
    if chosen == "ecg":
        cleaned = beatwise.clean(quiet.signal, fs, reference=reference, gaps=gaps)
        choice = f"{verdict}: cleaned with beatwise"
    else:
        cleaned = _clean_gently(quiet.signal, fs, reference, gaps, _CUTOFF_HZ[chosen])
        choice = f"{verdict}: cleaned with a gentle high-pass"
    return replace(
        cleaned,
        notes=(*quiet.notes, choice, *cleaned.notes),
        notices=quiet.notices + cleaned.notices,
    )


def _recognise(signal: Floats, fs: float) -> str:
    if is_ecg(signal, fs):
        return "ecg"
    return "emg" if gentle.is_emg(signal, fs) else "other"


def _clean_gently(
    signal: Floats, fs: float, reference: Floats | None, gaps: Mask | None, cutoff_hz: float
) -> Cleaned:
    if cutoff_hz >= fs / 2:
        notice = f"the {cutoff_hz:g} Hz high-pass is not below the Nyquist frequency; skipped"
        return Cleaned(signal, notices=(notice,))
    steady = gentle.remove_drift(signal, fs, cutoff_hz, gaps)
    note = f"removed drift below {cutoff_hz:g} Hz"
    if reference is None:
        return Cleaned(steady, (note,))
    sensors = np.column_stack([gentle.remove_drift(x, fs, cutoff_hz, gaps) for x in reference.T])
    cleaned = cancel_reference(steady, fs, sensors)
    if np.array_equal(cleaned, steady):
        return Cleaned(steady, (note, "the reference predicts nothing of the signal; not used"))
    explained = 1 - (cleaned @ cleaned) / (steady @ steady)
    return Cleaned(
        cleaned, (note, f"subtracted the {explained:.0%} of the power that the reference predicts")
    )
