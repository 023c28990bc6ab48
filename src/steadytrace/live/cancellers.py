"""The papers' adaptive filters, with their weights kept from chunk to chunk. None has a delay.

Offline they first centre and scale by the whole recording. Here they use what has come so far.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.adaptive import Running
from steadytrace.dsp.limited_rls import running_limited_rls
from steadytrace.live.parts import Chunk, end_to_end, nothing
from steadytrace.methods import two_frequency
from steadytrace.outcome import Cleaned, DivergenceError

_MEASURED_S = 1.0  # of movement, from which a fixed scale is taken
# Offline the limit is 5 times the whole recording's peak. The peak so far is smaller at first.
_RUNAWAY = 100.0


class RunningMean:
    """The mean of each column, from the start up to each row."""

    def __init__(self) -> None:
        self._count = 0
        self._total: Floats | None = None

    def __call__(self, rows: Floats) -> Floats:
        """Return the mean at each of the next rows."""
        before = np.zeros(rows.shape[1]) if self._total is None else self._total
        totals = np.cumsum(np.vstack([before, rows]), axis=0)[1:]
        counts = self._count + np.arange(1, len(rows) + 1)
        self._count, self._total = counts[-1], totals[-1].copy()
        return totals / counts[:, None]


def _columns(chunk: Chunk) -> Floats:
    return np.column_stack([chunk.samples, chunk.sensors])


class _Centring:
    """Gives the signal and the reference as columns, each less its mean so far."""

    def __init__(self) -> None:
        self._mean = RunningMean()
        self._first: Floats | None = None

    def __call__(self, chunk: Chunk) -> Floats:
        rows = _columns(chunk)
        self._first = rows[0].copy() if self._first is None else self._first
        rows -= self._first  # so that a constant column becomes exactly zero
        return rows - self._mean(rows)


class Canceller:
    """`lms`, `nlms` or `rls`.

    Args:
        name: The method's.
        run: Its filter, which keeps its weights.
        fs: The sampling rate in Hz.
        center: Whether the signal and the reference lose their means.
        rms: What each column of the reference is divided by. "running" takes its RMS so far.
            "first" takes that of its first second of movement, for a filter that never forgets
            and so could not follow a changing scale.
    """

    def __init__(self, name: str, run: Running, fs: float, center: bool, rms: Floats | str) -> None:
        self._name, self._run, self._rms = name, run, rms
        self._columns = _Centring() if center else _columns
        self._power = RunningMean()
        self._measured, self._seen = max(round(_MEASURED_S * fs), 2), 0
        self._first: list[Floats] = []
        self._peak = 0.0

    def push(self, chunk: Chunk) -> Cleaned:
        """Return the samples less what the reference predicts."""
        parts = []
        for piece in chunk.cut_at(self._seen, self._measured):
            self._seen += len(piece)
            parts.append(Cleaned(self._cancel(self._columns(piece))))
        return end_to_end(parts)

    def flush(self) -> Cleaned:
        """Return nothing, as nothing is held."""
        return nothing()

    def _cancel(self, rows: Floats) -> Floats:
        primary, sensors, rms = rows[:, 0], rows[:, 1:], self._rms
        if isinstance(rms, str) and rms == "first":
            self._measure(rows)
            return primary
        sizes = np.sqrt(self._power(sensors**2)) if isinstance(rms, str) else rms
        error = self._run(primary, sensors / np.where(sizes > 0, sizes, 1.0))
        peaks = np.maximum(np.maximum.accumulate(np.abs(primary)), self._peak)
        self._peak = peaks[-1]
        # Unlike the others, RLS comes back from a spike within a few samples.
        limits = np.inf if self._name == "rls" else _RUNAWAY * peaks
        if not np.all(np.isfinite(error) & (np.abs(error) <= limits)):
            raise DivergenceError(
                f"{self._name} diverged; start a new stream with a lower step, or give "
                "reference_rms, the size of the reference while it moves"
            )
        return error

    def _measure(self, rows: Floats) -> None:
        self._first.append(rows)
        if self._seen % self._measured:
            return
        rows, self._first = np.concatenate(self._first), []
        sizes = np.sqrt(np.mean(rows[:, 1:] ** 2, axis=0))
        if sizes.any():
            self._rms = np.where(sizes > 0, sizes, sizes.max())
            self._cancel(rows)  # too late for the output, but the weights learn from it


class TwoFrequency:
    """`two_frequency`. Until its calibration is over, it removes only the offset."""

    def __init__(self, fs: float, parameters: Mapping[str, Any]) -> None:
        self._fs, self._parameters = fs, parameters
        is_told = parameters["ratio"] is not None
        self._start = 0 if is_told else round(parameters["calibration_start_s"] * fs)
        length_s = _MEASURED_S if is_told else parameters["calibration_s"]
        self._length = max(round(length_s * fs), 2)
        self._centring, self._seen = _Centring(), 0
        self._stretch: list[Floats] = []
        self._k1, self._scale = 1.0, 0.0
        settings = (parameters[key] for key in ("memory_s", "limit", "order"))
        self._run = running_limited_rls(*two_frequency.second_stage(fs, *settings))

    def push(self, chunk: Chunk) -> Cleaned:
        """Return the breathing."""
        parts = []
        for piece in chunk.cut_at(self._seen - self._start, self._length):
            rows = self._centring(piece)[:, :2]
            is_early, self._seen = self._seen < self._start, self._seen + len(piece)
            parts.append(Cleaned(self._cancel(rows) if self._scale else rows[:, 0]))
            if not self._scale and not is_early:
                self._stretch.append(np.column_stack([piece.samples, piece.sensors[:, 0], rows]))
                if (self._seen - self._start) % self._length == 0:
                    parts.append(self._calibrate())
        return end_to_end(parts)

    def flush(self) -> Cleaned:
        """Return nothing, as nothing is held."""
        return nothing()

    def _cancel(self, rows: Floats) -> Floats:
        high, low = rows.T / self._scale
        return self._scale * self._run((high + low) / 2, low - self._k1 * high)

    def _calibrate(self) -> Cleaned:
        stretch, self._stretch = np.concatenate(self._stretch), []
        high, low = stretch[:, :2].T
        if np.ptp(high) == 0 or np.ptp(low) == 0:
            notice = "the calibration stretch is flat, so the next one is tried"
            return Cleaned(np.empty(0), notices=(notice,))
        ratio, learning_s = self._parameters["ratio"], self._parameters["learning_s"]
        self._k1 = (
            1 / ratio if ratio else float(two_frequency.learn_k1(high, low, self._fs, learning_s))
        )
        self._scale = float(np.std((high + low) / 2) or np.std(high))
        self._cancel(stretch[:, 2:])  # too late for the output, but the weights learn from it
        note = f"K1, the LF/HF ratio of breathing, is {self._k1:.4g}"
        return Cleaned(np.empty(0), (note,), () if ratio else (*two_frequency.doubts(high, low),))
