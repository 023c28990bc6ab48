"""The events that Spike2 and EEGLAB export beside the samples."""

import re

import numpy as np

from steadytrace.io.binary.variables import Variables
from steadytrace.io.carried import Event


def take_events(variables: Variables) -> list[Event]:
    """Remove the events from `variables`, and return them on the time axis of the file."""
    events = []
    for struct in dict.fromkeys(name.rpartition(".")[0] for name in variables):
        prefix = f"{struct}." if struct else ""
        own = {k.removeprefix(prefix): v for k, v in variables.items() if k.startswith(prefix)}
        if {"title", "times", "resolution"} <= set(own) and "values" not in own:
            events += _of_spike2(own)
            used = list(own)
        elif {"event.latency", "event.type", "srate"} <= set(own):
            events += _of_eeglab(own)
            used = [key for key in own if re.match(r"(ur)?event\.", key)]
        else:
            continue
        for key in used:
            del variables[prefix + key]
    return sorted(events, key=lambda event: event.onset_s)


def _words(array: np.ndarray) -> list[str]:
    items = array.ravel().tolist()
    return [f"{item:g}" if isinstance(item, float) else str(item).strip(" \0") for item in items]


def _of_spike2(channel: Variables) -> list[Event]:
    """A channel of events or markers, each of which may have a text or a code."""
    times_s, title = channel["times"].ravel().tolist(), " ".join(_words(channel["title"]))
    texts = _words(channel.get("text", np.empty(0)))
    if len(texts) != len(times_s):
        codes = channel.get("codes", np.empty(0))
        has_codes = times_s and codes.size == 4 * len(times_s)  # of which programs use the first
        firsts = _words(codes.reshape(-1, 4)[:, 0]) if has_codes else [""] * len(times_s)
        texts = [f"{title} {code}".strip() for code in firsts]
    return [Event(s, None, text or "marker") for s, text in zip(times_s, texts, strict=True)]


def _of_eeglab(fields: Variables) -> list[Event]:
    """EEGLAB counts latencies in samples from 1, and durations in samples."""
    hz, latencies = float(fields["srate"].item()), fields["event.latency"].ravel().tolist()
    durations = fields.get("event.duration", np.empty(0)).ravel().tolist() or [0] * len(latencies)
    return [
        Event((latency - 1) / hz, duration / hz if duration else None, text or "event")
        for latency, duration, text in zip(
            latencies, durations, _words(fields["event.type"]), strict=True
        )
        if latency != ""  # an empty field
    ]
