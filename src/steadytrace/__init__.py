"""Remove motion artefact and mains hum from ECG and other biopotentials.

A research tool, not a medical device.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from steadytrace.moved import OldPaths

if TYPE_CHECKING:
    from steadytrace.cleaning import clean, clean_with_details
    from steadytrace.io.physionet import DownloadError
    from steadytrace.io.reading import read
    from steadytrace.io.recording import Recording, UnknownRateError
    from steadytrace.io.writing import write
    from steadytrace.live.stream import Stream
    from steadytrace.outcome import Cleaned, DivergenceError, Notice, Span
    from steadytrace.recordings.pipeline import clean_recording
    from steadytrace.recordings.result import CleanedRecording
    from steadytrace.registry import list_methods

__all__ = [
    "Cleaned",
    "CleanedRecording",
    "DivergenceError",
    "DownloadError",
    "Notice",
    "Recording",
    "Span",
    "Stream",
    "UnknownRateError",
    "clean",
    "clean_recording",
    "clean_with_details",
    "list_methods",
    "read",
    "write",
]

# Loaded on first use, so that `steadytrace --help` does not wait for NumPy.
_HOMES = {
    "Cleaned": "outcome",
    "CleanedRecording": "recordings.result",
    "DivergenceError": "outcome",
    "DownloadError": "io.physionet",
    "Notice": "outcome",
    "Recording": "io.recording",
    "Span": "outcome",
    "Stream": "live.stream",
    "UnknownRateError": "io.recording",
    "clean": "cleaning",
    "clean_recording": "recordings.pipeline",
    "clean_with_details": "cleaning",
    "list_methods": "registry",
    "read": "io.reading",
    "write": "io.writing",
}

sys.meta_path.append(OldPaths())


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
