import importlib
import sys
import textwrap

import pytest

from steadytrace import methods, registry


@pytest.fixture
def add_method(tmp_path, monkeypatch):
    """Makes a method's file appear in steadytrace/methods/ for one test."""
    monkeypatch.setattr(methods, "__path__", [*methods.__path__, str(tmp_path)])

    def add(name, source):
        (tmp_path / f"{name}.py").write_text(textwrap.dedent(source))
        importlib.invalidate_caches()

    yield add
    registry._load.cache_clear()
    for path in tmp_path.glob("*.py"):
        sys.modules.pop(f"{methods.__name__}.{path.stem}", None)
