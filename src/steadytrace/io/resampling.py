"""Bring the slower channels of a file up to the rate of its fastest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.assembly import Rate, assemble
from steadytrace.io.carried import Storage
from steadytrace.io.limits import allocate, check_interpolation
from steadytrace.io.recording import Recording

SLOWEST_SIGNAL_HZ = 50  # below it, a channel is a trend or a marker rather than a waveform


@dataclass(frozen=True, eq=False)
class Channel:
    """One channel at its own rate."""

    name: str
    unit: str
    values: Floats
    hz: float


def stretch(values: Floats, out: Floats, rate_hz: float, step: float | None = None) -> None:
    """Fill `out` from `values`, which are sampled at `rate_hz` and begin at the same time.

    `step` is the length of a sample of `out` in samples of `values`. Without it, the two are
    taken to end at the same time too.
    """
    from scipy.ndimage import affine_transform

    # A spline would spread a gap, and would ring at the steps of a slow trend or a marker.
    smooth = rate_hz >= SLOWEST_SIGNAL_HZ and not np.isnan(values).any()
    scale = [[step or len(values) / len(out)]]
    order = 3 if smooth else 1
    affine_transform(values, scale, output_shape=out.shape, output=out, order=order, mode="nearest")


def at_one_rate(channels: Sequence[Channel], source: str, notices: Sequence[str] = ()) -> Recording:
    """A recording of channels that start together. One that ends early ends in a gap."""
    fs = max(channel.hz for channel in channels)
    lengths = [round(len(channel.values) * fs / channel.hz) for channel in channels]
    length = max(n for n, channel in zip(lengths, channels, strict=True) if channel.hz == fs)
    # A slow channel's last sample may begin before the fast ones end, and reach past them.
    length = max(length, *(n - round(fs / c.hz) for n, c in zip(lengths, channels, strict=True)))
    check_interpolation(length * len(channels), sum(len(channel.values) for channel in channels))
    signals = allocate(length, len(channels))
    storage = []
    for channel, own_length, out in zip(channels, lengths, signals.T, strict=True):
        if channel.hz == fs:
            out[:own_length] = channel.values
            storage.append(Storage())
        else:
            values = np.asarray(channel.values, dtype=float)
            stretch(values, out, channel.hz, channel.hz / fs)
            storage.append(Storage(Fraction(channel.hz / fs).limit_denominator(), values))
        if (length - own_length) * channel.hz >= fs:
            out[own_length:] = np.nan
    names, units = [c.name for c in channels], [c.unit for c in channels]
    recording = assemble(signals, names, units, Rate(fs, source), notices)
    ratios = [own.rate_ratio for own in storage]
    return note_slower_channels(replace(recording, storage=tuple(storage)), ratios, fs)


def note_slower_channels(recording: Recording, ratios: Sequence[Fraction], fs: float) -> Recording:
    """Add a notice of the channels that were interpolated, and call the slowest auxiliary.

    `ratios` are the channels' own rates over `fs`, which is NaN if it is unknown.
    """
    slower = {i: ratio for i, ratio in enumerate(ratios) if ratio < 1}
    if not slower:
        return recording
    roles = list(recording.roles)
    for i, ratio in slower.items():
        if ratio * fs < SLOWEST_SIGNAL_HZ and roles[i] == "signal":
            roles[i] = "auxiliary"
    listed = ", ".join(
        f"{recording.channels[i]} ({f'{ratio * fs:g} Hz' if fs > 0 else f'{ratio} of it'})"
        for i, ratio in slower.items()
    )
    fastest = f"{fs:g} Hz" if fs > 0 else "rate"
    notice = f"Interpolated to the {fastest} of the fastest channel: {listed}."
    return replace(recording, roles=roles, notices=(*recording.notices, notice))
