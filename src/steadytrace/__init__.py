"""Remove motion artefact and mains hum from ECG and other biopotentials.

A research tool, not a medical device.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from steadytrace.cleaning import clean, clean_with_details
    from steadytrace.io.reading import read
    from steadytrace.outcome import Cleaned, Notice, Span
    from steadytrace.registry import list_methods

__all__ = ["Cleaned", "Notice", "Span", "clean", "clean_with_details", "list_methods", "read"]

# Loaded on first use, so that `steadytrace --help` does not wait for NumPy.
_HOMES = {
    "Cleaned": "outcome",
    "Notice": "outcome",
    "Span": "outcome",
    "clean": "cleaning",
    "clean_with_details": "cleaning",
    "list_methods": "registry",
    "read": "io.reading",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
