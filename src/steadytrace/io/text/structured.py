"""Refuse text that is no table, though its numbers would split into rows and columns."""

import json
import re
from collections.abc import Callable, Sequence

from steadytrace.io.text.cells import is_comment
from steadytrace.io.text.numerals import is_number
from steadytrace.io.text.stamps import is_stamp

_EXPORT = "export the samples as a table, with one row per sample and one column per channel"
_TAG = re.compile(r"<(/?)([^\W\d][\w:.-]*)(\s[^<>]*)?/?>")
_OPENS_JSON = re.compile(
    r"""\{\s*["'][^\n]*?["']\s*:|\[\s*(?:[\[{\n]|"[^"\n]*"\s*,|(?:[-+.\deE]+|null|NaN)\s*,)"""
)
_YAML_KEY = re.compile(r"\s*[\w \"'-]+:\s*$")
_YAML_ITEM = re.compile(r"\s*- +\[?[-+.\d]")
_VALUE = r"(?>[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
# Thousands separators, dates and times give at most six numbers in one cell.
_LIST = re.compile(rf"\s*[\[({{]?\s*(?:{_VALUE}(?:\s*[,;|]\s*|\s+)){{7}}")
_SHORT_LIST = re.compile(rf"\s*{_VALUE}(?:\s*[,;|]\s*{_VALUE}){{2}}")
_BRACKETED_LIST = re.compile(rf"[\[{{]\s*{_VALUE}(?:(?:\s*[,;]\s*|\s+){_VALUE}){{2}}")
_MOST_JSON_HEADERS = 50  # lines of JSON above a table, one for each device
_FEWEST_TABLE_ROWS = 20  # below a block of XML, which is then only their header
_ROWS_EXAMINED = 50


def check_is_not_structured(head: Sequence[str]) -> None:
    """Raise a ValueError if a file's first lines are XML, JSON or YAML, or hold lists in cells."""
    lines = [line for line in head if line.strip() and not is_comment(line)]
    text = "\n".join(lines).lstrip()
    if _is_markup(text):
        is_page = re.match(r"(?i)<(!doctype html|html|table)", text)
        raise ValueError(f"it is {'HTML' if is_page else 'XML'}, which is not read; {_EXPORT}")
    if _is_json(text):
        raise ValueError(
            f"it is JSON, which is not read; {_EXPORT}, as pandas.DataFrame(...).to_csv(...) does"
        )
    last = lines[len(lines) // 2 :][-_ROWS_EXAMINED:]
    if _mostly(_YAML_ITEM.match, last) and any(map(_YAML_KEY.match, lines)):
        raise ValueError(f"it is YAML, which is not read; {_EXPORT}")
    if _mostly(lambda line: _holds_list(line, lines[0]), last):
        raise ValueError(
            "its samples are a list inside one cell; save that list as a column, with one row per "
            "sample, and give its rate with --fs"
        )


def check_is_not_closed_by_a_tag(header: Sequence[str], footer: Sequence[str]) -> None:
    """Raise a ValueError if the lines around the rows show them to be inside an XML element."""
    opened = {tag[2] for tag in _TAG.finditer(" ".join(header)) if not tag[1]}
    if any(tag[1] and tag[2] in opened for tag in _TAG.finditer(" ".join(footer))):
        raise ValueError(f"it is XML, which is not read; {_EXPORT}")


def _mostly(test: Callable[[str], object], lines: Sequence[str]) -> bool:
    return sum(bool(test(line)) for line in lines) > len(lines) / 2


def _is_markup(text: str) -> bool:
    tags = list(_TAG.finditer(text)) if text.startswith("<") else []
    if not tags or (len(tags) == 1 and not tags[0][3] and tags[0].start() == 0):
        return text.startswith("<?xml")  # else a column's name, such as <ECG>
    if text[tags[0].end() : tags[0].end() + 1] in (",", ";", "\t") and not tags[0].start():
        return False  # <TIME>,<ECG>
    root = next((tag for tag in tags if tag[1] and tag[2] == tags[0][2]), None)
    is_header = root and tags[-1].end() == root.end()
    return not (root and is_header and text.count("\n", root.end()) >= _FEWEST_TABLE_ROWS)


def _is_json(text: str) -> bool:
    """Whether the text is JSON to its end, and not a table below a header in JSON."""
    for _ in range(_MOST_JSON_HEADERS):
        if not _OPENS_JSON.match(text):
            return False
        try:
            text = text[json.JSONDecoder().raw_decode(text)[1] :].lstrip()
        except (ValueError, RecursionError):  # it runs on past the lines examined, or is Python's
            first, _, rest = text.partition("\n")
            is_one_line = first.rstrip().endswith(("}", "]")) and not first.startswith(("[[", "[{"))
            if not is_one_line:
                return True
            text = rest.lstrip()
        text = text.removeprefix(",").lstrip()
        if not text:
            return True
    return True


def _holds_list(line: str, first_line: str) -> bool:
    """Whether one of several cells is a list, be it in brackets, in quotes or bare."""
    if _BRACKETED_LIST.search(line):
        return True
    parts = line.split('"')
    if len(parts) > 1:
        # A line that is one quoted cell is a table that a spreadsheet saved again.
        is_wrapped = (
            not parts[0] and (len(parts) == 3 or '""' in line) and not parts[-1].strip(",;")
        )
        return not is_wrapped and any(map(_is_quoted_list, parts[1::2]))
    # A bare list has another separator than the table, whose other cells are single values.
    for delimiter in "\t;,":
        cells = [cell.strip() for cell in line.split(delimiter) if cell.strip()]
        lists = [cell for cell in cells if _LIST.match(cell)]
        singles = [cell for cell in cells if is_number(cell) or is_stamp(cell)]
        if lists and singles and _is_delimiter(delimiter, line, first_line):
            return True
    return False


def _is_quoted_list(cell: str) -> bool:
    return bool(_LIST.match(cell) or _SHORT_LIST.match(cell)) and not is_number(cell)


def _is_delimiter(mark: str, line: str, first_line: str) -> bool:
    """Rules out a decimal comma among semicolons, and a tab that only aligns spaced columns."""
    rivals = {",": "[;|\t]", "\t": r"\d +[-\d]"}.get(mark)
    names_fit = re.match(r"[^\W\d]", first_line) and first_line.count(mark) == line.count(mark)
    return bool(
        not rivals
        or not re.search(rivals, line)
        or (mark == "," and names_fit and ";" not in first_line)
    )
