"""Settles each channel's kind: the user's word first, then its name and unit, then its samples."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean_with_details
from steadytrace.io.kinds import BIOPOTENTIALS, BY_SAMPLES, Decision, kinds_of
from steadytrace.io.recording import Recording
from steadytrace.outcome import Cleaned

ASKED = "the user"
_ROLES_WITHOUT_WAVEFORM = ("counter", "clock", "digital")
_PIECE_S = 15.0
_MOST_PIECES = 12  # as much as `auto` itself reads to recognise a signal


def from_file(recording: Recording) -> list[Decision]:
    """What the file itself says of each of its channels."""
    decisions = kinds_of(recording.channels, recording.units)
    for index, role in enumerate(recording.roles):
        if decisions[index].kind is None and role in _ROLES_WITHOUT_WAVEFORM:
            decisions[index] = Decision("none", BY_SAMPLES.source)
        # Sleep studies store the envelope of an EMG at 1 Hz, of which a high-pass leaves nothing.
        elif decisions[index].kind in BIOPOTENTIALS and role == "auxiliary":
            decisions[index] = Decision("none", "its low rate")
    return decisions


def decide(
    recording: Recording,
    chosen: Sequence[int],
    for_all: str | None,
    by_index: Mapping[int, str],
    typed: Mapping[int, Decision] | None = None,
) -> tuple[list[Decision], list[str]]:
    """Decide the kinds that need no look at the samples.

    Args:
        recording: All the channels, since some names are understood only beside the others.
        chosen: The positions of the channels to decide.
        for_all: The kind that the user gave to every channel, if any.
        by_index: The kinds that the user gave to single channels.
        typed: What the source's own channel types say, which comes before the names.

    Returns:
        The decision for each chosen channel, and a notice for each that `for_all` overrules.
    """
    stated, decisions, notices = from_file(recording), [], []
    for index in chosen:
        asked, own = by_index.get(index, for_all), (typed or {}).get(index, stated[index])
        decisions.append(Decision(asked, ASKED) if asked else own)
        if index not in by_index and for_all in BIOPOTENTIALS and own.kind not in (None, for_all):
            notices.append(
                f"{recording.channels[index]} is taken as {for_all} like all channels, though it "
                f"is {describe(own)}; --kind CHANNEL=KIND sets one channel only"
            )
    return decisions, notices


def from_samples(decision: Decision, samples: Floats, fs: float) -> Decision:
    """The decision, completed by running `auto` if it is still open.

    Of a long recording only a few minutes are read, in pieces that are spread over it.
    """
    if decision.kind:
        return decision
    piece = max(round(_PIECE_S * fs), 1)
    if len(samples) > _MOST_PIECES * piece:
        starts = np.linspace(0, len(samples) - piece, _MOST_PIECES).astype(int)
        samples = np.concatenate([samples[start : start + piece] for start in starts])
    with suppress(ValueError):  # only cleaning may decide that the input is bad
        return as_recognised(decision, clean_with_details(samples, fs))
    return decision


def as_recognised(decision: Decision, cleaned: Cleaned) -> Decision:
    """The decision, completed with the kind that the method recognised in one channel."""
    if decision.kind or not isinstance(cleaned.kind, str):
        return decision
    return replace(decision, kind=cleaned.kind)


def describe(decision: Decision) -> str:
    """A phrase such as "ecg, from its name"."""
    kind = "no biopotential" if decision.kind == "none" else decision.kind or "unknown"
    return f"{kind}, {'as asked' if decision.source == ASKED else f'from {decision.source}'}"
