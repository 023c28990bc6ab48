import pandas as pd

from plumbing.job import start
from steadytrace.io.tables import read_table, write_table
from steadytrace.studies.real.targets import details, targets

job = start()
readings = pd.concat(map(read_table, job.input.readings), ignore_index=True)
write_table(job.output.targets, targets(readings, job.params.half, job.params.source))
write_table(job.output.details, details(readings))
