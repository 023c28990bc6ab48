"""Channel labels: the name, the unit, and when two spellings mean the same channel."""

import re
import unicodedata
from collections import Counter

_UNIT = (
    r"[munpkµμ]?(?:V|A|S|T|Ohms?|Ω|Pa|volts?)|(?:milli|micro|mikro)volts?|[munµμ]?s(?:ecs?)?"
    r"|(?:milli|micro|nano)?seconds?|min(?:utes?)?|h|hours?|days?|Hz|bpm|%|[m]?g|m/s(?:\^?2|²)?"
    r"|(?:deg|rad|°|l|ml|1)/(?:s|min)|°?C|mmHg|cmH2O|a\.?u\.?|n\.?u\.?|adu|lsb|counts?"
    r"|samples?|no[ _]units|n/a|none|-"
)
_SECOND = r"(?:s|se[ckg]s?|se[ckg][ou]nd(?:[eoia][ns]?|s|er)?|с|сек)"
_TIME_UNITS = {
    _SECOND: 1.0,
    rf"(?:m|mill?i|м){_SECOND}": 1e-3,
    rf"(?:u|mi[ck]ro|мк){_SECOND}": 1e-6,
    rf"(?:n|nano){_SECOND}": 1e-9,
    r"mins?|minut[eoi][ns]?": 60.0,
    r"h|hrs|hours?": 3600.0,
    r"days?": 86_400.0,
}
_BRACKETED = re.compile(r"(.*\S)\s*(?:\(([^()]*)\)|\[([^\[\]]*)\])", re.DOTALL)
_SUFFIXED = re.compile(r"(.*?\S)(?:\s*[_/,]\s*|\s+in\s+|\s+)([munµμ]V|(?i:[muµμ]v)|(?<=[_/])V)")
# "ECG (II)" and "Digital (D11)" carry part of their name in the brackets, not a unit.
_NOT_A_UNIT = re.compile(
    r"I{1,3}|aV[RLF]|[A-Za-z]*\s*\d+|.*\d ?k?Hz"
    r"|(?i:left|right|raw|filtered|formatted|clean|[xyz]|lead.*)"
)


def is_unit(text: str) -> bool:
    return bool(re.fullmatch(_UNIT, text.strip(" ()[]"), re.IGNORECASE) or seconds_per(text))


def seconds_per(unit: str) -> float | None:
    """The length of a unit of time such as "ms" or "Sekunden", or None for any other text."""
    if unit.strip() in ("S", "mS", "uS", "µS", "μS", "nS"):  # siemens: skin conductance
        return None
    spelling = "".join(words(unit))
    return next((s for pattern, s in _TIME_UNITS.items() if re.fullmatch(pattern, spelling)), None)


def split_unit(label: str) -> tuple[str, str]:
    """The name and the unit of a label such as "ECG (mV)", "ECG [mV]" or "ecg_mV"."""
    if match := _BRACKETED.fullmatch(label):
        unit = (match[2] or match[3] or "").strip()
        if is_unit(unit) or not _NOT_A_UNIT.fullmatch(unit):
            return match[1], unit
    elif match := _SUFFIXED.fullmatch(label):
        return match[1], match[2]
    return label, ""


def printable(text: str) -> str:
    """One line with single spaces and no control characters, safe to show in a terminal."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def folded(name: str) -> str:
    """The name without case, spaces or underscores."""
    return re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", name).casefold())


def words(name: str) -> list[str]:
    """The lower-case, unaccented words and numbers of a name: "nSeq_2" gives n, seq, 2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).replace("µ", "u").replace("μ", "u")
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    plain = "".join(c for c in letters if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", plain)


def distinct(names: list[str], columns: list[int]) -> list[str]:
    """A name for every column: an empty or repeated one gets the column's number."""
    names = [printable(name) or f"channel {n}" for name, n in zip(names, columns, strict=True)]
    uses = Counter(names)
    return [
        f"{name} #{n}" if uses[name] > 1 else name for name, n in zip(names, columns, strict=True)
    ]
