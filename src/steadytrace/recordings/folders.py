"""Finds the recordings among files and folders, and gives each its place in a mirrored tree."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from steadytrace.io import bids, writing
from steadytrace.io.binary.wfdb_annotations import find_annotations
from steadytrace.io.binary.wfdb_header import find_header, read_header
from steadytrace.recordings.outputs import ENDINGS, stem_of
from steadytrace.review import corrections

LEDGER = ".steadytrace"  # the folder in the output that remembers what is done
SUMMARY = "summary.csv"
# `read` takes any file for text, and learns new formats, so this lists what is not a recording.
_NO_RECORDING = re.compile(
    r"[^.]*|(readme|licen[cs]e|sha\d+sums|md5sums)\..*|.*~"
    r"|(dataset_description|participants|.*_(physio|stim|events|scans|sessions|bold))\.json"
    r"|(participants|.*_(events|scans|sessions))\.tsv|.*\.nii(\.gz)?"
    r"|.*\.(png|jpe?g|gif|tiff?|svg|pdf|html?|md|rst|docx?|pptx?|rtf|tex|mp4|avi|mov"
    r"|py|pyc|ipynb|m|r|sh|ya?ml|toml|ini|db|zip|tar|bak|old\d*|xws|hea-)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Entry:
    """One recording of many."""

    file: Path
    name: Path  # from the folder that all inputs share
    output: Path  # from the output folder


def are_many(inputs: Sequence[Path], output: Path) -> bool:
    """Whether the `inputs` go into a folder. A shell's pattern may match just one file."""
    return len(inputs) > 1 or inputs[0].is_dir() or output.is_dir()


def find_entries(
    inputs: Sequence[Path], output: Path, suffix: str | None
) -> tuple[list[Entry], list[Path]]:
    """List the recordings, and name their outputs.

    Args:
        inputs: Files, which are taken as they are, and folders, which are searched.
        output: The folder for the results, which is not searched and may hold no input.
        suffix: That of every output. By default it is the input's if that can be written, or .csv.

    Returns:
        The recordings, and the files in the folders whose names say that they are none.
    """
    files: dict[Path, Path] = {}
    passed_over: list[Path] = []
    for given in inputs:
        found = [given]
        if given.is_dir():
            found = list(_files_in(given, output))
            found = sorted(set(found) - _parts_of_others(found))
            passed_over += filter(_is_no_recording, found)
            found = [file for file in found if not _is_no_recording(file)]
        for file in found:
            record = _header_of(file) or file
            files.setdefault(_absolute(record), record)
    if not files:
        raise ValueError(f"there is no recording in {', '.join(map(str, inputs))}")
    for file in files:
        places = (file.resolve(), file.parent.resolve())  # of a link's target, and of the link
        if any(place.is_relative_to(output.resolve()) for place in places):
            raise ValueError(
                f"the input {files[file]} lies in the output folder {output}, where it might be "
                "overwritten; choose a folder of its own"
            )
    root = os.path.commonpath([_absolute(own if own.is_dir() else own.parent) for own in inputs])
    names = [file.relative_to(root) for file in files]
    return list(map(Entry, files.values(), names, _outputs(names, suffix))), passed_over


def _absolute(path: Path) -> Path:
    """Without following links, so that the tree is mirrored as the user sees it."""
    return Path(os.path.normpath(path.absolute()))


def _files_in(folder: Path, output: Path) -> Iterator[Path]:
    """Hidden files, links to folders and the outputs of earlier runs are left out."""
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        if not path.is_dir():
            yield path
        elif not path.is_symlink() and path.resolve() != output.resolve():
            try:
                yield from [] if (path / LEDGER).exists() else _files_in(path, output)
            except OSError:  # reading it will fail too, which names it and stops nothing
                yield path


def _is_no_recording(file: Path) -> bool:
    return bool(_NO_RECORDING.fullmatch(file.name)) and not file.is_dir()


def _header_of(file: Path) -> Path | None:
    with suppress(OSError, ValueError):
        return find_header(file)
    return None


def _parts_of_others(files: list[Path]) -> set[Path]:
    """Signal files, annotations, segments and sidecars, which belong to another of the `files`."""
    parts: set[Path | None] = set()
    for file in files:
        if file.name.endswith((*ENDINGS.values(), corrections.ENDING)):
            parts.add(file)
        elif file.name.endswith(bids.SUFFIX):
            parts |= {bids.sidecar(file), bids.events_file(file)}
        elif file.suffix.lower() == ".hea":
            with suppress(OSError, ValueError):  # cleaning it will name the cause
                header = read_header(file)
                signal_files = {signal.file for signal in header.signals if signal.file}
                parts |= {*signal_files, *(segment for segment, _ in header.segments)}
                parts |= {*find_annotations(file, signal_files, 1, 1.0)[0]}
    return {file for file in files if file in parts}


def own_suffix(file: Path) -> str | None:
    """The file's suffix, if an output can have it too."""
    suffix = file.name.removeprefix(stem_of(file)).lower()
    with suppress(ValueError):
        writing.output_files(f"out{suffix}")
        return suffix
    return None


def _outputs(names: list[Path], suffix: str | None) -> list[Path]:
    """a.csv and a.edf would share their sidecars, so they become a_csv and a_edf."""

    def place(path: Path) -> str:
        return str(path.with_name(stem_of(path))).casefold()  # some file systems ignore case

    wanted = Counter(map(place, [*names, Path(SUMMARY)]))
    taken, found = set(wanted), []
    for name in names:
        own = suffix or own_suffix(name) or ".csv"
        own = ".csv" if own == ".dat" and not suffix else own  # text, as it has no header
        output = name.with_name(f"{stem_of(name)}{own}")
        if wanted[place(name)] > 1:
            output = name.with_name(f"{name.name.replace('.', '_')}{own}")
            while place(output) in taken:
                output = output.with_name(f"{stem_of(output)}_{own}")
            taken.add(place(output))
        found.append(output)
    return found
