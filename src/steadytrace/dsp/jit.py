"""The one decorator for compiled loops."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Lets sums vectorise, yet keeps NaN and infinity meaningful, so that divergence stays visible.
_VECTOR_MATH = {"reassoc", "contract", "nsz", "arcp"}


def _compile(function: Function, **options: Any) -> Function:
    options.update(nogil=True, error_model="numpy")
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # a read-only install and no writable cache folder: compile on each run
        return numba.njit(**options)(function)


def kernel(function: Function) -> Function:
    """Compile with numba, cached on disk, releasing the GIL.

    The cache notices edits to a kernel's own file only, so kernels call none from another file.
    """
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """As `kernel`, but sums may be reordered."""
    return _compile(function, fastmath=_VECTOR_MATH)
