"""Bring the slower channels of a file up to the rate of its fastest."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.io.recording import Recording

_SLOWEST_SIGNAL_HZ = 50


def stretch(values: Floats, out: Floats, rate_hz: float) -> None:
    """Fill `out` with the same stretch of time as `values`, which are sampled at `rate_hz`."""
    from scipy.ndimage import affine_transform

    # A spline would spread a gap, and would ring at the steps of a slow trend or a marker.
    smooth = rate_hz >= _SLOWEST_SIGNAL_HZ and not np.isnan(values).any()
    scale = [[len(values) / len(out)]]
    order = 3 if smooth else 1
    affine_transform(values, scale, output_shape=out.shape, output=out, order=order, mode="nearest")


def note_slower_channels(recording: Recording, rates_hz: Sequence[float]) -> Recording:
    slower = [i for i, hz in enumerate(rates_hz) if hz < max(rates_hz)]
    if not slower:
        return recording
    roles = list(recording.roles)
    for i in slower:
        if rates_hz[i] < _SLOWEST_SIGNAL_HZ and roles[i] == "signal":
            roles[i] = "auxiliary"
    listed = ", ".join(f"{recording.channels[i]} ({rates_hz[i]:g} Hz)" for i in slower)
    notice = f"Interpolated to the {max(rates_hz):g} Hz of the fastest channel: {listed}."
    return replace(recording, roles=roles, notices=(*recording.notices, notice))
