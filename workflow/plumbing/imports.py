"""What a file imports, read from its syntax tree.

Parsing the whole package would add a second to every start of the workflow, so the answers are
kept on disk, each with a hash of the text that it came from.
"""

import ast
import atexit
import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

from steadytrace.io.atomic import write_text

Import = tuple[str, str]  # a module, and the name that is taken from it or ""

CACHE = Path(__file__).parent / "__pycache__" / "imports.json"
_PARSER = Path(__file__).read_bytes()  # a change here makes every stored answer stale
_ONLY_FOR_TYPES = ("TYPE_CHECKING", "typing.TYPE_CHECKING")


def imports_in(code: str | bytes, package: str = "") -> list[Import]:
    """Return every import that can run. Relative ones start from `package`."""
    try:
        nodes = list(_running(ast.parse(code)))
    except (SyntaxError, ValueError):
        return []  # the job that runs this code will say what is wrong with it
    found, bound = set(), {}
    for node in nodes:
        if isinstance(node, ast.Import):
            for alias in node.names:
                found.add((alias.name, ""))
                top = alias.name.partition(".")[0]
                bound[alias.asname or top] = alias.name if alias.asname else top
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):  # it leads out of the package, and fails when it runs
                module = resolve_name("." * node.level + (node.module or ""), package)
                found |= {(module, alias.name) for alias in node.names}
    # A package may load a name only when it is used, as in `steadytrace.clean`.
    for node in nodes:
        if isinstance(node, ast.Attribute) and (used := bound.get(getattr(node.value, "id", ""))):
            found.add((used, node.attr))
    return sorted(found)


def imports_of(file: Path, package: str) -> list[Import]:
    """Return `imports_in` the file, from the cache if the file has not changed."""
    code, stored, key = file.read_bytes(), _stored(), f"{package}/{file.name}"
    digest = hashlib.sha256(_PARSER + code).hexdigest()
    if stored.get(key, {}).get("sha256") != digest:
        stored[key] = {"sha256": digest, "imports": imports_in(code, package)}
        atexit.unregister(save)
        atexit.register(save)
    return [(module, name) for module, name in stored[key]["imports"]]


def save() -> None:
    """Write the cache. A checkout that cannot be written to only starts more slowly."""
    with suppress(OSError):
        CACHE.parent.mkdir(exist_ok=True)
        write_text(CACHE, json.dumps(_stored()))


@cache
def _stored() -> dict[str, Any]:
    with suppress(OSError, ValueError):
        return dict(json.loads(CACHE.read_bytes()))
    return {}


def _running(tree: ast.AST) -> Iterator[ast.AST]:
    """Every node but those under `if TYPE_CHECKING`, which cannot change a result."""
    waiting = [tree]
    while waiting:
        yield (node := waiting.pop())
        if isinstance(node, ast.If) and ast.unparse(node.test) in _ONLY_FOR_TYPES:
            waiting += node.orelse
        else:
            waiting += ast.iter_child_nodes(node)
