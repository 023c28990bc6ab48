"""From flags or keywords to a recording's channels and a method's parameters."""

import ast
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from steadytrace.io.recording import Recording
from steadytrace.registry import Method, unknown_name

_WORDS = {"true": True, "false": False, "none": None, "null": None}


def as_list(given: object) -> list[str]:
    """One name or number, several, or None, as the texts that a repeated flag would give."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [str(own) for own in given]
    return [] if given is None else [str(given)]


def choose_channels(
    recording: Recording,
    channels: Sequence[str],
    references: Sequence[str],
    also: Iterable[int] = (),
) -> tuple[list[int], list[int]]:
    """The positions of the channels to clean, and of their references.

    If no channel is named, the signals are cleaned, and those at the positions `also`.
    """
    sensors = _positions(recording, references)
    chosen = _positions(recording, channels)
    if both := set(chosen) & set(sensors):
        raise ValueError(f"{recording.channels[min(both)]!r} cannot be its own reference")
    chosen = chosen or sorted({*recording.signal_indices(), *also} - set(sensors))
    if not chosen:
        raise ValueError("every signal is a reference; name the one to clean with --channel")
    return chosen, sensors


def by_position(recording: Recording, values: Mapping[str, str]) -> dict[int, str]:
    """Values that were given for a channel's name or number, or for a list such as I,II."""
    return {i: value for key, value in values.items() for i in _positions(recording, [key])}


def _positions(recording: Recording, keys: Sequence[str]) -> list[int]:
    found = []
    for key in keys:
        is_list = "," in key and not any("," in name for name in recording.channels)
        found += [recording.index(part) for part in (key.split(",") if is_list else [key])]
    return list(dict.fromkeys(found))


def check_reference(method: Method, given: bool) -> None:
    """Refuse a reference that the method cannot use, or the lack of one that it needs."""
    if method.reference == "required" and not given:
        raise ValueError(
            f"{method.name} needs --reference: a channel that sees the artefact, "
            "such as an accelerometer"
        )
    if method.reference == "none" and given:
        raise ValueError(f"{method.name} takes no --reference; leave it out, or use auto or rls")


def needed_names(*keys: str) -> list[str]:
    """The channels that the `keys` name, before a file is read. One such as "I,II" is a list."""
    return [name for key in keys for name in key.split(",")]


def settings(given: Mapping[str, Any] | Sequence[str]) -> dict[str, Any]:
    """The parameters that `--set` gives as texts such as "order=4", or that `set=` gives."""
    if isinstance(given, Mapping):
        return dict(given)
    found = {}
    for setting in as_list(given):
        key, _, text = (part.strip() for part in setting.partition("="))
        if not key or not text:
            raise ValueError(f"--set needs KEY=VALUE, such as cutoff_hz=0.67, not {setting!r}")
        found[key] = _value(text)
    return found


def parameters(method: Method, given: Mapping[str, Any], mains_hz: float | None) -> dict[str, Any]:
    """The method's keyword arguments: those `given`, once checked, and `mains_hz` if it has one."""
    for key, value in given.items():
        if key == "unreadable" and (method.takes_unreadable or key not in method.defaults):
            raise ValueError(f"give --unreadable {value}, not --set {key}={value}")
        if key not in method.defaults:
            raise ValueError(f"{method.name}: {unknown_name('parameter', key, [*method.defaults])}")
        if key == "mains_hz" and mains_hz:
            raise ValueError("give --mains or --set mains_hz, not both")
    hum = {"mains_hz": mains_hz} if mains_hz and "mains_hz" in method.defaults else {}
    return {**hum, **given}


def _value(text: str) -> Any:
    try:
        return _WORDS[text.lower()] if text.lower() in _WORDS else ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError):
        return text
