"""Every example in the README, the manual and the docstrings is run, or is checked for a reason."""

import doctest
import importlib
import re
import shlex
import subprocess
import sys
import tomllib
from functools import cache
from pathlib import Path

import pytest
import yaml
from checkout import ROOT, snakemake
from examples import PAGES, Block, blocks_of
from snakemake.cli import get_argument_parser, parse_config
from snakemake.utils import update_config

import steadytrace.methods
from plumbing import settings
from steadytrace.cli import main
from steadytrace.recordings import sample_sheet

BLOCKS = [block for page in PAGES for block in blocks_of(page)]
EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
INSTALLS, BUILDS = "it installs packages", "it builds for minutes"
# Why a program is not run. Any other is, unless the page gives a reason of its own.
NOT_RUN = {
    **dict.fromkeys(["pip", "conda", "source", "python3"], INSTALLS),
    **dict.fromkeys(["make", "snakemake", "mkdocs"], BUILDS),
    "python": "it measures speed for minutes",
    "pytest": "it would start the tests from a test",
    "cp": "it replaces the shipped weights with newly trained ones",
}
# Pages that have the reader save files in the checkout, and the tests that do so and build them.
BUILT_BY = {
    "adding-a-method.md": "tests/workflow/test_benchmark_adding.py",
    "adding-a-paper.md": "tests/workflow/test_adding_a_paper.py",
}


def reason_not_to_run(block, words):
    return block.excuse or NOT_RUN.get(words[0])


def run_page(page, capsys):
    namespace, printed = {"__name__": "__main__"}, ""
    for block in blocks_of(page):
        assert block.language in ("sh", "python", "yaml", "csv", "text"), block.place
        if block.language == "text" and not block.above.strip():
            assert without_decimals(block.text) in without_decimals(printed), block.place
        elif block.saved_as:
            assert (ROOT / BUILT_BY[block.page.name]).exists()
            Path(block.saved_as).parent.mkdir(parents=True, exist_ok=True)
            Path(block.saved_as).write_text(block.text)
            importlib.invalidate_caches()
        elif block.language == "python":
            code = compile("\n" * block.line + block.text, block.page, "exec")
            if not block.excuse:
                exec(code, namespace)
        for words in block.commands:
            if reason_not_to_run(block, words):
                continue
            if words[0] == "steadytrace":
                assert main(words[1:]) == 0, f"{block.place}: {capsys.readouterr().err}"
            else:
                subprocess.run(words, check=True)
        printed = capsys.readouterr().out


def without_decimals(text):
    """Another processor may round the last digit differently."""
    return re.sub(r"(?<=\d)\.\d+", "", text)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """An empty working folder, in which a method that a page saves is found."""
    monkeypatch.chdir(tmp_path)
    folders = [*steadytrace.methods.__path__, str(tmp_path / "src/steadytrace/methods")]
    monkeypatch.setattr(steadytrace.methods, "__path__", folders)
    monkeypatch.setattr(sys, "path_importer_cache", {})
    return tmp_path


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_a_pages_examples_run_in_order(page, scratch, capsys):
    run_page(page, capsys)


@pytest.mark.parametrize(
    "text",
    [
        "```sh\nsteadytrace info absent.csv\n```",
        "```python\nassert False\n```",
        "```python\nprint(1)\n```\n\n```text\n2\n```",
    ],
)
def test_a_broken_example_is_noticed(text, scratch, capsys, monkeypatch):
    monkeypatch.setattr(Block, "place", "page.md")
    (scratch / "page.md").write_text(text)
    with pytest.raises(AssertionError):
        run_page(scratch / "page.md", capsys)


@cache
def rule_names():
    return set(
        re.findall(
            r"^\w+", snakemake(ROOT, "--list-rules", "--config", "source=physionet").stdout, re.M
        )
    )


def check_settings(*layers):
    config = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    for layer in layers:
        update_config(config, layer)
    settings.check_config(config)
    settings.choose_studies(config["studies"])


def check_snakemake(arguments):
    """Its flags parse, its files and targets exist, and its settings fit the schema."""
    parsed = get_argument_parser().parse_args(arguments)
    files = [yaml.safe_load((ROOT / file).read_text()) for file in parsed.configfile or []]
    check_settings(*files, parse_config(parsed.config))
    for profile in re.findall(r"--profile (\S+)", shlex.join(arguments)):
        assert (ROOT / profile / "config.yaml").exists()
    assert {target for target in parsed.targets if "/" not in target} <= rule_names()


def check_command(words):
    if words[0] == "snakemake":
        check_snakemake(words[1:])
    elif words[0] == "make":
        targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.M)
        assert {word for word in words[1:] if "=" not in word} <= set(targets)
        for word in words:
            if word.startswith("ARGS="):
                check_snakemake(shlex.split(word.removeprefix("ARGS=")))
    else:
        for word in words[1:]:
            if extras := re.fullmatch(r"\.\[(.*)\]", word):
                assert set(extras[1].split(",")) <= set(EXTRAS)
            elif re.fullmatch(r"(src|tests|benchmarks)/\S*|\S+\.ya?ml", word):
                assert (ROOT / word).exists()


@pytest.mark.parametrize(
    ("block", "words"),
    [
        pytest.param(block, words, id=f"{block.place} {words[0]} is not run, as {reason}")
        for block in BLOCKS
        for words in block.commands
        if (reason := reason_not_to_run(block, words)) and block.page.name != "adding-a-paper.md"
    ],
)
def test_a_command_that_is_not_run_names_what_exists(block, words):
    subprocess.run(["bash", "-n"], input=block.text, text=True, check=True)
    check_command(words)


@pytest.mark.parametrize(
    "command",
    [
        "snakemake bench",
        "snakemake --configfile config/quick.yaml benchmark",
        "make ARGS='--config sede=7'",
        "make manual",
        "pip install .[cluster]",
    ],
)
def test_a_broken_command_is_noticed(command):
    with pytest.raises((AssertionError, ValueError, FileNotFoundError)):
        check_command(shlex.split(command))


def test_the_settings_that_pages_show_fit_the_schema():
    shown = [yaml.safe_load(b.text) for b in BLOCKS if b.language == "yaml" and not b.saved_as]
    sections = settings.load_schema()["properties"].keys()
    configs = [layer for layer in shown if sections & set(layer)]
    assert configs
    for layer in configs:
        check_settings(layer)


def test_the_sample_sheet_that_the_manual_shows_is_valid(scratch):
    [sheet] = [block for block in blocks_of(ROOT / "docs/many-files.md") if block.language == "csv"]
    (scratch / "holters").mkdir()
    for name in ("holters/a.edf", "raw.txt", "board.txt"):
        (scratch / name).touch()
    (scratch / "sheet.csv").write_text(sheet.text)
    assert list(sample_sheet.load("sheet.csv", "results")) == ["a", "pilot", "board"]


@pytest.mark.parametrize(
    "module",
    [
        ".".join(file.relative_to(ROOT / "src").with_suffix("").parts).removesuffix(".__init__")
        for file in sorted(ROOT.glob("src/**/*.py"))
        if ">>> " in file.read_text()
    ],
)
def test_a_docstrings_examples_print_what_they_show(module, scratch):
    outcome = doctest.testmod(importlib.import_module(module))
    assert outcome.attempted and not outcome.failed
