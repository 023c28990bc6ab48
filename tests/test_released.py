"""What users wrote or stored with the release keeps working."""

import inspect
import pkgutil
import re
import subprocess
import sys

import numpy as np
import pytest
import yaml
from checkout import ROOT, copy_checkout, snakemake
from snakemake.utils import update_config

import steadytrace
from plumbing import settings
from steadytrace.moved import MOVED

RELEASED = ROOT / "tests/released"
STORED = ("csv", "edf", "bdf", "hea", "npz")


def lines_of(name):
    return (RELEASED / name).read_text().splitlines()


@pytest.mark.parametrize("line", sorted({*lines_of("names.txt"), *lines_of("0.2.0/names.txt")}))
def test_a_name_resolves_and_takes_its_arguments_in_their_order(line):
    name, *arguments = re.findall(r"[\w.]+", line)
    found = pkgutil.resolve_name(name)
    today = inspect.signature(found).parameters if arguments else {}
    assert set(arguments) <= set(today)
    for position, (key, parameter) in enumerate(today.items()):
        if key not in arguments:
            is_starred = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
            assert is_starred or parameter.default is not parameter.empty, f"{key} needs a default"
        elif parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            assert arguments.index(key) == position


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_gives_the_very_module_however_it_is_imported(old):
    parent, _, name = old.rpartition(".")
    code = f"from {parent} import {name}; import {old}, {MOVED[old]} as new"
    subprocess.run([sys.executable, "-c", f"{code}; assert {name} is {old} is new"], check=True)


@pytest.mark.parametrize(
    "file",
    [file for suffix in STORED for file in sorted(RELEASED.rglob(f"output.{suffix}"))],
    ids=lambda file: str(file.relative_to(RELEASED)),
)
def test_a_stored_output_reads_as_it_was_written(file):
    with np.load(file.with_suffix(".npz")) as stored:
        expected_mv = stored["signals"]
    recording = steadytrace.read(file)
    assert np.isnan(expected_mv).any()
    np.testing.assert_allclose(recording.signals, expected_mv, rtol=0, atol=0.001)
    assert (list(recording.channels), list(recording.units)) == (["I", "II"], ["mV", "mV"])
    assert recording.fs == pytest.approx(360)


def test_the_tables_keep_their_columns_in_order(tmp_path):
    result = steadytrace.clean_recording(RELEASED / "0.2.0/output.edf", method="iir")
    result.write(tmp_path / "output.csv", beats=True, quality=True, spans=True)
    for name in ("output.csv", "output.beats.csv", "output.quality.csv", "output.spans.csv"):
        today = (tmp_path / name).read_text().splitlines()[0]
        assert f"{today},".startswith(f"{lines_of(f'0.2.0/{name}')[0]},")


@pytest.mark.parametrize("line", [*lines_of("flags.txt"), *lines_of("0.2.0/flags.txt")])
def test_a_command_has_its_flags(line):
    command, *flags = line.split()
    usage = subprocess.check_output([sys.executable, "-m", "steadytrace", command, "--help"])
    assert set(flags) <= set(re.findall(r"-[\w-]+", usage.decode()))


@pytest.mark.parametrize("name", ["config.yaml", "quick.yaml", "full.yaml"])
@pytest.mark.parametrize("default", [ROOT / "config", RELEASED], ids=["today's", "its own"])
def test_a_config_is_valid_over_either_default(default, name):
    config = yaml.safe_load((default / "config.yaml").read_text())
    update_config(config, yaml.safe_load((RELEASED / name).read_text()))
    settings.check_config(config)
    assert len(settings.choose_studies(config["studies"])) >= 9


def test_the_workflow_plans_a_run_from_its_configs_and_has_every_rule(tmp_path):
    folder = copy_checkout(tmp_path)
    configs = "--configfile", RELEASED / "config.yaml", RELEASED / "quick.yaml"
    planned = snakemake(folder, "--dry-run", *configs, "--config", "source=synthetic").stdout
    listed = snakemake(folder, "--list-rules", *configs, "--config", "source=physionet").stdout
    assert re.search(r"^report_page +1$", planned, re.M)
    assert set(lines_of("rules.txt")) <= set(re.findall(r"^\w+", planned + listed, re.M))
