# Trains the network of `neural`. It is no part of the default target; `make train` asks for it.


# The checkpoint is not an output, because Snakemake deletes outputs before it runs a job again.
rule train:
    input:
        recipe=project("config/training.yaml"),
        code=code("training/train.py"),
    output:
        weights=f"{config['results_dir']}/training/weights.npz",
    log:
        f"{config['results_dir']}/training/train.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=120,
    params:
        cache=config["cache_dir"],
    script:
        "../../scripts/training/train.py"
