"""Load a format's library when it is needed, and put its failures into plain words."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType


def optional(package: str, format_name: str) -> ModuleType:
    """Import a package of the `formats` extra, or raise a ValueError that says how to get it."""
    try:
        return importlib.import_module(package)
    except ImportError as error:
        raise ValueError(
            f"it is {format_name}, which needs the package {package}; install the extra "
            f"steadytrace[formats] (in its folder: pip install '.[formats]'), or {package} alone"
        ) from error


@contextmanager
def damage_reported(format_name: str) -> Iterator[None]:
    """Wraps a call to a library, which fails on a damaged file in a dozen ways of its own."""
    try:
        yield
    except (MemoryError, PermissionError):
        raise
    except Exception as error:
        raise ValueError(
            f"it is {format_name}, but damaged or cut short; copy or export it again"
        ) from error
