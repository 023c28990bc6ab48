"""Keeps the old path of a released module working after the module has moved."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "steadytrace.simulate.plethysmograph": "steadytrace.studies.rosell1995.model",
    "steadytrace.simulate.shielding": "steadytrace.studies.jiang2018.model",
}


class OldPaths:
    """An importer for `sys.meta_path` that answers an old path with the module at the new one."""

    def find_spec(self: Any, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        """Leave it to Python to make the empty module that `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
