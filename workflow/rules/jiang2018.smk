# Jiang et al. 2018: fit and simulate the four shield drives and judge the claims, then draw.

JIANG = f"{RESULTS}/jiang2018"
JIANG_PUBLISHED = project("config/published/jiang2018.yaml")
JIANG_TABLES = {
    name: f"{JIANG}/{name}.csv"
    for name in "table1 lines calibration notch_damage shaking components ordering".split()
} | {name: f"{JIANG}/work/{name}.csv" for name in ["subjects", "traces", "spectra"]}


rule jiang2018_simulate:
    input:
        ecg=ecg_files(config["jiang2018"]["records"]),
        noise=noise_files(["em"]),
        published=JIANG_PUBLISHED,
        code=code("jiang2018/simulate.py", methods=["notch"]),
    output:
        **JIANG_TABLES,
        claims=f"{JIANG}/claims.csv",
        findings=f"{JIANG}/findings.txt",
    log:
        f"{LOGS}/jiang2018/simulate.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
    params:
        study=config["jiang2018"],
        seed=SEED,
        source=SOURCE,
    script:
        "../../scripts/jiang2018/simulate.py"


rule jiang2018_draw:
    input:
        **JIANG_TABLES,
        published=JIANG_PUBLISHED,
        code=code("jiang2018/draw.py"),
    output:
        **figures(
            "jiang2018",
            "fig06_ecg",
            "fig07_eog",
            "fig08_emg",
            "fig09_mean_lines",
            "fig10_shaking",
            "notch_error",
            "component_effects",
        ),
    log:
        f"{LOGS}/jiang2018/draw.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        source=SOURCE,
    script:
        "../../scripts/jiang2018/draw.py"


rule jiang2018:
    input:
        rules.jiang2018_simulate.output,
        rules.jiang2018_draw.output,
