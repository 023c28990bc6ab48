"""Runs a command, and turns a user's mistake into one line and an exit status."""

import atexit
import gc
import os
import signal
import sys
import threading
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from steadytrace.cli import console
from steadytrace.cli.parser import build_parser
from steadytrace.recordings.failures import explain

FAILED = 1
INTERRUPTED = 130
PIPE_CLOSED = 141
# At Python's usual 700, a fifth of a short run goes on searching SciPy and numba as they load.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(argv: Sequence[str] | None = None) -> int:
    parser = build_parser()
    arguments = parser.parse_args(argv)
    if arguments.command is None:
        parser.print_help()
        return 0
    if argv is not None:  # called from another program, whose process this is
        return _run(arguments)
    # The matrices are small, so BLAS's own threads only spin on the cores that channels need.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = _run(arguments)
    atexit.register(_exit_promptly, status)
    return status


def _run(arguments: Namespace) -> int:
    try:
        with _termination_as_interrupt(), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: console.notice(str(message))
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            import_module(f"steadytrace.cli.{arguments.command}").run(arguments)
    except BrokenPipeError:  # as in `steadytrace methods | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except (ValueError, OSError, MemoryError) as error:
        console.error(explain(error))
        return FAILED
    except KeyboardInterrupt:
        console.error("interrupted")
        return INTERRUPTED
    return 0


def _exit_promptly(status: int) -> None:
    # Python's shutdown would abort the process if it met a worker inside SciPy's C++ code.
    if status and threading.active_count() > 1:
        os._exit(status)
    gc.freeze()  # spares a last collection over all of SciPy and numba


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """So that `kill` and a closed terminal, like Ctrl-C, remove the partial files."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    numbers = [signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
        numbers.append(signal.SIGHUP)
    previous = {number: signal.signal(number, signal.default_int_handler) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
