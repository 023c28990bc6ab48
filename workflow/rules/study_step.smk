# One step of a study's experiments. A study's own rules inherit from it with `use rule`.


rule study_step:
    log:
        f"{LOGS}/study_step.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    script:
        "../../scripts/study/run.py"
