from plumbing.job import start
from steadytrace.io.corpus import load_noise
from steadytrace.io.tables import read_arrays, write_table
from steadytrace.seeds import stream
from steadytrace.studies.an2020.comparison import degrade_reference
from steadytrace.studies.an2020.windows import Windows

job = start()
table = degrade_reference(
    Windows(**read_arrays(job.input.windows)),
    load_noise(job.input.noise[0], "second")[:, 0],
    job.params.correlations,
    job.params.parameters,
    stream(job.params.seed, "an2020", "reference"),
)
write_table(job.output.table, table)
