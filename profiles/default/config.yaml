# Read by every run, so that plain `snakemake` does what `make` does.
cores: all
rerun-incomplete: true
show-failed-logs: true
scheduler: greedy
