"""Load a format's library when it is needed, and put its failures into plain words."""

import importlib
import logging
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any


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
def silenced(module: str) -> Iterator[list[logging.LogRecord]]:
    """Hold back the warnings and the log of a library's `module`, and yield the errors it logs.

    Only what was added is taken away afterwards. `warnings.catch_warnings` puts back all that it
    found instead, so that two threads in it can leave every warning off.
    """
    errors, thread = [], threading.get_ident()

    def is_shown(record: logging.LogRecord) -> bool:
        is_own = threading.get_ident() == thread
        if is_own and record.levelno >= logging.ERROR:
            errors.append(record)
        return not is_own

    filters: Any = warnings.filters
    ignored = ("ignore", None, Warning, re.compile(re.escape(module)), 0)
    filters.insert(0, ignored)
    logging.getLogger(module).addFilter(is_shown)
    try:
        yield errors
    finally:
        logging.getLogger(module).removeFilter(is_shown)
        with suppress(ValueError):  # the program has reset its filters meanwhile
            filters.remove(ignored)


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
