"""The source files that a script depends on.

Snakemake does not rerun a job when a module that its script imports changes, so rules list
those modules as inputs.
"""

import json
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from plumbing.imports import Import, imports_in, imports_of
from steadytrace import _HOMES as LAZY_EXPORTS
from steadytrace.moved import MOVED
from steadytrace.registry import list_methods

ROOT = Path(__file__).parents[2]
_HOMES = {"steadytrace": ROOT / "src", "plumbing": ROOT / "workflow"}
_PACKAGE = ROOT / "src" / "steadytrace"


def dependencies(files: Iterable[Path]) -> list[Path]:
    """The files, and every file of this project that they import, directly or not.

    Data that lie beside a module of the package, such as a template or weights, count with it.
    """
    found: set[Path] = set()
    waiting = list(files)
    while waiting:
        file = waiting.pop()
        if file not in found:
            found.add(file)
            waiting += imported_by(file)
    folders = {file.parent for file in found if file.is_relative_to(_PACKAGE)}
    return sorted(found.union(*map(_data_in, folders)))


def method_file(name: str) -> Path:
    """`clean` finds methods by name, so no import leads to them."""
    return _PACKAGE / "methods" / f"{name}.py"


def used_by_notebook(notebook: Path) -> list[Path]:
    """The files that its code imports, and the methods whose names stand in it in quotes."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    text = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    methods = set(re.findall(r'"(\w+)"', text)).intersection(list_methods())
    python = re.sub(r"^([ \t]*)[%!]\w.*", r"\1pass", text, flags=re.M)  # less IPython's commands
    return [*_files_of(imports_in(python)), *map(method_file, sorted(methods))]


@cache
def imported_by(file: Path) -> tuple[Path, ...]:
    """The files of this project that a file imports itself."""
    home = next((home for home in (*_HOMES.values(), ROOT) if file.is_relative_to(home)), None)
    if home is None:
        return tuple(_files_of(imports_in(file.read_bytes())))
    return tuple(_files_of(imports_of(file, ".".join(file.parent.relative_to(home).parts))))


@cache
def _data_in(folder: Path) -> list[Path]:
    files = (file for file in folder.glob("[!.#]*[!~]") if file.is_file())  # no editor's copies
    return [file for file in files if file.suffix not in (".py", ".pyc", ".typed")]


def _files_of(imports: Iterable[Import]) -> Iterator[Path]:
    for module, name in imports:
        files = [(name and _file_of(f"{module}.{name}")) or _file_of(module)]
        if module == "steadytrace" and name in LAZY_EXPORTS:
            files.append(_file_of(f"{module}.{LAZY_EXPORTS[name]}"))
        yield from (file for file in files if file)


@cache
def _file_of(module: str) -> Path | None:
    parts = MOVED.get(module, module).split(".")
    if parts[0] not in _HOMES:
        return None
    base = _HOMES[parts[0]].joinpath(*parts)
    # Compared by listed name, as a file system may ignore case: Cleaned is not cleaned.py.
    names = {path.name for path in base.parent.iterdir()} if base.parent.is_dir() else set()
    if f"{base.name}.py" in names:
        return base.with_suffix(".py")
    return base / "__init__.py" if base.name in names and (base / "__init__.py").is_file() else None
