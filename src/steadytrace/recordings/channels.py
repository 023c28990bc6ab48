"""Cleans the selected channels side by side, then the leads of each heart together."""

from dataclasses import replace
from functools import partial

import numpy as np

from steadytrace.cleaning import clean_with_details
from steadytrace.outcome import Cleaned, DivergenceError
from steadytrace.recordings.columns import Recorded
from steadytrace.recordings.joining import join_hearts
from steadytrace.recordings.parallel import map_channels
from steadytrace.recordings.request import Request
from steadytrace.recordings.selection import Selection

_NO_SAMPLES = np.empty(0)  # they stay in the shared columns


def clean_in_place(
    request: Request, selection: Selection, recorded: Recorded
) -> tuple[list[Cleaned], list[list[int]]]:
    """Overwrite the selection's samples with the cleaned ones. Marked spans are not yet blanked.

    Args:
        request: How to clean.
        selection: What to clean.
        recorded: A copy of the selection's samples, which joining the leads needs.

    Returns:
        Each channel's result without its samples, and the positions of each heart's leads.
    """
    signals, fs = selection.signals, selection.recording.fs

    def work(index: int) -> Cleaned:
        cleaned = _clean(request, selection, index, len(signals))
        signals[:, index] = cleaned.signal
        return replace(cleaned, signal=_NO_SAMPLES)

    trial = partial(_clean, request, selection, int(np.argmin(selection.unchanged)))
    results = map_channels(work, trial, signals, request.jobs, request.progress)
    leads = [i for i, own in enumerate(selection.decisions) if own.kind in ("ecg", None)]
    groups = []
    if len(leads) > 1 and not request.separate:
        with request.progress("joining leads", str):
            groups = join_hearts(
                recorded.load(), signals, leads, results, fs, _in_marks(request), recorded.folder
            )
    groups += [[i] for i in range(len(results)) if not any(i in group for group in groups)]
    return results, sorted(group for group in groups if results[group[0]].beats is not None)


def _in_marks(request: Request) -> str:
    """Marks are blanked last, since joining the leads may still mend them."""
    return "suppress" if request.unreadable == "gap" else request.unreadable


def _clean(request: Request, selection: Selection, index: int, stop: int) -> Cleaned:
    """One channel by itself, up to the sample `stop`."""
    method, fs = request.method, selection.recording.fs
    samples, kind = selection.signals[:stop, index], selection.decisions[index].kind
    if selection.unchanged[index]:
        return Cleaned(samples)
    reference = None if selection.reference is None else selection.reference[:stop]
    parameters = dict(request.parameters)
    if method.takes_unreadable:
        parameters["unreadable"] = _in_marks(request)
    if kind and method.takes_kind:
        parameters["kind"] = kind
    try:
        cleaned = clean_with_details(samples, fs, method.name, reference, **parameters)
    except ValueError as error:
        cause = DivergenceError if isinstance(error, DivergenceError) else ValueError
        raise cause(f"{selection.names[index]}: {error}") from error
    if cleaned.beats is not None and kind not in ("ecg", None):
        notice = f"{method.name} is made for an ECG and may erase this signal; auto would keep it"
        return replace(cleaned, notices=(*cleaned.notices, notice))
    return cleaned
