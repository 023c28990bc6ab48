# The `beatwise` method: its targets, its safety checks, and the benchmark's ablation of it.


include: "benchmark_scores.smk"


BEATWISE = f"{RESULTS}/beatwise"
BEATWISE_CONFIG = config["beatwise"]
BEATWISE_INPUTS = {"ecg": ecg_files(BEATWISE_CONFIG["records"]), "noise": noise_files(NOISES)}
BEATWISE_DESIGN = scored_excerpt(BEATWISE_CONFIG) | {"seed": SEED}
# No built-in signal stands in for these.
BEATWISE_REAL = {
    key: BEATWISE_CONFIG[key] if SOURCE == "physionet" else []
    for key in ["stress_tests", "fibrillation", "flutter"]
}
BEATWISE_STRESS = BEATWISE_REAL["stress_tests"]


rule beatwise_score:
    input:
        **BEATWISE_INPUTS,
        stress_tests=[downloaded("nstdb", BEATWISE_STRESS)] if BEATWISE_STRESS else [],
        benchmarked=benchmark_scores(BEATWISE_CONFIG, ["beatwise", "iir", "neurokit2"]),
        code=code("own/beatwise_score.py", methods=["beatwise", "iir", "rls"]),
    output:
        scores=f"{BEATWISE}/scores.csv",
        targets=f"{BEATWISE}/targets.csv",
        example=f"{BEATWISE}/work/example.csv",
    log:
        f"{LOGS}/beatwise/score.log",
    priority: 5  # a long job, so it starts early
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
    params:
        design=BEATWISE_DESIGN,
        stress_tests=BEATWISE_STRESS,
        cache=config["cache_dir"],
    script:
        "../../scripts/own/beatwise_score.py"


rule beatwise_check_safety:
    input:
        **BEATWISE_INPUTS,
        fibrillation=ecg_files(BEATWISE_REAL["fibrillation"]),
        flutter=ecg_files(BEATWISE_REAL["flutter"]),
        code=code("own/check_safety.py", methods=["beatwise", "iir"]),
    output:
        safety=f"{BEATWISE}/safety.csv",
        examples=f"{BEATWISE}/work/safety_examples.csv",
    log:
        f"{LOGS}/beatwise/check_safety.log",
    priority: 5
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=3000,
    params:
        design=BEATWISE_DESIGN | safety_excerpt(BEATWISE_CONFIG),
        method="beatwise",
    script:
        "../../scripts/own/check_safety.py"


rule beatwise_ablate:
    input:
        **BEATWISE_INPUTS,
        code=code("own/beatwise_ablate.py", methods=["beatwise", "neural"]),
    output:
        table=f"{RESULTS}/benchmark/ablation.csv",
    log:
        f"{LOGS}/beatwise/ablate.log",
    priority: 5
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
    params:
        design=BEATWISE_DESIGN,
    script:
        "../../scripts/own/beatwise_ablate.py"


hand_over(
    "beatwise",
    **rules.beatwise_score.output,
    safety=rules.beatwise_check_safety.output.safety,
    safety_examples=rules.beatwise_check_safety.output.examples,
    ablation=rules.beatwise_ablate.output.table,
)
