"""The most that is read. A 24 h 12-lead recording at 1 kHz has 1.04e9 values, 8 GB as text."""

import numpy as np

from steadytrace.arrays import Floats

MAX_FILE_BYTES = 64 * 10**9
MAX_CHANNELS = 1024
MAX_VALUES = 4 * 10**9


def check_file_size(size_bytes: int) -> None:
    if size_bytes > MAX_FILE_BYTES:
        raise ValueError(
            f"{size_bytes / 1e9:.0f} GB is over the limit of {MAX_FILE_BYTES / 1e9:.0f} GB; "
            "split the recording"
        )


def check_shape(samples: int, channels: int) -> None:
    if channels > MAX_CHANNELS:
        raise ValueError(
            f"{channels} channels is over the limit of {MAX_CHANNELS}; "
            "save fewer, with one column per channel and one row per sample"
        )
    if samples * channels > MAX_VALUES:
        raise ValueError(
            f"{samples * channels:,} values is over the limit of {MAX_VALUES:,}; "
            "split the recording"
        )


def allocate(samples: int, channels: int) -> Floats:
    """An unfilled samples × channels array, in which each channel is contiguous."""
    check_shape(samples, channels)
    if not samples or not channels:
        raise ValueError("it holds no samples")
    return np.empty((samples, channels), order="F")
