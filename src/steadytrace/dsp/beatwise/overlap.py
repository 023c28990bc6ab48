"""Works through a recording in overlapping blocks, so that time and memory grow linearly."""

import math
from dataclasses import replace

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.block import CleanedBlock, clean_block
from steadytrace.dsp.beatwise.settings import Settings
from steadytrace.dsp.beatwise.spans import merge

BLOCK_S = 150.0
OVERLAP_S = 12.0  # neighbours cross-fade over the middle third


def clean_in_blocks(
    signal: Floats, fs: float, reference: Floats, settings: Settings
) -> CleanedBlock:
    """Blocks are of one length, at most `BLOCK_S`, and spread evenly."""
    overlap = 3 * round(OVERLAP_S * fs / 3)
    count = max(math.ceil((len(signal) - overlap) / (BLOCK_S * fs - overlap)), 1)
    length = math.ceil((len(signal) - overlap) / count) + overlap
    starts = np.linspace(0, len(signal) - length, count).astype(int).tolist()
    fade = np.sin(np.pi / 2 * np.clip(np.linspace(-1, 2, overlap), 0, 1)) ** 2

    output = np.empty(len(signal))
    beats_s, spans, used = [], [], 0
    for start in starts:
        stop = start + length
        block = clean_block(signal[start:stop], fs, reference[start:stop], settings)
        shared = overlap if start else 0
        joint = output[start : start + shared]
        joint += fade[:shared] * (block.signal[:shared] - joint)
        output[start + shared : stop] = block.signal[shared:]

        # A block speaks for the time in which it has a share of the output.
        start_s = start / fs
        first_s = (start + shared / 3) / fs
        last_s = (stop - (overlap / 3 if stop < len(signal) else 0)) / fs
        for span in block.spans:
            from_s, to_s = max(start_s + span.start_s, first_s), min(start_s + span.end_s, last_s)
            if from_s < to_s:
                spans.append(replace(span, start_s=from_s, end_s=to_s))
        beats_s.append(start_s + block.beats_s[block.beats_s >= shared / fs])
        used = max(used, block.references_used)
    return CleanedBlock(output, np.concatenate(beats_s), list(merge(spans)), used)
