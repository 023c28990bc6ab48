# snakemake --profile profiles/slurm --configfile config/full.yaml; see docs/cluster.md.
executor: slurm
jobs: 100
latency-wait: 60 # a shared file system may be slow to show another node's files

# Threads and memory come from the rules. Add your site's slurm_account and slurm_partition here.
default-resources:
  mem_mb: 2000
  runtime: 30 # minutes
set-resources:
  benchmark_tune:
    runtime: 240
  benchmark_evaluate:
    runtime: 240
