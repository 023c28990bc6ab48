"""Find the sampling rate in the lines above a table."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from steadytrace.io import vocabulary
from steadytrace.io.assembly import simplest
from steadytrace.io.labels import seconds_per, words
from steadytrace.io.text.numerals import parse_number

_SAMPLING = (
    r"(?:sampl|abtast|echantillon|muestr|campiona|amostra|bemonster|probkow|vzork|naytteenot"
    r"|mintavet|esantion|ornekleme|дискретизац|δειγματοληψ|acquisi|scan|digiti[sz])\w*"
)
_RATE = r"(?:rate|fre[qkc]|taux|ta[sx]a|cadence|velocidad|czestot|taajuus|hastig|частот|συχνοτ)\w*"
_INTERVAL = r"(?:interval|period|okres|интервал|период)\w*"
_LINK = r"[ _.-]*(?:(?:de|di|of|d|van)[ '’]+)?"
_RATE_KEY = (
    rf"{_SAMPLING}{_LINK}{_RATE}|{_RATE}{_LINK}{_SAMPLING}|(?:mess|meet|data ?){_RATE}"
    r"|(?<![a-z])(?:f_?s|sr|s_?rate|sfreq|samp_?(?:rate|freq))(?![a-z])|samples per second"
    r"|(?:re|down|up)-?sampled (?:to|at)"
)
_INTERVAL_KEY = (
    rf"(?:{_SAMPLING}|time|zeit|mess){_LINK}(?:{_INTERVAL}|step)|{_INTERVAL}{_LINK}{_SAMPLING}"
    rf"|(?:sampl\w* ?time|abtastzeit)|^\W*{_INTERVAL}|(?<![a-z])(?:dt|delta[ _]?[tx])(?![a-z])"
)
# Words that name a rate only if hertz follow: "Frequency: 500 Hz", "ECG at 500 Hz".
_LOOSE_KEY = (
    rf"^\W*(?:e[ckemx]g\W*)?{_RATE}|(?:{_SAMPLING}|recorded|recording|acquired|e[ckemx]g)"
    r"(?: at| a| mit| bei)?|@|^"
)
_HERTZ = r"k?(?:hz|hertz\w*|herz|hercios?|herc\w*|гц|sps|s/s|sa/s|samples? ?(?:/|per) ?s\w*|1/s)"
_NUMBER = (
    r"\d{1,3}(?:[ ']\d{3}){1,2}(?!\d)(?:[.,]\d+)?"
    r"|(?:\d{1,9}(?:[.,]\d{1,20}){0,2}|[.,]\d{1,20})(?:e[+-]?\d{1,3})?"
)
_VALUE = (
    r"[\s_]*(?:in )?[(\[]?(?P<before>[^\W\d_]+(?:/s)?)??[)\]]?"
    r"(?P<separator>[\s:=,;|\"'(\[]*(?:(?:is|of|was|de) )?)"
    rf"(?P<number>{_NUMBER})(?![\d:/]|-\d)[\s,;\"(\[]*(?P<after>{_HERTZ}|[^\W\d_]+)?"
)
_STATEMENTS = {
    kind: re.compile(rf"(?:{key}){_VALUE}")
    for kind, key in (("rate", _RATE_KEY), ("interval", _INTERVAL_KEY), ("loose", _LOOSE_KEY))
}
_PER_SAMPLE = re.compile(rf"(?P<number>{_NUMBER}) ?(?P<unit>[^\W\d]+) ?(?:/|per) ?sample")
_FILTERING = re.compile(
    r"filt|notch|pass|mains|netz|band|cut|line|power|stim|sine|bereich|\b[lh]pf?\b"
)
_PLAUSIBLE_HZ = (10, 100_000)


def stated_rates(lines: Sequence[str], loosely: bool = True) -> list[float]:
    """The distinct rates in Hz that the lines state. A rate wins over a rounded interval."""
    plain = [_plain(line[:20_000]) for line in lines]
    for reader in (_rates, _intervals, _loose_rates) if loosely else (_rates, _intervals):
        found = [(hz, line) for line in plain for hz in reader(line) if 0 < hz < 1e9]
        if not all(_is_about_another_sensor(line) for _, line in found):
            return list(dict.fromkeys(hz for hz, _ in found))
    return []


def _is_about_another_sensor(line: str) -> bool:
    """As "ACC sample rate: 50 Hz" is, which alone says nothing about the table."""
    return vocabulary.AUXILIARY.covers(words(line)[0])


def _plain(line: str) -> str:
    letters = unicodedata.normalize("NFKD", line.replace("µ", "u").replace("μs", "us").casefold())
    return re.sub(" +", " ", "".join(c for c in letters if not unicodedata.combining(c)))


def _hertz_per(match: re.Match[str]) -> float | None:
    for unit in (match["after"], match["before"]):
        if unit and re.fullmatch(_HERTZ, unit):
            return 1000 if unit.startswith("k") else 1
    return None


def _readings(number: str) -> list[float]:
    """One value, or two for a number such as 1,000, the smaller first."""
    return sorted({value for mark in ".," if (value := parse_number(number, mark))})


def _in_hertz(match: re.Match[str]) -> list[float]:
    number = match["number"]
    if "," in match["separator"] and '"' not in match["separator"] and not match["after"]:
        number = number.partition(",")[0]  # "rate,250,250" has a cell for each channel
    rates = [value * (_hertz_per(match) or 1) for value in _readings(number)]
    return [hz for hz in rates if _PLAUSIBLE_HZ[0] <= hz < _PLAUSIBLE_HZ[1]] or rates[:1]


def _rates(line: str) -> Iterator[float]:
    for match in _STATEMENTS["rate"].finditer(line):
        if unit_s := seconds_per(match["after"] or match["before"] or ""):
            yield from _from_interval(match["number"], unit_s)  # "Sampling rate: 4 ms"
        elif _hertz_per(match) or not match["before"]:
            yield from _in_hertz(match)


def _intervals(line: str) -> Iterator[float]:
    for match in _STATEMENTS["interval"].finditer(line):
        word = match["before"]
        if word and not (seconds_per(word) or vocabulary.TIME.covers(word)):
            continue  # "Intervalo PR: 90 ms"
        unit_s = seconds_per(match["after"] or "") or seconds_per(word or "")
        if unit_s or match[0].startswith("delta_x"):  # LabVIEW's is in seconds
            yield from _from_interval(match["number"], unit_s or 1)
    for match in _PER_SAMPLE.finditer(line):
        if unit_s := seconds_per(match["unit"]):
            yield from _from_interval(match["number"], unit_s)


def _from_interval(number: str, unit_s: float) -> Iterator[float]:
    for interval in _readings(number)[:1]:
        if interval * unit_s > 1:  # "Sampling time: 30 s" is a duration
            continue
        # 0.00278 s is 360 Hz rounded, whereas 0.003 s is meant exactly.
        digits = re.sub(r"\D", "", number.partition("e")[0]).strip("0")
        yield simplest(1 / (interval * unit_s), 0.5 / int(digits) if len(digits) > 2 else 0)


def _loose_rates(line: str) -> Iterator[float]:
    for match in () if _FILTERING.search(line) else _STATEMENTS["loose"].finditer(line):
        unknown_word = match["before"] and not re.fullmatch(_HERTZ, match["before"])
        if _hertz_per(match) and not unknown_word:
            yield from (hz for hz in _in_hertz(match) if hz > 60)  # 50 or 60 could be the mains
