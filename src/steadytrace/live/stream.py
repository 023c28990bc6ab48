"""`Stream`: checks what is pushed, and hands each channel to a cleaner of its own."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.cleaning import as_numbers, check_reference_use, clean_with_details, stack
from steadytrace.live import parts
from steadytrace.live.catalogue import MAKERS, TAKE_REFERENCE_RMS, Setup
from steadytrace.live.channel import Channel
from steadytrace.live.hops import Hopper
from steadytrace.outcome import Cleaned, DivergenceError
from steadytrace.registry import get_method

_TRIAL_SAMPLES = 8
_MOST_CHANNELS = 1024


class Stream:
    """Cleans a signal as it arrives.

    Joined, the parts that come out are as long as the input and aligned with it. How the input is
    cut into chunks changes nothing. docs/live.md says how each method differs from its offline
    self, and so does the first part's first note.

    Args:
        fs: The sampling rate in Hz.
        method: The name of a method, from `Stream.methods()`.
        delay_s: A sample comes out at most this long after it went in. More delay cleans better,
            and `auto` and `neural` then cost less.
        kind: What the signal is, for `auto`, as in `clean`. None removes only hum until an ECG
            is recognised.
        **parameters: The method's own, as in `clean`. `lms`, `nlms` and `rls` also take
            `reference_rms`, the RMS of the reference or of each of its columns, if it is known.

    Raises:
        ValueError: The method cannot stream, the delay is too short for it, or a parameter is not
            valid. The message says what would work.

    Examples:
        >>> import steadytrace
        >>> from steadytrace.simulate.walk import synthetic_walk
        >>> stream = steadytrace.Stream(360, delay_s=0.5)
        >>> parts = [stream.push(chunk) for chunk in synthetic_walk(10).noisy_mv.reshape(-1, 36)]
        >>> stream.join([*parts, stream.flush()]).signal.shape
        (3600,)
    """

    join = staticmethod(parts.join)

    def __init__(
        self,
        fs: float,
        method: str = "auto",
        delay_s: float = 0.5,
        kind: str | None = "ecg",
        **parameters: Any,
    ) -> None:
        self._method = chosen = get_method(method)
        if method not in MAKERS:
            raise ValueError(
                f"{method} needs the whole recording; these stream: {', '.join(MAKERS)}"
            )
        if "together" in parameters:
            raise ValueError("together needs the whole recording; a stream cleans each lead apart")
        if chosen.takes_kind:
            parameters["kind"] = kind
        elif kind not in ("ecg", None):
            raise ValueError(f"{method} treats every kind alike; leave kind out, or use auto")
        self.fs = checks.positive("fs", fs)
        self.delay_s = checks.not_negative("delay_s", delay_s)
        rms = parameters.pop("reference_rms", None) if method in TAKE_REFERENCE_RMS else None
        for size in () if rms is None else np.ravel(rms).tolist():
            checks.positive("reference_rms", size)
        self._parameters = {**chosen.defaults, **parameters, "reference_rms": rms}
        self._offline = parameters
        self._channels: list[Channel] = []
        self._shapes: tuple[tuple[int, ...], int] | None = None
        self._is_over = False
        # Made only to fail now, and not at the first push, if the delay or a parameter is wrong.
        columns = (1 if rms is None else np.size(rms)) if chosen.reference == "required" else 0
        self._check_parameters(columns)
        self._notes: tuple[str, ...] = (MAKERS[method](self._setup(columns))[1],)

    @staticmethod
    def methods() -> list[str]:
        """Return the names of the methods that can stream."""
        return list(MAKERS)

    def push(self, samples: ArrayLike, reference: ArrayLike | None = None) -> Cleaned:
        """Take the next samples, and return those that are now final.

        Args:
            samples: Any number of samples, or samples × channels. NaN marks a missing one. The
                first chunk that has any sets the number of channels.
            reference: As many samples, or samples × columns, from sensors that see the artefact.

        Returns:
            The next cleaned samples, which may be none, with the beats, marks and seconds of
                quality that became final. Times count from the start of the stream. A quality of
                NaN says that the heart is not yet known. A long mark comes as many short spans.

        Raises:
            ValueError: The chunk is not valid, or the stream is over. Nothing has been taken.
            DivergenceError: An adaptive filter ran away, which ends the stream.
        """
        if self._is_over:
            raise ValueError("this stream is over; make a new Stream")
        values = _as_rows("samples", samples)
        if not len(values):
            return self._collect() if self._channels else Cleaned(values)
        check_reference_use(self._method, reference is not None)
        rows = values.reshape(len(values), -1)
        sensors = rows[:, :0] if reference is None else _as_rows("reference", reference)
        if len(sensors) != len(rows):
            raise ValueError(
                f"reference has {len(sensors)} samples and the chunk has {len(rows)}; "
                "they must have the same length and rate"
            )
        sensors = sensors[:, None] if sensors.ndim == 1 else sensors
        self._fix_shapes(values.shape[1:], sensors.shape[1])
        try:
            for channel, column in zip(self._channels, rows.T, strict=True):
                channel.push(column, sensors)
        except DivergenceError:
            self._is_over = True
            raise
        return self._collect()

    def flush(self) -> Cleaned:
        """End the stream, and return the samples that were still held back."""
        for channel in () if self._is_over else self._channels:
            channel.flush()
        self._is_over = True
        return self._collect() if self._channels else parts.nothing()

    def _check_parameters(self, columns: int) -> None:
        """The offline method checks them, so that the two cannot disagree."""
        zeros = np.zeros((max(_TRIAL_SAMPLES, columns), columns + 1))
        sensors = zeros[:, 1:] if columns else None
        clean_with_details(zeros[:, 0], self.fs, self._method.name, sensors, **self._offline)

    def _setup(self, columns: int) -> Setup:
        delay = int(self.delay_s * self.fs + 1e-9)
        return Setup(self._method.name, self.fs, delay, columns, self._parameters)

    def _fix_shapes(self, row: tuple[int, ...], columns: int) -> None:
        if self._shapes is None:
            count = row[0] if row else 1
            if not 0 < count <= _MOST_CHANNELS:
                raise ValueError(f"the chunk has {count} channels; time must run down the rows")
            self._check_parameters(columns if self._method.reference == "required" else 0)
            cleaners = [MAKERS[self._method.name](self._setup(columns))[0] for _ in range(count)]
            blanks = self._parameters.get("unreadable") == "gap"
            self._channels = [Channel(c, self.fs, blanks, isinstance(c, Hopper)) for c in cleaners]
            self._shapes = row, columns
        elif self._shapes != (row, columns):
            raise ValueError(
                f"the first chunk had {_describe(*self._shapes)}, and this one has "
                f"{_describe(row, columns)}; every chunk must be laid out alike"
            )

    def _collect(self) -> Cleaned:
        ready = [channel.ready for channel in self._channels]
        length = min(len(part.signal) for part in ready)
        seconds = min(0 if part.quality is None else len(part.quality) for part in ready)
        taken = [channel.take(length, seconds) for channel in self._channels]
        part = taken[0]
        if self._shapes and self._shapes[0]:
            part = stack(np.column_stack([one.signal for one in taken]), taken)
        notes, self._notes = self._notes, ()
        return replace(part, notes=notes + part.notes) if notes else part


def _as_rows(name: str, values: ArrayLike) -> Floats:
    array = np.atleast_1d(as_numbers(name, values))
    if array.ndim > 2:
        raise ValueError(f"{name} must be samples or samples × channels, not shape {array.shape}")
    if np.isinf(array).any():
        raise ValueError(f"{name} holds an infinite value; mark missing samples with NaN")
    return array


def _describe(row: tuple[int, ...], columns: int) -> str:
    signal = f"rows of {row[0]} channels" if row else "a plain row of samples"
    return f"{signal} and {columns or 'no'} columns of reference"
