import os
import shutil
import subprocess
from pathlib import Path

import pytest
from browser import Browser
from hypothesis import settings

from steadytrace import methods

ROOT = Path(__file__).parents[1]
CHROMIUM_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-sync",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Start the long tests of the workflow first, so that the workers finish together."""
    items.sort(key=lambda item: item.path.parent.name != "workflow")


def _folder_from(variable, holding):
    folder = os.environ.get(variable, "")
    if not folder or not (ROOT / folder).is_dir():
        pytest.skip(f"set {variable} to a folder of {holding}")
    return (ROOT / folder).resolve()


@pytest.fixture(scope="session")
def mirror():
    return _folder_from("PHYSIONET_MIRROR", "PhysioNet's files")


@pytest.fixture(scope="session")
def recordings():
    return _folder_from("STEADYTRACE_RECORDINGS", "real device exports")


def _chromium_command(tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not installed")
    flags = [*CHROMIUM_FLAGS, f"--user-data-dir={tmp_path_factory.mktemp('chromium')}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium refuses to start as root without it
    return [program, *flags]


@pytest.fixture
def chromium(tmp_path_factory):
    """Opens a page in headless Chromium, with no network, and returns its rendered DOM."""

    def render(page):
        command = [*_chromium_command(tmp_path_factory), "--virtual-time-budget=5000", "--dump-dom"]
        command.append(Path(page).resolve().as_uri())
        done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=180)
        return done.stdout

    return render


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """A tab of headless Chromium, with no network, that a test can click and type in."""
    tab = Browser(_chromium_command(tmp_path_factory))
    yield tab
    tab.close()


@pytest.fixture
def spiky(tmp_path, monkeypatch):
    """An empty working folder, in which the method tests/stand_ins/spiky.py is found."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(methods, "__path__", [*methods.__path__, str(ROOT / "tests/stand_ins")])
