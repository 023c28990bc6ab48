"""Lets several cleanings of one signal share the steps that they have in common.

`beatwise`, `neural` and `auto` fit the same heart model, and its first pass does not depend on the
reference. The benchmark runs them all on each case, inside `with reusing():`. Outside such a block
nothing is kept, and every call is computed.
"""

import hashlib
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@dataclass
class _Store:
    """Each step's result with the CPU time that it took, and the time that reuse has spared."""

    results: dict[Hashable, tuple[Any, float]] = field(default_factory=dict)
    spared_s: float = 0.0


_STORE: ContextVar[_Store | None] = ContextVar("store", default=None)


@contextmanager
def reusing() -> Iterator[None]:
    """Keep the result of every reusable step until the block ends."""
    token = _STORE.set(_Store())
    try:
        yield
    finally:
        _STORE.reset(token)


def unshared_cpu_s() -> float:
    """Return the process's CPU time as it would be with no reuse, for timing within one block."""
    store = _STORE.get()
    return time.process_time() + (store.spared_s if store else 0.0)


def reusable(step: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Mark a function whose result depends on its arguments alone.

    Arrays are compared by their content, and all else must be hashable. Callers share the result,
    so none may write to it.
    """

    @wraps(step)
    def reuse(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        store = _STORE.get()
        if store is None:
            return step(*arguments, **named)
        started_s = time.process_time()
        key = (step, _key([arguments, [*named.items()]]))
        store.spared_s -= time.process_time() - started_s  # a user never pays for the key
        if key in store.results:
            store.spared_s += store.results[key][1]
        else:
            started_s = unshared_cpu_s()
            store.results[key] = step(*arguments, **named), unshared_cpu_s() - started_s
        return store.results[key][0]

    return reuse


def _key(value: Any) -> Hashable:
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, hashlib.sha256(value.ravel().data).digest()
    return tuple(map(_key, value)) if isinstance(value, list | tuple) else value
