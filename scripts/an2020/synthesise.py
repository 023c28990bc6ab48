from dataclasses import asdict

from plumbing.job import read_yaml, start
from steadytrace.io.corpus import load_ecg, load_noise
from steadytrace.io.tables import write_arrays
from steadytrace.seeds import stream
from steadytrace.studies.an2020.tables import implied_noise_power_mv2, published_table
from steadytrace.studies.an2020.windows import make_windows

job = start()
windows = make_windows(
    load_ecg(job.input.ecg[0]),
    load_noise(job.input.noise[0], "second")[:, 0],
    implied_noise_power_mv2(published_table(read_yaml(job.input.published))),
    job.params.window_s,
    job.params.max_windows,
    stream(job.params.seed, "an2020", "windows"),
)
write_arrays(job.output.windows, asdict(windows))
