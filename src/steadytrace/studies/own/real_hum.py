"""Real hum has no truth to score against, so the spectrum is read before and after."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import signal

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean
from steadytrace.dsp.mains import find_mains
from steadytrace.io.hum import HumRecording

_SEGMENT_S = 2.0
_VERSIONS = ("before", "mains", "notch")


def _versions(signal_mv: Floats, fs: float, mains_hz: float) -> Floats:
    """`mains` has to find the frequency; `notch` is told it."""
    notched = clean(signal_mv, fs, "notch", mains_hz=mains_hz)
    return np.array([signal_mv, clean(signal_mv, fs, "mains"), notched])


def _spectra(versions: Floats, fs: float) -> tuple[Floats, Floats]:
    return signal.welch(versions, fs, nperseg=round(_SEGMENT_S * fs))


def _line_db(hz: Floats, density: Floats, line_hz: float) -> Floats:
    """Each version's level at the line, over the floor that the input has 4-9 Hz from it."""
    distance_hz = np.abs(hz - line_hz)
    floor = np.median(density[0, (distance_hz >= 4) & (distance_hz <= 9)])
    return 10 * np.log10(density[:, distance_hz <= 0.75].mean(axis=1) / floor)


def measure(recordings: Iterable[HumRecording]) -> pd.DataFrame:
    """For each channel: what was found, and the fundamental's and third harmonic's levels."""
    rows = []
    for recording in recordings:
        for channel, signal_mv in enumerate(recording.channels_mv.T):
            hum = find_mains(signal_mv, recording.fs)
            row = {
                "database": recording.database,
                "record": recording.record,
                "channel": channel,
                "grid_hz": recording.mains_hz,
                "found_hz": hum.frequency_hz if hum else np.nan,
                "amplitude_mv": hum.amplitude if hum else np.nan,
            }
            hz, density = _spectra(
                _versions(signal_mv, recording.fs, recording.mains_hz), recording.fs
            )
            line_hz = hum.frequency_hz if hum else recording.mains_hz
            for name, harmonic in (("fundamental", 1), ("third", 3)):
                names = [f"{name}_{version}_db" for version in _VERSIONS]
                row |= zip(names, _line_db(hz, density, harmonic * line_hz), strict=True)
            rows.append(row)
    return pd.DataFrame(rows)


def summarise(channels: pd.DataFrame) -> pd.DataFrame:
    """For each database: the counts, and medians over the channels in which hum was found."""
    rows = []
    for database, of_database in channels.groupby("database"):
        found = of_database.dropna(subset="found_hz")
        wrong = (found["found_hz"] - found["grid_hz"]).abs() > 5
        counts = {"channels": len(of_database), "found": len(found), "wrong_grid": wrong.sum()}
        rows.append({"database": database, **counts, **found.loc[:, "found_hz":].median()})
    return pd.DataFrame(rows)


def example_spectra(recordings: Iterable[HumRecording]) -> pd.DataFrame:
    """The spectra of the first channel of each database's first record."""
    tables = {}
    for recording in recordings:
        if recording.database not in tables:
            versions = _versions(recording.channels_mv[:, 0], recording.fs, recording.mains_hz)
            hz, density = _spectra(versions, recording.fs)
            levels = dict(zip(_VERSIONS, 10 * np.log10(density), strict=True))
            name = f"{recording.database} {recording.record}"
            tables[recording.database] = pd.DataFrame({"recording": name, "hz": hz} | levels)
    return pd.concat(tables.values())
