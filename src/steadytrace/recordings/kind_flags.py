"""Reads `--kind`. It loads nothing slow, since the workflow checks the sample sheet with it."""

from collections.abc import Sequence

from steadytrace.io.kinds import KINDS
from steadytrace.registry import unknown_name


def parse_kinds(flags: Sequence[str], set_kind: object = None) -> tuple[str | None, dict[str, str]]:
    """The kind that `--kind` or `--set kind=` gives to all channels, and those for single ones."""
    for_all = [] if set_kind is None else [_checked(str(set_kind))]
    by_channel: dict[str, str] = {}
    for flag in flags:
        channel, equals, kind = (part.strip() for part in flag.rpartition("="))
        if not equals:
            for_all.append(_checked(kind))
        elif not channel or not kind:
            raise ValueError(f"--kind needs KIND or CHANNEL=KIND, such as A2=ecg, not {flag!r}")
        else:
            by_channel[channel] = _checked(kind)
    if len(set(for_all)) > 1:
        raise ValueError(
            f"all channels are given the kinds {' and '.join(dict.fromkeys(for_all))}; "
            "give each its own with --kind CHANNEL=KIND"
        )
    return (for_all[0] if for_all else None), by_channel


def _checked(kind: str) -> str:
    spelled = kind.lower().replace("ekg", "ecg")
    if spelled not in KINDS:
        raise ValueError(unknown_name("kind", kind, KINDS))
    return spelled
