"""Works through a recording in overlapping blocks, so that time and memory grow linearly."""

import math

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.block import CleanedBlock, clean_block
from steadytrace.dsp.beatwise.rhythm import REFRACTORY_S
from steadytrace.dsp.beatwise.settings import Settings
from steadytrace.dsp.threads import one_thread
from steadytrace.dsp.trust import TICK_HZ, Readings

BLOCK_S = 150.0  # holds enough beats of a rare shape; the regression's cost grows with its cube
OVERLAP_S = 12.0  # neighbours cross-fade over the middle third, clear of their ends


@one_thread()
def clean_in_blocks(
    signal: Floats, fs: float, reference: Floats, settings: Settings
) -> CleanedBlock:
    """Clean a recording in blocks of one length, at most `BLOCK_S`, that are spread evenly.

    Args:
        signal: One lead of an adult's ECG.
        fs: The sampling rate in Hz.
        reference: Samples × columns of sensors that see the artefact. It may have no columns.
        settings: The method's parameters.

    Returns:
        The blocks' results joined, as if the recording were one block.
    """
    overlap = 3 * round(OVERLAP_S * fs / 3)
    count = max(math.ceil((len(signal) - overlap) / (BLOCK_S * fs - overlap)), 1)
    length = math.ceil((len(signal) - overlap) / count) + overlap
    starts = np.linspace(0, len(signal) - length, count).astype(int).tolist()
    fade = np.sin(np.pi / 2 * np.clip(np.linspace(-1, 2, overlap), 0, 1)) ** 2
    ticks_s = (np.arange(math.ceil(len(signal) / fs * TICK_HZ)) + 0.5) / TICK_HZ

    output, readings = np.empty(len(signal)), vars(Readings.blank(len(ticks_s)))
    beats, used = np.empty(0, np.int64), 0
    for start in starts:
        stop, start_s = start + length, start / fs
        shared = overlap if start else 0
        # From the middle of their overlap, a block's beats and readings replace the last one's.
        middle = start + shared // 2
        ticks = slice(*np.searchsorted(ticks_s, [middle / fs, stop / fs + 1 / TICK_HZ]))
        block = clean_block(
            signal[start:stop], fs, reference[start:stop], settings, ticks_s[ticks] - start_s
        )
        joint = output[start : start + shared]
        joint += fade[:shared] * (block.signal[:shared] - joint)
        output[start + shared : stop] = block.signal[shared:]
        for name, values in vars(block.readings).items():
            readings[name][ticks] = values
        # Both blocks report a beat right at the middle, so that it is not lost between them.
        found = start + block.beats
        beats = np.append(beats[beats < middle], found[found >= middle - REFRACTORY_S / 4 * fs])
        used = max(used, block.references_used)
    beats = np.sort(beats)
    beats = beats[np.diff(beats, prepend=-np.inf) > REFRACTORY_S / 2 * fs]
    return CleanedBlock(output, beats, Readings(**readings), used)
