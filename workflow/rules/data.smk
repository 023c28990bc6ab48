# The records that the studies asked for: downloaded and checked, or generated.

ECG_RECORDS = sorted(WANTED["mitdb"])
WANTED["nstdb"].update(NOISES)


# The cache is not an output, because Snakemake deletes outputs before it runs a job again.
rule download:
    output:
        manifest=f"{RESULTS}/data/{{database}}.json",
    log:
        f"{LOGS}/data/download_{{database}}.log",
    wildcard_constraints:
        database=r"[a-z0-9-]+",
    priority: 40  # the long jobs wait for the records
    localrule: True
    conda:
        ENVIRONMENT
    params:
        records=lambda wildcards: sorted(WANTED[wildcards.database]),
        cache=config["cache_dir"],
    script:
        "../../scripts/data/download.py"


if SOURCE == "physionet":

    rule unpack_records:
        input:
            manifests=[downloaded("mitdb", ECG_RECORDS), downloaded("nstdb", NOISES)],
            code=code("data/unpack.py"),
        output:
            ecg=ecg_files(ECG_RECORDS),
            noise=noise_files(NOISES),
        log:
            f"{LOGS}/data/unpack.log",
        priority: 40
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=1000,
        params:
            cache=config["cache_dir"],
        script:
            "../../scripts/data/unpack.py"

else:

    rule generate_records:
        input:
            code=code("data/generate.py"),
        output:
            ecg=ecg_files(ECG_RECORDS),
            noise=noise_files(NOISES),
        log:
            f"{LOGS}/data/generate.log",
        priority: 40
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=1000,
        params:
            seed=SEED,
        script:
            "../../scripts/data/generate.py"
