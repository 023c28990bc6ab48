"""Write files whole or not at all."""

import errno
import os
import secrets
import stat
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A temporary path with the same suffix, which replaces `path` if the block succeeds."""
    target = Path(path)
    with _partial(target) as partial:
        yield partial
        _secure(partial, target)
        partial.replace(target)


@contextmanager
def atomic_files(
    targets: Sequence[Path], moved: dict[Path, Path] | None = None
) -> Iterator[dict[Path, BinaryIO]]:
    """An open file for each of `targets`. They replace all the targets, or none.

    The first target is the one by which the others are found, so it is absent while they change.
    `moved` maps other files to the new names that they get in the same step.
    """
    with ExitStack() as cleanup:
        partials = {target: cleanup.enter_context(_partial(target)) for target in targets}
        with ExitStack() as closing:
            files: dict[Path, BinaryIO] = {
                t: closing.enter_context(own.open("wb")) for t, own in partials.items()
            }
            yield files
            sizes_bytes = {target: file.tell() for target, file in files.items()}
        for target, partial in partials.items():
            _secure(partial, target)
            if partial.stat().st_size != sizes_bytes[target]:  # C code can hide a failed write
                raise OSError(errno.EIO, "The file came out incomplete")
        # One file replaces its old self in one step, but several need a way back.
        old = {t: _hidden(t) for t in targets if t.exists() and len(targets) > 1}
        arriving = [(partial, target) for target, partial in reversed(partials.items())]
        _rename_all([*old.items(), *(moved or {}).items(), *arriving])
        for file in old.values():
            file.unlink()


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with atomic_path(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def retired_name(path: Path) -> Path:
    """A free name, such as `out.atr.old`, under which no program takes `path` for a sidecar."""
    names = (path.with_name(f"{path.name}.old{number or ''}") for number in count())
    return next(name for name in names if not os.path.lexists(name))


def _hidden(target: Path) -> Path:
    return target.with_name(f".partial-{secrets.token_hex(4)}{target.suffix}")


@contextmanager
def _partial(target: Path) -> Iterator[Path]:
    partial = _hidden(target)
    try:
        if target.is_file():  # a private file is private from its first byte
            partial.touch(stat.S_IMODE(target.stat().st_mode) | stat.S_IRUSR | stat.S_IWUSR)
        yield partial
    finally:
        partial.unlink(missing_ok=True)


def _secure(partial: Path, target: Path) -> None:
    """Wait for the disk, which may only now say that it is full, and keep the old permissions."""
    with partial.open("rb+") as file:
        os.fsync(file.fileno())
    with suppress(OSError):  # there is no old file, or the disk knows no permissions
        partial.chmod(stat.S_IMODE(target.stat().st_mode))


def _rename_all(renames: list[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, destination in renames:
            source.replace(destination)
            done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            destination.replace(source)
        raise
