"""The one decorator for compiled loops."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Lets sums vectorise, yet keeps NaN and infinity meaningful, so that divergence stays visible.
_VECTOR_MATH = {"reassoc", "contract", "nsz", "arcp"}


class _ForgivingCache:
    """numba's cache of one function, whose failures cost a compilation and not the run."""

    def __init__(self, cache: Any) -> None:
        self._cache = cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return self._cache.load_overload(*arguments)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self._cache.flush()  # an empty index, so that this compilation can be saved
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):  # a full disk, a quota, or an index that could not be replaced
            self._cache.save_overload(*arguments)


def _compile(function: Function, **options: Any) -> Function:
    options.update(nogil=True, error_model="numpy")
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except (RuntimeError, OSError):  # no writable cache folder: compile on each run
        return numba.njit(**options)(function)
    if hasattr(compiled, "_cache"):  # not with NUMBA_DISABLE_JIT
        compiled._cache = _ForgivingCache(compiled._cache)
    return compiled


def kernel(function: Function) -> Function:
    """Compile with numba, cached on disk, releasing the GIL.

    The cache notices edits to a kernel's own file only, so kernels call none from another file.
    """
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """As `kernel`, but sums may be reordered."""
    return _compile(function, fastmath=_VECTOR_MATH)
