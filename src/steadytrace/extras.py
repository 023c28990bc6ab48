"""Packages that a plain install leaves out, because only the studies or training need them."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def from_extra(extra: str) -> Iterator[None]:
    """Wrap an import, so that its ImportError names the extra that brings the package."""
    try:
        yield
    except ImportError as error:
        raise ImportError(
            f"{error}; install the extra steadytrace[{extra}] "
            f"(in its folder: pip install '.[{extra}]')",
            name=error.name,
        ) from error
