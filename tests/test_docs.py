"""The manual agrees with the code and with the committed snapshot."""

import ast
import re
from collections import defaultdict

import pytest
from checkout import ROOT

from plumbing import sources
from steadytrace.registry import get_method
from steadytrace.reporting import snapshot
from steadytrace.reporting.readme import refresh

PACKAGE = ROOT / "src/steadytrace"
PUBLISHED = ROOT / "results/published"
METHODS_PAGE = (ROOT / "docs/methods.md").read_text()
PAGES = [
    ROOT / "README.md",
    ROOT / "config/README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("notebooks/*.ipynb")),
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([\w./-]+)(?:#[\w-]+)?\)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_code_map_agrees_with_the_imports():
    def part(file):
        return file.relative_to(PACKAGE).parts[0].removesuffix(".py")

    free = {"arrays", "checks", "extras", "moved", "outcome", "seeds", "__init__", "__main__"}
    imports = defaultdict(set)
    for file in PACKAGE.rglob("*.py"):
        assert not re.search(r"^\s*(from|import) (snakemake|plumbing)", file.read_text(), re.M)
        if part(file) not in free:
            imports[part(file)] |= set(map(part, sources.imported_by(file))) - free - {part(file)}
    rows = re.findall(
        r"^\| `([a-z]+)` \|.*\|(.*)\|$", (ROOT / "docs/code-map.md").read_text(), re.M
    )
    assert {name: set(re.findall(r"\w+", used)) for name, used in rows} == imports


def test_the_table_of_methods_gives_the_real_defaults():
    rows = re.findall(r"^\| `(\w+)` \|.*\| (none|optional|required) \|(.*)", METHODS_PAGE, re.M)
    assert len(rows) >= 15
    for name, reference, rest in rows:
        shown = {key: ast.literal_eval(text) for key, text in re.findall(r"`(\w+)=(.*?)`", rest)}
        assert (reference, shown) == (get_method(name).reference, get_method(name).defaults)


def test_the_readmes_tables_are_the_snapshots():
    readme = (ROOT / "README.md").read_text()
    assert refresh(readme, PUBLISHED) == readme


def test_the_snapshot_is_small_and_from_real_data():
    files = [file for file in PUBLISHED.rglob("*") if file.is_file()]
    assert sum(file.stat().st_size for file in files) < snapshot.MOST_BYTES
    assert '"source": "physionet"' in (PUBLISHED / "provenance.json").read_text()
    assert "not assessed" not in (PUBLISHED / "claims.csv").read_text()
