"""The command line. Each command is a module with `run(arguments)`, imported only when it runs."""

from steadytrace.cli.entry import main

__all__ = ["main"]
