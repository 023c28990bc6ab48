"""The labels that `auto` gives to beats, against the cardiologists', as ANSI/AAMI EC57 counts."""

from dataclasses import dataclass

import numpy as np

from steadytrace.io.corpus import VENTRICULAR_SYMBOLS, LabelledEcg
from steadytrace.metrics.beats import BeatCounts, pair_beats
from steadytrace.outcome import Cleaned
from steadytrace.studies.own.measures import Logbook, beats_of


@dataclass(frozen=True)
class Label:
    """One of `auto`'s letters, the symbols that it stands for, and those that count neither way."""

    letter: str
    symbols: tuple[str, ...]
    ignored: tuple[str, ...]


_UNCLASSIFIED = ("Q", "?")
_PACED_OR_UNCLASSIFIED = ("/", "f", *_UNCLASSIFIED)  # EC57's class Q
VENTRICULAR = Label("V", VENTRICULAR_SYMBOLS, ("F", *_PACED_OR_UNCLASSIFIED))
EARLY = Label("S", ("A", "a", "J", "S"), _PACED_OR_UNCLASSIFIED)
PACED = Label("/", ("/",), ("f", *_UNCLASSIFIED))  # f is a fusion of a paced and a normal beat


def check_of(label: Label, *, in_motion: bool = False) -> str:
    """The name under which a label's counts are logged."""
    return f"label {label.letter}" + " under em" * in_motion


def count_label(label: Label, ecg: LabelledEcg, cleaned: Cleaned) -> BeatCounts:
    """A beat that is not found is missed, and one that is not there is false, marked or not."""
    beats = beats_of(cleaned)
    given = np.zeros(len(beats), bool)
    if cleaned.beat_labels is not None:
        given = np.asarray(cleaned.beat_labels) == label.letter
    true, found = pair_beats(ecg.beat_samples, beats, ecg.fs)
    symbols = ecg.beat_symbols[true[given[found]]]
    matched, ignored = (int(np.isin(symbols, own).sum()) for own in (label.symbols, label.ignored))
    missed = int(np.isin(ecg.beat_symbols, label.symbols).sum()) - matched
    return BeatCounts(matched, missed, int(given.sum()) - matched - ignored)


def add_labels(log: Logbook, ecg: LabelledEcg, cleaned: Cleaned, *, in_motion: bool) -> None:
    """Log the counts of the labels V and S."""
    for label in (VENTRICULAR, EARLY):
        check = check_of(label, in_motion=in_motion)
        log.add_counts(check, ecg.name, "auto", count_label(label, ecg, cleaned))
