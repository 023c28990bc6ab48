"""The public names: docs/api.md, the top level, and what `help` shows."""

import pkgutil
import pydoc
import re

from checkout import ROOT

import steadytrace

PAGE = (ROOT / "docs/api.md").read_text()


def test_the_reference_lists_the_top_level_and_each_name_loads():
    listed = re.findall(r"^\| `(\w+)` \|", PAGE, re.M)
    assert sorted(listed) == sorted(steadytrace.__all__)
    assert [getattr(steadytrace, name).__name__ for name in listed] == listed


def test_every_other_name_in_the_reference_exists():
    rows = re.findall(r"^\| `(steadytrace\.[\w.]+)` \|(.*?)\|", PAGE, re.M)
    assert len(rows) > 10
    for module, names in rows:
        assert set(re.findall(r"\w+", names)) <= set(dir(pkgutil.resolve_name(module)))


def test_help_opens_with_a_signature_that_can_be_read():
    for name in ("clean", "clean_recording", "clean_with_details", "read", "write"):
        text = pydoc.render_doc(getattr(steadytrace, name), renderer=pydoc.plaintext)
        assert "_SupportsArray" not in text and "_NestedSequence" not in text, name
