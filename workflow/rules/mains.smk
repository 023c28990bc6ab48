# The `mains` method: its target on simulated hum, and what it does to real hum.


include: "benchmark_scores.smk"
include: "mains_records.smk"


MAINS = f"{RESULTS}/mains"
MAINS_REAL = hum_records(config["mains"]["real_records"])


rule mains_score:
    input:
        ecg=ecg_files(config["mains"]["records"]),
        benchmarked=benchmark_scores(config["mains"], ["mains", "notch"]),
        code=code("own/mains_score.py", methods=["mains", "notch"]),
    output:
        scores=f"{MAINS}/scores.csv",
        targets=f"{MAINS}/targets.csv",
        example=f"{MAINS}/work/example.npz",
    log:
        f"{LOGS}/mains/score.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        design=scored_excerpt(config["mains"]) | {"seed": SEED},
    script:
        "../../scripts/own/mains_score.py"


if MAINS_REAL:

    rule mains_measure_real:
        input:
            manifests=[downloaded(database, names) for database, names in MAINS_REAL.items()],
            code=code("own/mains_measure_real.py", methods=["mains", "notch"]),
        output:
            channels=f"{MAINS}/real_channels.csv",
            summary=f"{MAINS}/real_hum.csv",
            spectra=f"{MAINS}/work/real_spectra.csv",
        log:
            f"{LOGS}/mains/measure_real.log",
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=1000,
        params:
            records=MAINS_REAL,
            cache=config["cache_dir"],
        script:
            "../../scripts/own/mains_measure_real.py"


hand_over(
    "mains",
    **rules.mains_score.output,
    **(rules.mains_measure_real.output if MAINS_REAL else {}),
    without_figures=[] if MAINS_REAL else ["real_hum"],
)
