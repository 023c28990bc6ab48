from pathlib import Path

import neurokit2
import numpy as np

from plumbing.job import start
from steadytrace.studies.benchmark.exchange import SAMPLE, read_signals

job = start()
with Path(job.output[0]).open("wb") as cleaned:
    for noisy_mv, fs in read_signals(job.input.samples, job.input.signals):
        # Its defaults: a 0.5 Hz high-pass, and a moving average one period of 50 Hz long.
        output_mv = neurokit2.ecg_clean(noisy_mv, sampling_rate=round(fs))
        np.asarray(output_mv, dtype=SAMPLE).tofile(cleaned)
