import pandas as pd

from plumbing.job import start
from steadytrace.io.tables import read_table, write_table
from steadytrace.studies.own.harm import details, harm_table
from steadytrace.studies.own.targets import with_origin

job = start()
readings = pd.concat(map(read_table, job.input.readings), ignore_index=True)
write_table(
    job.output.targets, with_origin(harm_table(readings), job.params.half, job.params.source)
)
write_table(job.output.details, details(readings))
