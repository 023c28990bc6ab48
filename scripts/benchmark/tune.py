from plumbing.benchmark import batch_of
from plumbing.job import start
from steadytrace.io.tables import write_table
from steadytrace.registry import get_method
from steadytrace.studies.benchmark.tuning import grid_points, search

job = start()
method = get_method(job.wildcards.method)
points = grid_points(method, job.params.grid)
write_table(job.output.searched, search(method, points, batch_of(job)))
