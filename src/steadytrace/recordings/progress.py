"""How slow work lets its caller show progress. The package itself prints nothing."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

# It is given a stage, such as "cleaning", and a function that says how far that has come.
Progress = Callable[[str, Callable[[], str]], AbstractContextManager[object]]


def silent(stage: str, state: Callable[[], str]) -> AbstractContextManager[object]:
    """The `Progress` that shows nothing."""
    return nullcontext()
