"""Keeps linear algebra on one thread while a heart is cleaned.

The matrices are small, and NumPy and SciPy each bring a pool of threads that waits by spinning.
Taking turns, the two pools make cleaning several times slower than one thread is.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

import scipy.linalg  # noqa: F401 (a library must be loaded before it can be controlled)
from threadpoolctl import ThreadpoolController

_LOCK = threading.Lock()
_USERS: set[object] = set()
_LIMIT = ExitStack()


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """Limit the pools, and put the caller's settings back when the last thread has left."""
    user = object()
    with _LOCK:
        if not _USERS:
            _LIMIT.enter_context(_controller().limit(limits=1, user_api="blas"))
        _USERS.add(user)
    try:
        yield
    finally:
        with _LOCK:
            _USERS.remove(user)
            if not _USERS:
                _LIMIT.close()
