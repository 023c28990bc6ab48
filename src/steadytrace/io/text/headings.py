"""Find the columns' names and units in the lines above a table, and nothing else from them."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

from steadytrace.io import vocabulary
from steadytrace.io.labels import is_unit, seconds_per, split_unit
from steadytrace.io.text.cells import SPACES, filled, is_comment, split, uncommented
from steadytrace.io.text.delimiters import is_declaration
from steadytrace.io.text.numerals import is_number
from steadytrace.io.text.rates import stated_rates

_NEAREST_LINES = 6
_LONGEST_NAME = 200
_LIST = r"\W*(?:{})\"?\s*(?::=|[:=,;\t])(.*)"
_NAME_LIST = re.compile(
    _LIST.format(
        r"channel ?(?:titles?|names?|labels?)|labels?|columns?|channels(?=\s*[:=])|leads?"
        r"|ableitung|d[ée]rivation|derivaci[óo]n|derivazione|afleiding"
    ),
    re.IGNORECASE,
)
_UNIT_LIST = re.compile(
    _LIST.format(
        r"units?|unit ?names?|y_unit_label|einheit(?:en)?|unit[ée]s?|unidad|unità|eenheid"
    ),
    re.IGNORECASE,
)
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}|\d:\d\d")
_YEAR = re.compile(r"\b(?:19|20)\d\d(?:\d{4})?\b")  # also in 19800102
_WORD_PAIR = re.compile(r"(?=\b([^\W\d_]{3,})(?:,? |\^)([^\W\d_]{3,})\b)")
_NO_UNIT = re.compile(r"^(?:[-*]|n/a|none|no[ _]units)$")
_TIME_FORMAT = re.compile(r".*(?:mm:ss|yyyy).*", re.IGNORECASE)
_KNOWN = (
    vocabulary.BIOPOTENTIAL,
    vocabulary.MEASUREMENT,
    vocabulary.TIME,
    vocabulary.COUNTER,
    vocabulary.AUXILIARY,
    vocabulary.EVENT,
)


@dataclass(frozen=True)
class Shape:
    """What the rows of data look like, which a row of names has to fit."""

    delimiter: str
    width: int  # up to the last column that is ever filled
    rising: int  # leading columns that may be times or row numbers, which often lack a name
    first_varies: bool
    date_columns: tuple[int, ...]  # dates that spaces split from their time
    cells: int = 0  # in every row, with the empty ones at the end


def find_headings(lines: Sequence[str], shape: Shape) -> list[tuple[str, str]]:
    """A name and a unit for at least `shape.width` columns, "" where there is none."""
    lines = _joined(
        [line[:100_000] for line in lines if line.strip(' \t,;"') and not is_declaration(line)]
    )
    names, units = _from_rows(lines, shape)
    listed_names, listed_units = _from_pairs(lines, shape)
    names = listed_names or names or _from_json(lines, shape) or _listed(_NAME_LIST, lines, shape)
    units = listed_units or units or _listed(_UNIT_LIST, lines, shape)
    headings = []
    for i in range(max(len(names), shape.width)):
        label, unit = (cells[i] if i < len(cells) else "" for cells in (names, units))
        unit = _NO_UNIT.sub("", re.sub(r"^[(\[](.*)[)\]]$", r"\1", unit))
        name, own_unit = split_unit(label)
        name = name if own_unit == unit or not unit else label
        headings.append((name, _NO_UNIT.sub("", unit or own_unit)))
    return headings


def _joined(lines: Sequence[str]) -> list[str]:
    """The lines, with a quoted cell that has a line break in it made whole."""
    result: list[str] = []
    for line in lines:
        if result and result[-1].count('"') % 2 and '"' in line:
            result[-1] += f" {line}"
        else:
            result.append(line)
    return result


def _splits(line: str, delimiter: str) -> list[list[str]]:
    """A line split by the data's delimiter, and then in the other ways that headers are."""
    ways = [filled(split(line, delimiter))]
    if delimiter == SPACES or len(ways[0]) == 1:
        ways += [filled(split(line, other)) for other in "\t;," if other in line]
        ways += [re.split(r"\s{2,}", line.strip()), split(line, SPACES)]
        if '"' not in line:  # "Time (s) Lead II" is two names
            ways.append(re.findall(r"\S+(?:\s+(?:[(\[][^)\]]*[)\]]|\d+\b|I+\b))*", line))
    return ways


def _aligned(cells: list[str], shape: Shape) -> list[str] | None:
    """The cells placed over their columns, or None if they are too few or too many."""
    if len(cells) == shape.width:
        return cells
    if shape.date_columns and len(cells) + len(shape.date_columns) == shape.width:
        own = iter(cells)
        return ["" if i in shape.date_columns else next(own) for i in range(shape.width)]
    if cells and len(cells) == shape.width - 1 and shape.rising:
        return [*cells, ""] if _names_time(cells[0]) and shape.rising == 1 else ["", *cells]
    return None


def _names_time(cell: str) -> bool:
    return vocabulary.TIME.occurs_in(cell) or seconds_per(cell) is not None


def _is_known(cell: str) -> bool:
    cell = cell[:_LONGEST_NAME]
    return is_unit(cell) or bool(split_unit(cell)[1]) or any(v.occurs_in(cell) for v in _KNOWN)


def _from_rows(lines: Sequence[str], shape: Shape) -> tuple[list[str], list[str]]:
    """The nearest row of names, and a row of units below it."""
    units: list[str] = []
    is_next_to_data = True
    for i in reversed(range(len(lines))[-_NEAREST_LINES:]):
        ways = _splits(uncommented(lines[i]), shape.delimiter)
        own = ways[0]
        if not units and _are_units(own):
            units = _aligned(own, shape) or own
            continue
        above = filled(split(lines[i - 1], shape.delimiter)) if i else []
        doubtful = is_comment(lines[i]) or len(above) == len(own) == 2
        # Best is a split that fits exactly and leaves no delimiter inside a name.
        for way in sorted(ways, key=lambda w: (len(w) != shape.width, "," in "".join(w))):
            cells = _aligned(way, shape)
            if not cells and _name_other_columns(own, ways, shape):
                cells = own  # the last columns are mostly empty, or lack a name
            split_otherwise = way != own and shape.delimiter != SPACES
            if (
                cells
                and _are_names(cells, shape, doubtful or split_otherwise)
                and not _may_be_about_a_person(lines[i], cells, is_next_to_data)
            ):
                return cells, units
        is_next_to_data &= not re.search(r"\w", lines[i])
    return [], units


def _name_other_columns(cells: list[str], ways: list[list[str]], shape: Shape) -> bool:
    """Whether these are names all the same, though there are more or fewer than filled columns."""
    if len(ways) > 1:  # spaces may also lie inside a name
        return all(way == cells for way in ways) and all(map(_is_known, cells)) and len(cells) > 2
    return sum(map(_is_known, cells)) > (len(cells) != shape.cells)


def _may_be_about_a_person(line: str, cells: list[str], is_next_to_data: bool) -> bool:
    """Whether a few cells could be a name or a birth date. To drop them is the lesser harm."""
    given = [cell for cell in cells if cell]
    known = any(map(_is_known, given))
    if len(given) > 3 or (known and len(given) > 1):
        return False
    if not known and (not is_next_to_data or _YEAR.search(line)):
        return True
    return any(all(map(_may_be_proper_name, pair)) for pair in _WORD_PAIR.findall(line))


def _may_be_proper_name(word: str) -> bool:
    return word[0].isupper() and not _is_known(word) and not vocabulary.SETUP.covers(word)


def _are_units(cells: list[str]) -> bool:
    given = [cell for cell in cells if cell]
    known = [cell for cell in given if is_unit(cell) or _TIME_FORMAT.fullmatch(cell)]
    if given and all(re.fullmatch(r"\(.*\)|\[.*\]", cell) for cell in given):
        return True
    # "V", "A" and "s" are names as often as units, so a known name among them decides.
    named = any(vocabulary.BIOPOTENTIAL.occurs_in(c) or vocabulary.TIME.covers(c) for c in given)
    others = [cell for cell in given if cell not in known]
    is_list = bool(given) and _UNIT_LIST.match(f"{given[0]},")
    if is_list or named or any(re.search(r"\d", cell) for cell in others):
        return False
    return len(known) > len(others) and any(len(cell) > 1 or cell in "V-" for cell in known)


def _are_names(cells: list[str], shape: Shape, doubtful: bool) -> bool:
    """Whether cells that fit the columns name them, rather than a title, a key or a patient."""
    given = [cell for cell in cells if cell]
    line, known = ",".join(given), any(map(_is_known, given))
    if not re.search(r"\w", line) or any(_DATE.search(c) or c.endswith((":", "=")) for c in given):
        return False
    if any(is_number(cell) and not cell.isdecimal() for cell in given):
        return False
    if max(map(len, given)) > _LONGEST_NAME:
        return False
    first = given[0]
    is_personal = vocabulary.PERSON.occurs_in(first) or vocabulary.BIRTH.occurs_in(first)
    if is_personal and (shape.first_varies or len(given) < 3) and not _is_known(first):
        return False
    if any(re.search(r"=\s|:\s", cell) for cell in given) or stated_rates([" ".join(given)], False):
        return False
    if len(given) > 2:  # "CAL,CAL,CAL" names nothing
        return known or (len(set(given)) > 1 and not (doubtful and len(given) == 3))
    is_long_form = vocabulary.CHANNEL.covers(first) and given[-1].casefold() == "value"
    lists_names = _NAME_LIST.match(line) and shape.first_varies and not is_long_form
    is_key = _UNIT_LIST.match(line) or lists_names
    if is_key or is_personal or "=" in first[1:] or (stated_rates([line]) and not known):
        return False
    if len(given) == 2:
        return known or not (doubtful or given[0] == given[1] or is_number(given[1]))
    name = split_unit(first)[0]
    if re.search("[:,;]", name):
        return False
    return len(name.split()) == 1 or (len(name.split()) <= 3 and known)


def _listed(key: re.Pattern[str], lines: Sequence[str], shape: Shape) -> list[str]:
    """The cells of a line such as "ChannelTitle= Flow EMG" or "Unit,µV"."""
    for line in reversed(lines):
        if not (match := key.match(line)):
            continue
        rest = match[1].removeprefix("\t")
        for way in [*_splits(rest, shape.delimiter), split(rest, shape.delimiter)]:
            if (cells := _aligned(way, shape)) and not all(map(is_number, filter(None, way))):
                return [cell.strip(",;") for cell in cells]
    return []


def _from_json(lines: Sequence[str], shape: Shape) -> list[str]:
    """The names in JSON headers' lists of columns, one list for each device."""
    lists = re.findall(r'"(?:column|columns|labels)"\s*:\s*(\[[^\[\]]*\])', " ".join(lines))
    try:
        names = [str(name) for found in lists for name in json.loads(found)]
    except ValueError:
        return []
    return _aligned(names, shape) or []


def _from_pairs(lines: Sequence[str], shape: Shape) -> tuple[list[str], list[str]]:
    """Names and units on alternate lines below a line such as "2 channels"."""
    for i, line in enumerate(lines):
        if match := re.fullmatch(r"(\d{1,4}) channels?[\s,;]*", line):
            pairs = [pair.strip(" \t,;") for pair in lines[i + 1 : i + 1 + 2 * int(match[1])]]
            lead = shape.width - int(match[1])
            if (
                len(pairs) == 2 * int(match[1])
                and lead in (0, 1)
                and any(map(is_unit, pairs[1::2]))
            ):
                time_unit = split(lines[-1], shape.delimiter)[:lead]
                return ["time"][:lead] + pairs[::2], time_unit + pairs[1::2]
    return [], []
