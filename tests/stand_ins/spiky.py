"""A method whose answers are known: a spike is a beat, and its height is its label."""

import numpy as np

from steadytrace.dsp.runs import true_runs
from steadytrace.outcome import Cleaned, Span

FS = 250
HEIGHTS = {"N": 1.0, "S": 1.25, "V": 1.5, "/": 1.75, "Q": 2.0}
LATE_S = 0.00123  # of a beat's time after its sample, and twice that if it is ventricular


def lead(labels, duration_s=20, marked_s=(0, 0)):
    """A beat every 0.8 s from 0.4 s, with these labels and then N. `marked_s` will be marked."""
    samples = 0.01 * np.sin(np.arange(duration_s * FS))
    beats = np.arange(100, len(samples), 200)
    samples[beats] = [HEIGHTS[label] for label in labels.ljust(len(beats), "N")]
    samples[round(marked_s[0] * FS) : round(marked_s[1] * FS)] = -1
    return samples


def clean(signal, fs, *, gain=0.5):
    beats = np.flatnonzero(signal > 0.9)
    labels = np.array(list(HEIGHTS))[np.round(4 * signal[beats] - 4).astype(int)]
    runs_s = true_runs(signal < -0.9) / fs
    return Cleaned(
        gain * signal,
        spans=tuple(Span(*run_s, "no heart here", code="not_heart") for run_s in runs_s.tolist()),
        beats=beats,
        quality=np.ones(int(np.ceil(len(signal) / fs))),
        beat_times_s=beats / fs + LATE_S * (1 + (labels == "V")),
        beat_labels=labels,
    )
