import runpy

import numba
import pytest

SOURCE = "from steadytrace.dsp.jit import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """The same kernel each time, as a new process would load it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "kernels.py").write_text(SOURCE)
    return lambda: runpy.run_path(str(tmp_path / "kernels.py"), run_name="runpy")["double"]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("content", [b"", b"not a pickle"])
def test_a_damaged_cache_is_compiled_around_and_mended(fresh_kernel, tmp_path, suffix, content):
    fresh_kernel()(1)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(content)
    assert fresh_kernel()(21) == 42
    again = fresh_kernel()
    assert again(21) == 42
    assert again.stats.cache_hits


def test_a_cache_that_cannot_be_written_is_done_without(fresh_kernel, monkeypatch):
    def refuse(*arguments):
        raise OSError(27, "File too large")

    monkeypatch.setattr(numba.core.caching.IndexDataCacheFile, "save", refuse)
    assert fresh_kernel()(21) == 42
