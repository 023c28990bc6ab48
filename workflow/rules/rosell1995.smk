# Rosell, Cohen & Webster 1995: simulate and judge, then draw.

ROSELL = f"{RESULTS}/rosell1995"
ROSELL_TABLES = {
    name: f"{ROSELL}/{name}.csv"
    for name in [
        "table1",
        "table2",
        "table3",
        "improvement",
        "breathing_kept",
        "sensitivity",
        "gain_error",
        "cardiac",
        "together",
    ]
}


rule rosell1995_simulate:
    input:
        ecg=ecg_files(config["rosell1995"]["records"]),
        noise=noise_files(["em"]),
        published=project("config/published/rosell1995.yaml"),
        code=code("rosell1995/simulate.py", methods=["two_frequency"]),
    output:
        **ROSELL_TABLES,
        examples=f"{ROSELL}/work/examples.npz",
        claims=f"{ROSELL}/claims.csv",
        findings=f"{ROSELL}/findings.txt",
    log:
        f"{LOGS}/rosell1995/simulate.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=config["rosell1995"],
        seed=SEED,
        source=SOURCE,
    script:
        "../../scripts/rosell1995/simulate.py"


rule rosell1995_draw:
    input:
        **ROSELL_TABLES,
        examples=rules.rosell1995_simulate.output.examples,
        code=code("rosell1995/draw.py"),
    output:
        **figures(
            "rosell1995",
            "fig03_traces",
            "improvement_by_subject",
            "sar_against_gain_error",
            "sensitivity",
        ),
    log:
        f"{LOGS}/rosell1995/draw.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        source=SOURCE,
    script:
        "../../scripts/rosell1995/draw.py"


rule rosell1995:
    input:
        rules.rosell1995_simulate.output,
        rules.rosell1995_draw.output,
