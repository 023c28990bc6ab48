from plumbing.benchmark import batch_of, read_parts
from plumbing.job import start
from steadytrace.io.tables import write_table
from steadytrace.registry import get_method
from steadytrace.studies.benchmark.evaluation import evaluate, impulse_test
from steadytrace.studies.benchmark.tuning import choices, grid_points

job = start()
method = get_method(job.wildcards.method)
points = grid_points(method, job.params.grid)
scores = evaluate(method, points, choices(read_parts(job.input.searched)), batch_of(job))
write_table(job.output.scores, scores.drop(columns="ns_per_sample"))
timed = ["method", "information", "setting", "truth", "noise", "strip", "ns_per_sample"]
write_table(job.output.times, scores.filter(timed))
write_table(job.output.impulse, impulse_test(method, job.params.seed))
