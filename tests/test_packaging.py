import os
import subprocess
import sys
import tomllib
import zipfile

import yaml
from checkout import ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
USE_THE_WHEEL = """
import sys
import steadytrace
from steadytrace.cli import main

assert steadytrace.__file__.startswith(sys.argv[1]), steadytrace.__file__
assert not main(["example", "walk.csv"])
assert not main(["clean", "walk.csv", "-o", "clean.edf", "--method", "iir"])
assert not main(["compare", "--help"])
"""


def test_the_conda_environment_lists_what_pyproject_does():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    expected = [*PROJECT["dependencies"], *EXTRAS["workflow"]]
    expected += [f"python{PROJECT['requires-python']}", "pip", "--editable ."]
    assert sorted(conda + pip["pip"]) == sorted(expected)


def test_every_requirement_is_pinned_to_a_version_that_it_allows():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pairs = (line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pairs}
    for text in [*PROJECT["dependencies"], *EXTRAS["workflow"], *EXTRAS["dev"]]:
        requirement = Requirement(text)
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_wheel_works_elsewhere_without_the_workflows_packages(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    for absent in ("snakemake", "nbconvert", "IPython", "neurokit2", "sleepecg", "jinja2"):
        (site / f"{absent}.py").write_text("raise ImportError('not a dependency of the library')")
    script = [sys.executable, "-c", USE_THE_WHEEL, site]
    subprocess.run(script, check=True, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)})
    assert (tmp_path / "clean.edf").stat().st_size > 1000
