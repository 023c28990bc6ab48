import functools

import pytest
import yaml
from checkout import ROOT
from snakemake.utils import update_config

from plumbing import imports, settings, sources


def merged(name):
    config = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    update_config(config, yaml.safe_load((ROOT / "config" / name).read_text()))
    return config


@pytest.mark.parametrize("name", ["config.yaml", "quick.yaml", "full.yaml"])
def test_the_shipped_configs_are_valid_and_a_stray_key_in_any_section_is_not(name):
    config = merged(name)
    settings.check_config(config)
    for study in settings.choose_studies(config["studies"]):
        with pytest.raises(ValueError, match=f"{study}: unknown key 'stray'"):
            settings.check_config(config | {study: config[study] | {"stray": 1}})


@pytest.fixture
def no_server(monkeypatch):
    monkeypatch.setattr(
        "os.environ", {"PHYSIONET_MIRROR": "http://127.0.0.1:1", "no_proxy": "127.0.0.1"}
    )


@pytest.mark.parametrize(
    ("setting", "cached", "source"),
    [
        ("auto", False, "synthetic"),
        ("auto", True, "physionet"),
        ("physionet", False, "physionet"),
        ("synthetic", True, "synthetic"),
    ],
)
def test_the_source_when_no_server_answers(no_server, tmp_path, setting, cached, source):
    if cached:
        (tmp_path / "mitdb/1.0.0").mkdir(parents=True)
        (tmp_path / "mitdb/1.0.0/106.dat").touch()
    assert settings.choose_source(setting, str(tmp_path)) == source


@pytest.mark.parametrize(
    ("code", "found"),
    [
        ("from . import a, b as c", [("top.part", "a"), ("top.part", "b")]),
        ("def f():\n    from ..other.leaf import a", [("top.other.leaf", "a")]),
        ("import a, b.c; from d import \\\n e", [("a", ""), ("b.c", ""), ("d", "e")]),
        ("if TYPE_CHECKING:\n    import a\nelse:\n    import b", [("b", "")]),
        ("'''\nimport a\n'''", []),
        ("from ... import a", []),
        ("import (", []),
    ],
)
def test_imports_are_found_however_they_are_written(code, found):
    assert imports.imports_in(code, "top.part") == found


def test_a_relative_import_leads_to_its_file_and_an_edit_gets_past_the_cache(tmp_path, monkeypatch):
    monkeypatch.setitem(sources._HOMES, "mine", tmp_path)
    monkeypatch.setattr(imports, "CACHE", tmp_path / "imports.json")
    monkeypatch.setattr(imports, "_stored", functools.cache(imports._stored.__wrapped__))
    (tmp_path / "mine").mkdir()
    main, first, second = (tmp_path / "mine" / f"{name}.py" for name in ("main", "aa", "bb"))
    first.touch(), second.touch()

    def in_a_new_run():
        imports.save()
        imports._stored.cache_clear(), sources.imported_by.cache_clear()
        return sources.imported_by(main)

    main.write_text("from .aa import x")
    assert in_a_new_run() == (first,)
    main.write_text("from .bb import x")
    assert in_a_new_run() == (second,)
    monkeypatch.delattr(imports, "imports_in")
    assert in_a_new_run() == (second,)


def test_an_unknown_study_is_named():
    with pytest.raises(ValueError, match=r"unknown study 'benchmarks' \(did you mean 'benchmark'"):
        settings.choose_studies(["benchmarks"])


@pytest.mark.parametrize(
    ("code", "used", "unused"),
    [
        ("import steadytrace\nsteadytrace.read(path)", "io/reading.py", "cleaning.py"),
        ("import steadytrace as st\nst.write(path)", "io/writing.py", "cleaning.py"),
        ("import steadytrace.seeds\nsteadytrace.clean(x)", "cleaning.py", "io/reading.py"),
        ("from steadytrace import clean as tidy", "cleaning.py", "io/reading.py"),
        ("from steadytrace.simulate import shielding", "simulate/circuit.py", "cleaning.py"),
        ("from plumbing.study import inputs_of", "studies/handover.py", "figures/style.py"),
        ("from steadytrace.reporting import page", "reporting/page/page.html.j2", "py.typed"),
    ],
)
def test_the_scan_follows_lazy_exports_old_paths_and_package_data(tmp_path, code, used, unused):
    (tmp_path / "script.py").write_text(code)
    found = sources.dependencies([tmp_path / "script.py"])
    assert ROOT / "src/steadytrace" / used in found
    assert ROOT / "src/steadytrace" / unused not in found


def test_the_recordings_notebook_depends_on_the_readers():
    found = sources.dependencies(sources.used_by_notebook(ROOT / "notebooks/recordings.ipynb"))
    for file in ("reading.py", "binary/edf.py", "text/reader.py"):
        assert ROOT / "src/steadytrace/io" / file in found
