from plumbing.job import start
from steadytrace.io.tables import read_arrays, write_arrays
from steadytrace.studies.an2020.comparison import clean_windows
from steadytrace.studies.an2020.windows import Windows

job = start()
method, parameters = job.params.entry
windows = Windows(**read_arrays(job.input.windows))
write_arrays(job.output.cleaned, {"mv": clean_windows(windows, method, parameters)})
