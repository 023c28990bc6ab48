# `auto` on ECG, which is the method `neural`: its targets, and the safety checks of `beatwise`.


include: "benchmark_scores.smk"
include: "halves.smk"


NEURAL = f"{RESULTS}/neural"
NEURAL_CONFIG = config["neural"]
NEURAL_METHODS = ["auto", "beatwise", "iir", "neural", "rls"]
NEURAL_INPUTS = {"ecg": ecg_files(half_of(NEURAL_CONFIG, "mitdb")), "noise": noise_files(NOISES)}
NEURAL_DESIGN = scored_excerpt(NEURAL_CONFIG) | {
    "seed": SEED,
    "noise_half": NOISE_HALF[NEURAL_CONFIG["half"]],
}
# No built-in signal stands in for these.
NEURAL_REAL = {
    "fibrillation": NEURAL_CONFIG["fibrillation"][NEURAL_CONFIG["half"]],
    "flutter": NEURAL_CONFIG["flutter"],
}
NEURAL_RHYTHMS = {
    key: ecg_files(records if SOURCE == "physionet" else []) for key, records in NEURAL_REAL.items()
}


rule neural_score:
    input:
        **NEURAL_INPUTS,
        manifests=half_downloaded(NEURAL_CONFIG, "ludb"),
        benchmarked=benchmark_scores(NEURAL_CONFIG, NEURAL_METHODS),
        code=code("own/neural_score.py", methods=NEURAL_METHODS),
    output:
        scores=f"{NEURAL}/scores.csv",
        targets=f"{NEURAL}/targets.csv",
        example=f"{NEURAL}/work/example.csv",
    log:
        f"{LOGS}/neural/score.log",
    priority: 10  # a long job, so it starts early
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
    params:
        design=NEURAL_DESIGN,
        recordings=recordings_params(NEURAL_CONFIG),
    script:
        "../../scripts/own/neural_score.py"


rule neural_check_safety:
    input:
        **NEURAL_INPUTS,
        **NEURAL_RHYTHMS,
        code=code("own/check_safety.py", methods=["auto", "iir"]),
    output:
        safety=f"{NEURAL}/safety.csv",
        examples=f"{NEURAL}/work/safety_examples.csv",
    log:
        f"{LOGS}/neural/check_safety.log",
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=3000,
    params:
        design=NEURAL_DESIGN | safety_excerpt(NEURAL_CONFIG),
        method="auto",
    script:
        "../../scripts/own/check_safety.py"


# The same checks of `auto` on a live signal, which costs thirty times as much.
NEURAL_LIVE = NEURAL_CONFIG.get("live_safety")
NEURAL_LIVE_TABLE = {"live_safety": f"{NEURAL}/live_safety.csv"} if NEURAL_LIVE else {}
if NEURAL_LIVE:

    rule neural_check_live_safety:
        input:
            **{
                key: files if NEURAL_LIVE["rhythms"] else []
                for key, files in NEURAL_RHYTHMS.items()
            },
            ecg=NEURAL_INPUTS["ecg"][: NEURAL_LIVE["records"]],
            noise=NEURAL_INPUTS["noise"],
            code=code("own/check_live_safety.py", methods=["auto", "iir"]),
        output:
            **NEURAL_LIVE_TABLE,
        log:
            f"{LOGS}/neural/check_live_safety.log",
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=3000,
        params:
            design=NEURAL_DESIGN | {"duration_s": NEURAL_LIVE["duration_s"]},
            noises=NEURAL_LIVE["noises"],
        script:
            "../../scripts/own/check_live_safety.py"


hand_over(
    "neural",
    **rules.neural_score.output,
    **NEURAL_LIVE_TABLE,
    safety=rules.neural_check_safety.output.safety,
    safety_examples=rules.neural_check_safety.output.examples,
)
