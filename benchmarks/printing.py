"""Prints Markdown tables a row at a time, so that a long run shows its progress."""

import os
import platform
from importlib.metadata import version


def print_machine(*peers: str) -> None:
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba", *peers))
    system = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{system}; Python {platform.python_version()}, {versions}.")


def print_head(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|---" * len(titles) + "|")


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"
