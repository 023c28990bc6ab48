# The benchmark: tune and score each team of methods in jobs of its own, then summarise and draw.

import re

from plumbing import entrants

BENCH = f"{RESULTS}/benchmark"
BENCH_CONFIG = config["benchmark"]
BENCH_DESIGN = entrants.held_apart(BENCH_CONFIG["design"])
try:
    ENTRANTS = entrants.choose(BENCH_CONFIG)
    TEAMS = entrants.teams(ENTRANTS.files, BENCH_CONFIG.get("teams", []))
except ValueError as error:
    raise WorkflowError(str(error)) from None
TUNE_BATCHES, REPORT_BATCHES = (
    entrants.batches(ecg_files(BENCH_DESIGN[key]), BENCH_CONFIG["records_per_job"])
    for key in ["tune_on", "report_on"]
)
# The noisy input is scored as if an outside program had handed it back.
OUTSIDE = ["unprocessed", *ENTRANTS.rules]


include: "benchmark_files.smk"


for name in ENTRANTS.rules:

    include: f"../methods/{name}.smk"


# The longest job of a run is among these two rules' jobs, so they start first.
rule benchmark_tune:
    input:
        ecg=lambda wildcards: TUNE_BATCHES[wildcards.batch],
        noise=noise_files(NOISES),
        code=lambda wildcards: code("benchmark/tune.py", methods=TEAMS[wildcards.method]),
    output:
        searched=f"{BENCH}/work/searched/{{method}}/{{batch}}.csv",
    log:
        f"{LOGS}/benchmark/tune_{{method}}_{{batch}}.log",
    priority: 20
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
    params:
        design=BENCH_DESIGN,
        grids=benchmark_grids,
        seed=SEED,
    script:
        "../../scripts/benchmark/tune.py"


rule benchmark_evaluate:
    input:
        ecg=lambda wildcards: REPORT_BATCHES[wildcards.batch],
        noise=noise_files(NOISES),
        searched=lambda wildcards: benchmark_parts(
            "searched", TEAMS[wildcards.method], TUNE_BATCHES
        ),
        code=lambda wildcards: code("benchmark/evaluate.py", methods=TEAMS[wildcards.method]),
    output:
        scores=f"{BENCH}/work/scores/{{method}}/{{batch}}.csv",
        impulse=f"{BENCH}/work/impulse/{{method}}/{{batch}}.csv",
        times=f"{BENCH}/work/times/{{method}}/{{batch}}.csv",
    log:
        f"{LOGS}/benchmark/evaluate_{{method}}_{{batch}}.log",
    wildcard_constraints:
        method="|".join(map(re.escape, TEAMS)),
    priority: 30
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
    params:
        design=BENCH_DESIGN,
        grids=benchmark_grids,
        seed=SEED,
    script:
        "../../scripts/benchmark/evaluate.py"


# One batch of noisy signals is kept, so that a new rule in workflow/methods/ reruns no other. Of
# several, each is written when nothing else is left to do, and deleted once it has been scored.
NOISY_SAMPLES, IS_ONE_BATCH = f"{BENCH}/work/noisy/{{batch}}.f32", len(REPORT_BATCHES) == 1


rule benchmark_export:
    input:
        ecg=lambda wildcards: REPORT_BATCHES[wildcards.batch],
        noise=noise_files(NOISES),
        code=code("benchmark/export.py"),
    output:
        samples=NOISY_SAMPLES if IS_ONE_BATCH else temp(NOISY_SAMPLES),
        signals=f"{BENCH}/work/noisy/{{batch}}.csv",
    log:
        f"{LOGS}/benchmark/export_{{batch}}.log",
    wildcard_constraints:
        batch=r"\d+",  # the report's example traces are a batch too, with a rule of their own
    priority: 10 if IS_ONE_BATCH else -1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        design=BENCH_DESIGN,
        seed=SEED,
    script:
        "../../scripts/benchmark/export.py"


rule benchmark_score_external:
    input:
        ecg=lambda wildcards: REPORT_BATCHES[wildcards.batch],
        noise=noise_files(NOISES),
        signals=rules.benchmark_export.output.signals,
        cleaned=branch(
            lambda wildcards: wildcards.method == "unprocessed",
            then=NOISY_SAMPLES,
            otherwise=f"{BENCH}/work/cleaned/{{method}}/{{batch}}.f32",
        ),
        code=code("benchmark/score_external.py"),
    output:
        scores=f"{BENCH}/work/scores/{{method}}/{{batch}}.csv",
        impulse=f"{BENCH}/work/impulse/{{method}}/{{batch}}.csv",
    log:
        f"{LOGS}/benchmark/score_{{method}}_{{batch}}.log",
    wildcard_constraints:
        method="|".join(map(re.escape, OUTSIDE)),
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        design=BENCH_DESIGN,
        seed=SEED,
    script:
        "../../scripts/benchmark/score_external.py"


rule benchmark_summarise:
    input:
        searched=benchmark_parts("searched", ENTRANTS.files, TUNE_BATCHES),
        scores=benchmark_parts("scores", ENTRANTS.files + OUTSIDE, REPORT_BATCHES),
        impulse=benchmark_parts("impulse", ENTRANTS.files + OUTSIDE, min(REPORT_BATCHES)),
        times=benchmark_parts("times", ENTRANTS.files, REPORT_BATCHES),
        code=code("benchmark/summarise.py"),
    output:
        headline=report(
            f"{BENCH}/headline.csv",
            caption="../report/headline.rst",
            category="benchmark",
            labels={"figure": "headline"},
        ),
        leaderboard=f"{BENCH}/leaderboard.csv",
        paced=f"{BENCH}/paced.csv",
        strips=f"{BENCH}/strips.csv",
        tuning=f"{BENCH}/tuning.csv",
        impulse=f"{BENCH}/impulse.csv",
        failures=f"{BENCH}/failures.csv",
        timing=f"{BENCH}/timing.csv",
    log:
        f"{LOGS}/benchmark/summarise.log",
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=3000,
    params:
        left_out=ENTRANTS.left_out,
        seed=SEED,
    script:
        "../../scripts/benchmark/summarise.py"


include: "benchmark_delay.smk"


# The beatwise study makes the table of its ablation.
BENCH_ABLATION = {"ablation": f"{BENCH}/ablation.csv"} if "beatwise" in STUDIES else {}
hand_over(
    "benchmark",
    **rules.benchmark_summarise.output,
    **BENCH_ABLATION,
    **BENCH_DELAY,
    without_figures=[
        *([] if BENCH_ABLATION else ["ablation"]),
        *([] if BENCH_DELAY else ["gain_against_delay"]),
    ],
)
