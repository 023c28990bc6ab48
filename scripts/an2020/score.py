from plumbing.job import start
from steadytrace.io.tables import read_arrays, write_table
from steadytrace.studies.an2020.comparison import score_windows
from steadytrace.studies.an2020.windows import Windows

job = start()
files = zip(job.params.entries, job.input.cleaned, strict=True)
cleaned = {entry: read_arrays(path)["mv"] for entry, path in files}
write_table(job.output.scores, score_windows(Windows(**read_arrays(job.input.windows)), cleaned))
