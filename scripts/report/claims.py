import pandas as pd

from plumbing.job import start
from steadytrace.claims import COLUMNS
from steadytrace.io.tables import read_table, write_table

job = start()
papers = [read_table(path) for path in job.input.papers]
write_table(job.output.claims, pd.concat(papers) if papers else pd.DataFrame(columns=COLUMNS))
