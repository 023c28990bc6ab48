"""What `make` prints, from a small workflow with the project's logger plug-in."""

import io
import os
import pty
import subprocess

import pytest
from checkout import ROOT, command, environment, snakemake
from snakemake_logger_plugin_progress.bars import Progress

PLUG_IN = {"PYTHONPATH": ROOT / "workflow"}
QUIET = "--logger", "progress", "--quiet", "rules"
SNAKEFILE = """
rule all:
    input: expand("out/{n}.txt", n=range(29))
rule download:
    output: touch("out/data")
    log: "download.log"
    shell: "for n in $(seq 300); do echo mitdb: $n/300 $n.dat; done > {log}"
rule work:
    input: "out/data"
    output: touch("out/{n}.txt")
rule broken:
    output: "out/broken_{how}"
    log: "broken_{how}.log"
    script: "broken.py"
"""
BROKEN = """
import os, sys
os.dup2(os.open(snakemake.log[0], os.O_CREAT | os.O_WRONLY), 2)
if snakemake.wildcards.how == "raises":
    raise ValueError("the cutoff is above Nyquist")
if snakemake.wildcards.how == "killed":
    os.kill(os.getpid(), 9)
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    (tmp_path / "broken.py").write_text(BROKEN)
    return tmp_path


def test_without_a_terminal_it_prints_a_line_for_each_tenth(folder):
    lines = snakemake(folder, *QUIET, **PLUG_IN).stdout.splitlines()
    assert lines[0] == "Downloads: 1 of 1 (300 files fetched)"
    assert lines[1:] == [f"Jobs: {done} of 30" for done in range(3, 31, 3)]


def test_a_dry_run_prints_its_plan(folder):
    assert "Job stats:" in snakemake(folder, "--dry-run", *QUIET, **PLUG_IN).stdout


def test_on_a_terminal_it_draws_two_bars(folder):
    screen, terminal = pty.openpty()
    subprocess.run(["stty", "cols", "100", "rows", "30"], stdin=terminal, check=True)
    arguments = command(*QUIET, "--", "out/1.txt")
    variables = environment(folder, **PLUG_IN)
    subprocess.run(arguments, cwd=folder, env=variables, stderr=terminal, check=True)
    printed = os.read(screen, 100_000).decode()
    os.close(screen), os.close(terminal)
    assert "Downloads 100% |" in printed and "Jobs      100% |" in printed
    assert "Jobs:" not in printed


def test_a_failure_shows_the_rule_the_cause_and_the_log(folder):
    targets = [f"out/broken_{how}" for how in ("raises", "killed", "forgets")]
    options = "--keep-going", "--latency-wait", 0, *QUIET
    done = snakemake(folder, *options, "--", *targets, check=False, **PLUG_IN)
    assert done.returncode != 0
    assert (
        "Error in rule broken (how=raises)\n"
        "  Cause: ValueError: the cutoff is above Nyquist\n"
        "  Log: broken_raises.log\n"
        "    Traceback"
    ) in done.stdout
    assert "(how=killed)\n  Cause: it was killed" in done.stdout
    assert "MissingOutputException" in done.stdout
    assert "CalledProcessError" not in done.stdout


@pytest.mark.parametrize("total", [1, 7, 10, 11, 5000])
def test_no_count_takes_more_than_ten_lines_and_each_reaches_its_end(total):
    progress = Progress("Jobs", total, stream := io.StringIO())
    for _ in range(total):
        progress.advance()
    lines = stream.getvalue().splitlines()
    assert (len(lines), lines[-1]) == (min(total, 10), f"Jobs: {total} of {total}")
