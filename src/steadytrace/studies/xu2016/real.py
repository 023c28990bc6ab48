"""Does the envelope of real hum follow real motion? With two controls, on public recordings."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.dsp.filters import zero_phase
from steadytrace.dsp.mains_envelope import envelope, mains_band
from steadytrace.io.hum import HumRecording
from steadytrace.metrics.beats import detect_beats
from steadytrace.metrics.fidelity import correlation

_MOTION_BAND_HZ = (0.3, 10.0)
_CONTROL_OFFSET_HZ = 25.0
_EDGE_S = 0.5
_QRS_REACH_S = 0.12


def correlate(recordings: Iterable[HumRecording]) -> pd.DataFrame:
    """|r| of an envelope with the 0.3-10 Hz band, which holds the motion, for each recording.

    `control_band` is the mean of the bands 25 Hz below and above the mains. `reversed` is the mains
    envelope run backwards: the |r| that chance gives. The QRS is in every band at once, so the
    samples between beats are scored apart.
    """
    rows = [
        {"database": recording.database, "record": recording.record} | row
        for recording in recordings
        for channel_mv in recording.channels_mv.T
        for row in _channel(channel_mv, recording.fs, recording.mains_hz)
    ]
    keys = ["database", "record", "samples"]
    return pd.DataFrame(rows).groupby(keys, as_index=False, sort=False).mean()


def _channel(signal_mv: Floats, fs: float, mains_hz: float) -> list[dict[str, object]]:
    motion = zero_phase(signal_mv, fs, _MOTION_BAND_HZ, "bandpass")
    below, hum, above = (
        envelope(mains_band(signal_mv, fs, centre_hz), fs, centre_hz)
        for centre_hz in mains_hz + _CONTROL_OFFSET_HZ * np.array([-1, 0, 1])
    )
    inside = np.zeros(len(motion), bool)
    inside[round(_EDGE_S * fs) : -round(_EDGE_S * fs)] = True
    between, reach = inside.copy(), round(_QRS_REACH_S * fs)
    for beat in detect_beats(signal_mv, fs):
        between[max(0, beat - reach) : beat + reach] = False

    rows: list[dict[str, object]] = []
    for samples, kept in (("all", inside), ("between beats", between)):
        envelopes = np.array([hum[kept], below[kept], above[kept], hum[kept][::-1]])
        r = np.abs(correlation(motion[kept], envelopes))
        rows.append(
            {
                "samples": samples,
                "envelope_mv": np.median(hum[kept]),
                "mains_band": r[0],
                "control_band": r[1:3].mean(),
                "reversed": r[3],
            }
        )
    return rows
