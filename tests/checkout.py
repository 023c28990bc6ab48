"""A copy of the checkout in which tests may edit files and run the workflow."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
PARTS = ["Snakefile", "environment.yml", "pyproject.toml", "README.md", ".gitignore"]
FOLDERS = ["config", "notebooks", "profiles", "scripts", "src", "workflow"]


def copy_checkout(folder):
    """Copies keep their times, so numba's cached kernels stay valid."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in PARTS:
        shutil.copy2(ROOT / name, folder / name)
    for name in FOLDERS:
        shutil.copytree(ROOT / name, folder / name)
    return folder


def environment(folder, **variables):
    """The copy's code comes first. Without a mirror, the server is a closed port on loopback."""
    inherited = {
        key: value
        for key, value in os.environ.items()
        if key not in ("STEADYTRACE_DECIDED_SOURCE", "SNAKEMAKE_PROFILE")
    }
    own = {
        "PHYSIONET_MIRROR": "http://127.0.0.1:1",
        "no_proxy": "127.0.0.1",
        "PYTHONPATH": str(folder / "src"),
    }
    return inherited | own | {key: str(value) for key, value in variables.items()}


def command(*arguments):
    return [sys.executable, "-m", "snakemake", "--cores", "1", *map(str, arguments)]


def snakemake(folder, *arguments, check=True, **variables):
    """Run the workflow in the copy; `stdout` of the result holds both streams."""
    done = subprocess.run(
        command(*arguments),
        cwd=folder,
        env=environment(folder, **variables),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert not check or done.returncode == 0, done.stdout[-6000:]
    return done
