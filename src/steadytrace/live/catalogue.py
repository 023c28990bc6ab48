"""Which methods stream, what delay each needs, and what it does that it does not do offline."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import ndimage
from scipy import signal as sps

from steadytrace.arrays import Floats
from steadytrace.dsp import adaptive
from steadytrace.dsp.beatwise.pace import LEAST_FS
from steadytrace.dsp.filters import butterworth, odd_length
from steadytrace.live.cancellers import Canceller, TwoFrequency
from steadytrace.live.ecg import EcgCleaner
from steadytrace.live.filters import Centred, Notch, ThenFiltered, TwoWay, Unchanged
from steadytrace.live.hops import Hopper
from steadytrace.live.hum import HumRemover, Plim
from steadytrace.live.parts import Chunk, Cleaner
from steadytrace.methods import auto, nlms
from steadytrace.simulate.walk import FS, synthetic_walk

# With less, a hop would see too little past its samples, and cost a tenth of a core or more.
LEAST_HOPPING_DELAY_S = 0.2
_LONGEST_BACKWARD_S = 20.0  # of a recursive filter's second pass, whose cost grows with it
_REHEARSAL_S = 9.0


class ShortDelayError(ValueError):
    """The method streams, but needs a longer delay."""


@dataclass(frozen=True)
class Setup:
    """What a channel's cleaner is made from.

    Attributes:
        method: The method's name.
        fs: The sampling rate in Hz.
        delay: The most samples that may be held back.
        columns: Those of the reference.
        parameters: All of the method's, which have been checked.
    """

    method: str
    fs: float
    delay: int
    columns: int
    parameters: Mapping[str, Any]

    def need(self, samples: int, remedy: str = "") -> None:
        """Raise a ShortDelayError unless so many samples may be held back."""
        if self.delay < samples:
            least_s = math.ceil(1000 * samples / self.fs) / 1000
            raise ShortDelayError(
                f"{self.method} needs delay_s={least_s:g} or more{remedy}; "
                "iir, notch, lms, nlms and rls need no delay"
            )

    def hopper(self, worker: HumRemover | Plim | EcgCleaner) -> Hopper:
        """Return a cleaner that gives this worker its turns."""
        self.need(max(int(LEAST_HOPPING_DELAY_S * self.fs), 2))
        return Hopper(worker, self.fs, self.delay)


Made = tuple[Cleaner, str]  # with a sentence on what it does


def _auto(setup: Setup) -> Made:
    fs, kind, mains_hz = setup.fs, setup.parameters["kind"], setup.parameters["mains_hz"]
    if kind in ("ecg", None):
        until = "only wander and hum are" if kind else "only hum is"
        return _ecg(
            setup, HumRemover(fs, mains_hz), kind
        ), f"{until} removed until a heart is known"
    if setup.columns:
        raise ValueError("a live auto uses a reference only for an ECG; use rls or nlms")
    if kind == "none":
        return ThenFiltered(Unchanged(), None, kind), "the signal is left unchanged"
    first, cutoff_hz = setup.hopper(HumRemover(fs, mains_hz)), auto.CUTOFF_HZ.get(kind, math.inf)
    if cutoff_hz >= fs / 2:
        return ThenFiltered(first, None, kind), "only hum is removed"
    sections = butterworth(2, cutoff_hz, "highpass", fs)
    what = f"hum is removed, and drift by a causal {cutoff_hz:g} Hz high-pass, which shifts phase"
    return ThenFiltered(first, sections, kind), what


def _neural(setup: Setup) -> Made:
    if not setup.parameters["use_model"]:
        raise ValueError("use_model=False serves only to measure the model offline; leave it out")
    return _ecg(setup, None, "ecg"), "only wander is removed until a heart is known"


def _ecg(setup: Setup, hum: HumRemover | None, kind: str | None) -> Cleaner:
    if setup.fs < LEAST_FS:
        raise ValueError(
            f"{setup.method} needs {LEAST_FS:g} Hz or more to find beats, not {setup.fs:g}; "
            "check the sampling rate, or use iir"
        )
    cleaner = setup.hopper(EcgCleaner(setup.fs, hum, kind, setup.parameters["unreadable"]))
    _rehearse()
    return cleaner


@cache
def _rehearse() -> None:
    """Load the weights and the compiled loops now, so that no push has to wait for them."""
    samples = synthetic_walk(_REHEARSAL_S, motion=0.1).noisy_mv
    cleaner = Hopper(EcgCleaner(FS, HumRemover(FS, None), None, "suppress"), FS, round(FS))
    cleaner.push(Chunk(samples, np.zeros(len(samples), bool), np.empty((len(samples), 0))))


def _mains(setup: Setup) -> Made:
    given = (setup.parameters[key] for key in ("mains_hz", "harmonics", "bandwidth_hz"))
    cleaner = setup.hopper(HumRemover(setup.fs, *given))
    return cleaner, "hum is tracked through the last 4 s, from when it is first found"


def _plim(setup: Setup) -> Made:
    cleaner = setup.hopper(Plim(setup.fs, setup.parameters))
    return cleaner, "plim runs on the last few seconds, and sees only as far ahead as the delay"


def _iir(setup: Setup) -> Made:
    order, cutoff_hz = int(setup.parameters["order"]), setup.parameters["cutoff_hz"]
    delay, what = _backward(setup)
    return TwoWay(butterworth(order, cutoff_hz, "highpass", setup.fs), delay), what


def _notch(setup: Setup) -> Made:
    delay, what = _backward(setup)
    mains_hz, width_hz = setup.parameters["mains_hz"], setup.parameters["width_hz"]
    return Notch(setup.fs, delay, mains_hz, width_hz, int(setup.parameters["order"])), what


def _backward(setup: Setup) -> tuple[int, str]:
    delay = min(setup.delay, round(_LONGEST_BACKWARD_S * setup.fs))
    back = f"and backward over only {delay / setup.fs:.3g} s" if delay else "only"
    return delay, f"{setup.method} runs forward {back}, so unlike offline it shifts some phase"


def _centred(setup: Setup, key: str, valid: Callable[[Floats, int], Floats]) -> Made:
    length = odd_length(setup.parameters[key], setup.fs)
    longest_s = math.floor(2000 * setup.delay / setup.fs) / 1000
    setup.need(length // 2, f", or {key}={longest_s:g} or less" if setup.delay else "")
    cleaner = Centred(length // 2, lambda samples: valid(samples, length))
    return cleaner, f"{setup.method} is as offline, {length // 2 / setup.fs:.3g} s late"


def _fir(setup: Setup) -> Made:
    length = odd_length(setup.parameters["duration_s"], setup.fs)
    taps = sps.firwin(length, setup.parameters["cutoff_hz"], pass_zero=False, fs=setup.fs)
    return _centred(setup, "duration_s", lambda samples, _: np.correlate(samples, taps))


def _moving_average(setup: Setup) -> Made:
    # A running sum would round differently for each way of cutting the input.
    def valid(samples: Floats, length: int) -> Floats:
        return (
            samples[length // 2 : -(length // 2)] - np.correlate(samples, np.ones(length)) / length
        )

    return _centred(setup, "window_s", valid)


def _moving_median(setup: Setup) -> Made:
    def valid(samples: Floats, length: int) -> Floats:
        return (samples - ndimage.median_filter(samples, length))[length // 2 : -(length // 2)]

    return _centred(setup, "window_s", valid)


def _canceller(setup: Setup) -> Made:
    given, columns, name = setup.parameters, setup.columns, setup.method
    taps, rms = int(given["taps"]), given["reference_rms"]
    if name == "rls":
        run = adaptive.running_rls(columns, taps, given["forgetting"], given["delta"])
    elif name == "nlms":
        floor = given["floor"] * taps * columns
        run = adaptive.running_descent(columns, taps, given["step"], nlms.EPSILON, floor)
    else:
        run = adaptive.running_descent(columns, taps, given["step"])
        rms = 1.0 if rms is None and not given["normalise"] else rms
    what = f"{name} keeps its weights"
    what += ", and centres by the mean so far" if given["center"] else ""
    if rms is None:
        rms, when = ("first", "in its first second") if name == "rls" else ("running", "so far")
        what += f", and scales the reference by its size {when}"
    elif np.size(rms := np.asarray(rms, float)) not in (1, columns):
        raise ValueError(f"reference_rms must be one number, or one for each of {columns} columns")
    return Canceller(name, run, setup.fs, given["center"], rms), what


def _two_frequency(setup: Setup) -> Made:
    what = "only the offset is removed until the calibration is over"
    return TwoFrequency(setup.fs, setup.parameters), what


MAKERS: dict[str, Callable[[Setup], Made]] = {
    "auto": _auto,
    "fir": _fir,
    "iir": _iir,
    "lms": _canceller,
    "mains": _mains,
    "moving_average": _moving_average,
    "moving_median": _moving_median,
    "neural": _neural,
    "nlms": _canceller,
    "notch": _notch,
    "plim": _plim,
    "rls": _canceller,
    "two_frequency": _two_frequency,
}
TAKE_REFERENCE_RMS = ("lms", "nlms", "rls")
