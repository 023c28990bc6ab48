from plumbing.job import start
from steadytrace.figures import rosell1995 as draw
from steadytrace.figures.style import save
from steadytrace.io.tables import read_arrays, read_table

job = start()
tables = {name: read_table(path) for name, path in job.input.items() if str(path).endswith(".csv")}
figures = {
    "fig03_traces": draw.traces(read_arrays(job.input.examples)),
    "improvement_by_subject": draw.improvement(tables["table3"], tables["improvement"]),
    "sar_against_gain_error": draw.gain_error(tables["gain_error"]),
    "sensitivity": draw.sensitivity(tables["sensitivity"], tables["cardiac"]),
}
origin = (
    "Simulated subjects: a test of the paper's reasoning, which cannot confirm its measurements"
)
for name, figure in figures.items():
    save(figure, job.output[name], job.params.source, origin)
