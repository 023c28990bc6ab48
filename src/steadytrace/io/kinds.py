"""Tells from a channel's name and unit whether it is an ECG, EMG, EEG or EOG, or none of them.

A wrong kind can destroy a signal: the beat model erases an EEG, and an EMG's high-pass flattens an
ECG. So a name with several meanings, such as A2, C3, I or Chest, is read beside the file's other
names, and is left to the samples if they do not settle it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from steadytrace.io import kind_words as said

BIOPOTENTIALS = ("ecg", "emg", "eeg", "eog")
KINDS = (*BIOPOTENTIALS, "other", "unknown", "none")
_NAMES_IN_BRACKETS = (*said.OUTRIGHT.values(), said.OTHER_QUANTITY)


@dataclass(frozen=True)
class Decision:
    """A channel's kind, and what decided it."""

    kind: str | None  # one of KINDS, or None while the samples have yet to decide
    source: str  # a phrase such as "its name"


BY_SAMPLES = Decision(None, "its samples")


def kinds_of(names: Sequence[str], units: Sequence[str]) -> list[Decision]:
    """Decide the kind of each channel of one file.

    Args:
        names: all the file's channel names, as some are understood only beside the others.
        units: each channel's unit, or "".

    Returns:
        A decision for each channel, which is `BY_SAMPLES` where name and unit say nothing.
    """
    spelled = [_spelled(name, unit) for name, unit in zip(names, units, strict=True)]
    alone = [kind_of(name, unit) for name, unit in zip(names, units, strict=True)]
    company = _company(spelled, alone)
    return [
        _in_company(name, unit, own, company)
        for name, unit, own in zip(spelled, units, alone, strict=True)
    ]


def kind_of(name: str, unit: str = "") -> Decision:
    """What one name and unit say by themselves, whatever else the file holds."""
    by_unit = Decision("none", f"its unit ({unit})")
    if said.OTHER_UNIT.fullmatch(_compact(unit)):
        return by_unit
    kind = _stated(_spelled(name, unit))
    if kind is None and said.SHORT_UNIT.fullmatch(unit):
        return by_unit
    kind = kind or _implied(_spelled(name, ""))
    return Decision(kind, "its name") if kind else BY_SAMPLES


def names_a_biopotential(name: str, unit: str = "") -> bool:
    """Return whether a name and a unit are by themselves those of an ECG, an EMG or the like."""
    return kind_of(name, unit).kind in BIOPOTENTIALS


def _compact(unit: str) -> str:
    return unit.replace("µ", "u").replace("μ", "u").replace(" ", "")


def _spelled(name: str, unit: str) -> str:
    """Readers take the brackets of "Channel 1 (ECG)" for a unit, and number repeated names."""
    name = re.sub(r" #\d+$", "", name)
    is_name = any(pattern.search(said.spelling(unit)) for pattern in _NAMES_IN_BRACKETS)
    return said.spelling(f"{name} {unit}" if is_name else name)


def _stated(name: str) -> str | None:
    """The kind of a name that holds a word such as ECG or EEG."""
    # Some EEG systems put "EEG" before every input, as in "EEG EKG1" and "EEG LOC-A2".
    if name.startswith("eeg "):
        rest = name.removeprefix("eeg ")
        if any(pattern.match(rest) for pattern in said.OUTRIGHT.values()):
            return _stated(rest)
        if said.EYE.fullmatch(rest) or said.CHIN.match(rest) or said.OTHER_SENSOR.match(rest):
            return _implied(rest)
    kinds = [kind for kind, pattern in said.OUTRIGHT.items() if pattern.search(name)]
    if kinds and said.OTHER_QUANTITY.search(name):
        return "none"
    if len(kinds) > 1 or said.DELICATE.search(name):
        return "other"  # the gentlest cleaning, which keeps both parts of "EMG with ECG"
    return kinds[0] if kinds else None


def _implied(name: str) -> str | None:
    """The kind of a name that gives a sensor, a lead or a place on the body."""
    if said.OTHER_QUANTITY.search(name) or said.OTHER_SENSOR.search(name):
        return "none"
    if said.ECG_LEAD.fullmatch(name):
        return "ecg"
    if said.EYE.fullmatch(name):
        return "eog"
    if said.SCALP.fullmatch(name):
        return "eeg"
    return "emg" if said.CHIN.search(name) or said.MUSCLE.search(name) else None


@dataclass(frozen=True)
class _Company:
    """What a file's names show when they are read together."""

    names: frozenset[str]
    has_ecg_leads: bool
    has_scalp: bool
    is_sleep_study: bool
    has_two_belts: bool
    is_numbered_v: bool  # V1, V2, V3 and so on are also R's names for unnamed columns


def _company(names: list[str], alone: list[Decision]) -> _Company:
    kinds = {decision.kind for decision in alone}
    numbered = [name for name in names if re.fullmatch(r"v \d+", name)]
    is_numbered_v = len(numbered) == len(names) and _counts_up(numbered)
    has_usual_site = any(
        said.USUAL_SITE.fullmatch(name) and not _is_input(name, names) for name in names
    )
    has_scalp = "eeg" in kinds or has_usual_site
    return _Company(
        names=frozenset(names),
        has_ecg_leads=not is_numbered_v and any(map(said.ECG_LEAD.fullmatch, names)),
        has_scalp=has_scalp,
        is_sleep_study=has_scalp or "eog" in kinds or any("flow" in name for name in names),
        has_two_belts=all(any(map(belt.fullmatch, names)) for belt in (said.CHEST, said.ABDOMEN)),
        is_numbered_v=is_numbered_v,
    )


def _counts_up(names: list[str]) -> bool:
    """From 1, or from 2 where the first column held the time."""
    numbers = [int(name.split()[1]) for name in names]
    return any(numbers == list(range(first, first + len(names))) for first in (1, 2))


def _is_input(name: str, names: Sequence[str] | frozenset[str]) -> bool:
    """Whether a name such as C3 belongs to a numbered row of inputs: C1, C2, C3."""
    return all(f"{name[0]} {number}" in names for number in (1, 2))


def _in_company(name: str, unit: str, alone: Decision, company: _Company) -> Decision:
    in_volts = bool(said.VOLTS.fullmatch(_compact(unit)))
    if company.is_numbered_v and alone.kind == "ecg" and not in_volts:
        return BY_SAMPLES
    if alone.kind:
        return alone
    if name == "i" and _compact(unit).lower() in ("mv", "uv"):
        return Decision("ecg", "its name and unit")
    if said.USUAL_SITE.fullmatch(name) and not _is_input(name, company.names):
        return Decision("eeg", "its name")
    kind = _kind_beside_others(name, company)
    return Decision(kind, "its name beside the others") if kind else BY_SAMPLES


def _kind_beside_others(name: str, company: _Company) -> str | None:
    if company.has_scalp and said.POSSIBLE_SITE.fullmatch(name):
        return "eeg"
    # C1 to C6 are the IEC's names for the chest leads.
    if company.has_ecg_leads and re.fullmatch(rf"{said.POSSIBLE_LEAD.pattern}|c [1-6]", name):
        return "ecg"
    is_belt = said.CHEST.fullmatch(name) or said.ABDOMEN.fullmatch(name)
    if is_belt and (company.is_sleep_study or company.has_two_belts):
        return "none"
    if company.is_sleep_study and said.LEG.fullmatch(name):
        return "emg"
    if company.is_sleep_study and name in ("e 1", "e 2") and "e 3" not in company.names:
        return "eog"
    return None
