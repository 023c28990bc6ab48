"""Follows docs/adding-a-method.md in a copy of the checkout, with the code from that page."""

import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from checkout import ROOT, copy_checkout, environment, snakemake

from steadytrace.metrics.beats import match_beats
from steadytrace.simulate.ecg import synthetic_ecg

PAGE = (ROOT / "docs" / "adding-a-method.md").read_text()
SMALLEST = """
source: synthetic
studies: [benchmark]
benchmark:
  leave_out: {%s}
  design:
    tune_on: [106]
    report_on: [100, 200]
    duration_s: 20
    truths: [highpassed]
    noises: [bw, em]
    snrs_db: [0]
"""
CONFIG = ("--configfile", "smallest.yaml")
LEADERBOARD = "results/synthetic/benchmark/leaderboard.csv"


def save_example(folder, suffix):
    pattern = rf"Save this as `(\S+\.{suffix})`.*?```python\n(.*?)```"
    path, code = re.search(pattern, PAGE, re.S).groups()
    (folder / path).write_text(code)
    return folder / path


def jobs(printed):
    """The rule, and the method if it has one, of every job that a run reports."""
    found = re.findall(r"^(?:local)?rule (\w+):\n((?: .*\n)+)", printed, re.M)
    return {(rule, "".join(re.findall(r"method=(\w+)", details))) for rule, details in found}


def own_jobs(printed):
    return {job for job in jobs(printed) if job[1] or job[0].startswith("clean_with")}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A checkout in which only iir has been benchmarked."""
    folder = copy_checkout(tmp_path_factory.mktemp("checkout"))
    present = [*folder.glob("src/steadytrace/methods/[!_]*.py"), *folder.glob("workflow/methods/*")]
    others = ", ".join(f"{path.stem}: too slow" for path in present if path.stem != "iir")
    (folder / "smallest.yaml").write_text(SMALLEST % others)
    snakemake(folder, LEADERBOARD, *CONFIG)
    return folder


def test_a_python_file_joins_the_library_the_contract_the_grid_and_the_report(folder):
    before = (folder / LEADERBOARD).read_text()
    example = save_example(folder, "py")
    assert len(example.read_text().splitlines()) <= 15

    printed = snakemake(folder, "results/synthetic/report.html", *CONFIG).stdout

    assert own_jobs(printed) == {("benchmark_tune", "savgol"), ("benchmark_evaluate", "savgol")}
    board = pd.read_csv(folder / LEADERBOARD)
    assert (board.query("method == 'savgol' and noise == 'bw'").snr_gain_db > 8).sum() == 2
    tuning = pd.read_csv(folder / "results/synthetic/benchmark/tuning.csv")
    assert tuning.query("method == 'savgol'").parameters.nunique() == 3
    assert "savgol" in (folder / "results/synthetic/report.html").read_text()
    assert scores_of("iir", (folder / LEADERBOARD).read_text()) == scores_of("iir", before)

    shutil.copytree(ROOT / "tests", folder / "tests")
    contract = [sys.executable, "-m", "pytest", "tests/methods/test_contract.py", "-k", "savgol"]
    done = subprocess.run(
        contract, cwd=folder, env=environment(folder), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-3000:]


def scores_of(method, leaderboard):
    """Its rows from the parameters on, since a newcomer may change its rank."""
    return [line.split(",", 7)[7] for line in leaderboard.splitlines() if line.startswith(method)]


@pytest.mark.skipif(not shutil.which("perl"), reason="Perl is not installed")
def test_a_rule_in_another_language_joins_the_leaderboard_and_reruns_when_edited(folder):
    example = save_example(folder, "smk")
    expected = {("clean_with_dc_blocker", ""), ("benchmark_score_external", "dc_blocker")}

    assert own_jobs(snakemake(folder, LEADERBOARD, *CONFIG).stdout) == expected

    board = pd.read_csv(folder / LEADERBOARD).query("noise == 'bw' and setting == 'default'")
    blocker, iir = (board.set_index("method").loc[name] for name in ("dc_blocker", "iir"))
    assert 2 < blocker.snr_gain_db < iir.snr_gain_db  # its phase shift bends the ECG
    assert blocker.failed == 0
    example.write_text(example.read_text().replace("* 0.5 /", "* 0.05 /"))
    assert own_jobs(snakemake(folder, "--dry-run", LEADERBOARD, *CONFIG).stdout) == expected


def test_the_pages_method_with_beats_and_marks():
    code = re.search(r"### Returning beats.*?```python\n(.*?)```", PAGE, re.S)[1]
    exec(code, page := {})
    ecg = synthetic_ecg(20, 250, np.random.default_rng(0))
    signal = ecg.main_lead_mv.copy()
    signal[2500:2750] += 0.8
    done = page["clean"](signal, 250)
    assert match_beats(ecg.beat_samples, done.beats, 250).errors <= 1
    assert [(span.start_s, span.end_s) for span in done.spans] == [(10, 11)]
