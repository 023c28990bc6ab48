from plumbing.job import start
from plumbing.study import inputs_of, study_of, write_results

job = start()
write_results(job, study_of(job).run(inputs_of(job), job.params.step))
