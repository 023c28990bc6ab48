# Read by every run, so that plain `snakemake` does what `make` does.
cores: all
rerun-incomplete: true
show-failed-logs: true
scheduler: greedy
# Snakemake's lock outlives a killed run. The workflow takes its own, which dies with the process.
nolock: true
