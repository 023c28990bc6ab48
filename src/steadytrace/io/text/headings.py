"""Find the columns' names and units in the lines above a table, and nothing else from them."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from steadytrace.io import vocabulary
from steadytrace.io.labels import is_unit, seconds_per, split_unit
from steadytrace.io.text.cells import SPACES, filled, is_comment, split, uncommented
from steadytrace.io.text.delimiters import is_declaration
from steadytrace.io.text.numerals import is_number
from steadytrace.io.text.rates import stated_rates

_NEAREST_LINES = 6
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
_TIME_FORMAT = re.compile(r".*(?:mm:ss|yyyy).*", re.IGNORECASE)
_KNOWN = (
    vocabulary.BIOPOTENTIAL,
    vocabulary.MEASUREMENT,
    vocabulary.TIME,
    vocabulary.COUNTER,
    vocabulary.AUXILIARY,
)


@dataclass(frozen=True)
class Shape:
    """What the rows of data look like, which a row of names has to fit."""

    delimiter: str
    width: int  # up to the last column that is ever filled
    first_rises: bool  # the first column may be times or row numbers, which often lack a name
    first_varies: bool
    date_columns: tuple[int, ...]  # dates that spaces split from their time


def find_headings(lines: Sequence[str], shape: Shape) -> list[tuple[str, str]]:
    """A name and a unit for at least `shape.width` columns, "" where there is none."""
    lines = _joined([line for line in lines if line.strip(' \t,;"') and not is_declaration(line)])
    names, units = _from_rows(lines, shape)
    listed_names, listed_units = _from_pairs(lines, shape)
    names = listed_names or names or _from_json(lines, shape) or _listed(_NAME_LIST, lines, shape)
    units = listed_units or units or _listed(_UNIT_LIST, lines, shape)
    headings = []
    for i in range(max(len(names), shape.width)):
        label, unit = (cells[i] if i < len(cells) else "" for cells in (names, units))
        unit = re.sub(r"^[(\[](.*)[)\]]$|^(?:[-*]|n/a|none|no[ _]units)$", r"\1", unit)
        name, own_unit = split_unit(label)
        headings.append((name if own_unit == unit or not unit else label, unit or own_unit))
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


def _splits(line: str, delimiter: str) -> Iterator[list[str]]:
    """Ways to split a line of names, which need not use the data's delimiter."""
    if delimiter != SPACES:
        yield filled(split(line, delimiter))
    for other in "\t;,":
        if other != delimiter and other in line:
            yield filled(split(line, other))
    yield re.split(r"\s{2,}", line.strip())
    if delimiter == SPACES or delimiter not in line:
        yield split(line, SPACES)
        yield re.findall(r"\S+(?:\s+(?:[(\[][^)\]]*[)\]]|\d+\b|I+\b))*", line)


def _aligned(cells: list[str], shape: Shape) -> list[str] | None:
    """The cells placed over their columns, or None if they are too few or too many."""
    if len(cells) == shape.width:
        return cells
    if shape.date_columns and len(cells) + len(shape.date_columns) == shape.width:
        own = iter(cells)
        return ["" if i in shape.date_columns else next(own) for i in range(shape.width)]
    if cells and len(cells) == shape.width - 1 and shape.first_rises:
        return [*cells, ""] if _names_time(cells[0]) else ["", *cells]
    return None


def _names_time(cell: str) -> bool:
    return vocabulary.TIME.occurs_in(cell) or seconds_per(cell) is not None


def _is_known(cell: str) -> bool:
    return is_unit(cell) or bool(split_unit(cell)[1]) or any(v.occurs_in(cell) for v in _KNOWN)


def _from_rows(lines: Sequence[str], shape: Shape) -> tuple[list[str], list[str]]:
    """The nearest row of names, and a row of units below it."""
    units: list[str] = []
    for i in reversed(range(len(lines))[-_NEAREST_LINES:]):
        line = uncommented(lines[i])
        ways = list(_splits(line, shape.delimiter))
        fitting = [cells for way in ways if (cells := _aligned(way, shape))]
        fitting.sort(key=lambda cells: cells not in ways)  # an exact fit first
        own = ways[0]
        if not units and _are_units(
            row := fitting[0]
            if own not in fitting and fitting and shape.delimiter == SPACES
            else own
        ):
            units = row
            continue
        if shape.width == 1 and len(own) == 1:
            fitting = [[re.sub(r"\s*[,;\t]+$", "", own[0])]]
        elif shape.delimiter != SPACES and len(own) > 1 and sum(map(_is_known, own)) > 1:
            # More names than cells if the last columns are mostly empty; fewer if some lack one.
            fitting.append(own)
        among_pairs = i > 0 and len(filled(split(lines[i - 1], shape.delimiter))) == len(own) == 2
        for cells in fitting:
            if _are_names(cells, shape, doubtful=among_pairs or is_comment(lines[i])):
                return cells, units
    # A lone row such as "ms,mV" is all the heading there is.
    return [], units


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
    return len(known) > len(others) and any(len(cell) > 1 or cell == "V" for cell in known)


def _are_names(cells: list[str], shape: Shape, doubtful: bool) -> bool:
    given = [cell for cell in cells if cell]
    if not given or any(_DATE.search(cell) or cell.endswith((":", "=")) for cell in given):
        return False
    first, line = given[0], ",".join(given)
    if not re.search(r"\w", line) or (
        len(given) > 1 and len(set(given)) == 1 and not _is_known(first)
    ):
        return False  # a rule, or a row such as "CAL,CAL,CAL"
    is_personal = vocabulary.PERSON.occurs_in(first) or vocabulary.BIRTH.occurs_in(first)
    if is_personal and shape.first_varies:
        return False
    if len(given) > 2:
        return not doubtful or shape.delimiter != SPACES or any(map(_is_known, given))
    # One or two cells could as well be a title or a key and its value, with a patient's name.
    if _UNIT_LIST.match(line) or re.match(r"(?i)leads?[,;]", line) or re.search(r"[:=]\s", first):
        return False
    if stated_rates([line]) and not _is_known(first) or "=" in first:
        return False
    if len(given) == 2:
        return (
            any(map(_is_known, given)) if doubtful else not is_number(given[1]) or _is_known(first)
        )
    name = split_unit(first)[0]
    if ":" in first or (re.search("[,;]", name) and not _is_known(name.partition(",")[2].strip())):
        return False
    return len(name.split()) == 1 or (len(name.split()) <= 3 and _is_known(first))


def _listed(key: re.Pattern[str], lines: Sequence[str], shape: Shape) -> list[str]:
    """The cells of a line such as "ChannelTitle= Flow EMG" or "Unit,µV"."""
    for line in reversed(lines):
        if not (match := key.match(line)):
            continue
        rest = match[1].removeprefix("\t")
        ways = [split(rest, shape.delimiter), *_splits(rest, shape.delimiter), [rest.strip()]]
        for way in sorted(ways, key=lambda cells: len(cells) != shape.width):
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
