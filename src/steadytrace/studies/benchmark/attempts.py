"""One run of a method on one signal. A failure is a result, to be counted."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean_with_details
from steadytrace.outcome import DivergenceError
from steadytrace.registry import Method
from steadytrace.reuse import unshared_cpu_s
from steadytrace.studies.benchmark.cases import Case
from steadytrace.studies.benchmark.design import NO_REFERENCE

DIVERGED = "diverged"
_RUNAWAY = 100  # an output that spans this many times its input has diverged, though finite


@dataclass(frozen=True)
class Attempt:
    """An output, or else the reason why there is none.

    `cpu_s` is what the run costs alone: a step that was reused counts with the time that it took.
    """

    output_mv: Floats | None
    failure: str = ""
    marked_s: float = 0.0
    cpu_s: float = np.nan


def accepts(method: Method, information: str) -> bool:
    """A method whose reference is optional enters the lists of both kinds."""
    return method.reference != ("required" if information == NO_REFERENCE else "none")


def reference_for(case: Case, information: str) -> Floats | None:
    return None if information == NO_REFERENCE else case.reference(information)


def attempt(
    method: Method,
    noisy_mv: Floats,
    fs: float,
    reference: Floats | None,
    parameters: Mapping[str, Any],
) -> Attempt:
    # Copies, so that a method that writes to its input cannot spoil the next run.
    samples, sensors = noisy_mv.copy(), None if reference is None else reference.copy()
    started = unshared_cpu_s()
    try:
        with np.errstate(all="ignore"):
            cleaned = clean_with_details(samples, fs, method.name, sensors, **parameters)
    except DivergenceError:
        return Attempt(None, DIVERGED)
    except MemoryError:
        raise  # says more about the machine than the method, and would not repeat
    except Exception as error:
        return Attempt(None, " ".join(f"{type(error).__name__}: {error}".split()))
    cpu_s = unshared_cpu_s() - started
    marked_s = sum(span.end_s - span.start_s for span in cleaned.spans)
    return checked(cleaned.signal, noisy_mv, marked_s, cpu_s)


def checked(
    output_mv: Floats, noisy_mv: Floats, marked_s: float = 0.0, cpu_s: float = np.nan
) -> Attempt:
    if not np.isfinite(output_mv).all():
        return Attempt(None, "NaN or infinity in the output")
    if np.ptp(output_mv) > _RUNAWAY * np.ptp(noisy_mv):
        return Attempt(None, DIVERGED)
    return Attempt(output_mv, "", marked_s, cpu_s)
