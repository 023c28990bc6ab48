"""Packages that only the studies need, and that `pip install steadytrace` leaves out."""

from importlib import import_module
from typing import Any


def from_workflow_extra(package: str) -> Any:
    """Import a package of the `workflow` extra, or raise an ImportError that says how to get it.

    Call this inside the function that uses the package, so that its module imports without it.
    """
    try:
        return import_module(package)
    except ImportError as error:
        raise ImportError(
            f"this needs {package}, which comes with the workflow extra: "
            "pip install 'steadytrace[workflow]'"
        ) from error
