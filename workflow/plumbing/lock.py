"""Keeps two runs out of one results folder, and leaves nothing to unlock after a kill."""

import fcntl
import os
from pathlib import Path


def hold(folder: str) -> None:
    """Take the folder until this process ends."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    descriptor = os.open(Path(folder) / ".lock", os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise SystemExit(
            f"Another run is writing to {folder}. Wait for it, or use --config results_dir=..."
        ) from None
    except OSError:
        pass  # some cluster file systems have no locks
