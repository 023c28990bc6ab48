import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from steadytrace import list_methods
from steadytrace.cli import compare
from steadytrace.cli.parser import build_parser
from steadytrace.io import reading
from steadytrace.io.writing import write
from steadytrace.simulate.walk import FS, synthetic_walk


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "steadytrace", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "examples:" in done.stdout
    assert "steadytrace.cli.parser" in done.stderr
    assert "numpy" not in done.stderr


@pytest.mark.parametrize("command", ["info", "clean", "compare", "methods", "example"])
def test_the_examples_in_help_parse(run, command):
    examples = run(command, "--help").out.split("examples:\n")[1].splitlines()
    assert {build_parser().parse_args(shlex.split(x)[1:]).command for x in examples} == {command}


@pytest.mark.parametrize("command", ["info", "clean", "compare"])
def test_help_names_every_format_that_is_read(run, monkeypatch, command):
    monkeypatch.setattr(reading, "FORMATS", (*reading.FORMATS, "Cuneiform"))
    said = " ".join(run(command, "--help").out.split())
    assert [name for name in reading.FORMATS if name not in said] == []


def test_methods_lists_each_and_explains_one(run):
    assert re.findall(r"^(\w+)  ", run("methods").out, re.M) == list_methods()
    assert "cutoff_hz: A higher cut-off removes more" in run("methods", "iir").out
    assert "valid: auto" in run("methods", "best", ok=False).err


def test_example_never_overwrites(run):
    Path("walk.dat").write_text("mine")
    assert "exists already" in run("example", "walk.hea", ok=False).err
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]


def test_info_finds_gaps_clipping_and_hum(run):
    faulty = np.minimum(synthetic_walk().noisy_mv, 1.0)
    faulty[100:110] = faulty[500] = np.nan
    sound = synthetic_walk(hum_mv=0).noisy_mv
    write("in.csv", np.column_stack([faulty, sound]), FS, ["bad", "good"], ["mV", "mV"])
    out = run("info", "in.csv").out
    assert "10,800 samples (30 s) at 360 Hz, from the time column" in out
    clipped = np.sum(faulty == 1)
    assert re.search(rf"1 \* +bad +mV .* 2 \(11 samples\) +{clipped} samples .* 50 Hz", out)
    assert re.search(r"2 \* +good +mV .* none +none +none found", out)


def test_without_a_rate_info_lists_channels_and_clean_refuses(run, table):
    table.drop(columns="time").to_csv("in.csv", index=False)
    done = run("info", "in.csv")
    assert "unknown" in done.out
    assert "sensor" in done.out
    assert "--fs" in done.err
    assert "--fs" in run("clean", "in.csv", "-o", "out.csv", ok=False).err
    assert "at 360 Hz" in run("clean", "in.csv", "-o", "o.csv", "--fs=360", "--method=iir").out


def test_compare_runs_what_applies(run, table, monkeypatch):
    monkeypatch.setattr(compare, "list_methods", lambda: ["iir", "rls"])
    done = run("compare", "in.csv", "--start", "2", "--duration", "5")
    assert "from 2 to 7 s" in done.out
    assert "need --reference: rls" in done.out
    assert re.findall("<h3>(.*?)</h3>", Path("in.compare.html").read_text())[1:] == ["iir"]
    done = run("compare", "in.csv", "--reference", "sensor")
    assert re.findall(r"(\w+) +removed", done.out) == ["iir", "rls"]


def test_the_page_is_offline_shows_failures_and_keeps_names_as_text(run, chromium):
    name = "<script>document.body.remove()</script>"
    write("in.npz", synthetic_walk(5).noisy_mv, FS, [name], ["<b>"])
    run("compare", "in.npz", "-o", "page.html", "--method=iir", "--method=mains", "--mains=1")
    page = chromium("page.html")
    assert "<h2>&lt;script&gt;document.body.remove()&lt;/script&gt;</h2>" in page
    assert "<b>" not in page
    assert re.search(r'class="failed"><h3>mains</h3>.*failed: mains_hz must be', page)
    assert re.findall(r'(?:src|href)="(.{15})', page) == ["data:image/png;"] * 2


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o in.csv", "must end in one of .html"),
        ("-o link.html", "would overwrite the input"),
        ("--start 11", "--start must lie from 0 to"),
        ("--method rls", "needs --reference"),
    ],
)
def test_compare_refuses(run, table, flags, message):
    Path("link.html").symlink_to("in.csv")
    assert message in run("compare", "in.csv", *flags.split(), ok=False).err
