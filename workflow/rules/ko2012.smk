# Ko et al. 2012: simulate the two electrode pairs and judge the claims, then draw.

KO = f"{RESULTS}/ko2012"
KO_PUBLISHED = project("config/published/ko2012.yaml")
KO_TABLES = {
    name: f"{KO}/{name}.csv"
    for name in "table1 calibration filters motions bridges delays grid r_peaks".split()
} | {name: f"{KO}/work/{name}.csv" for name in ["trials", "sine", "examples", "arp_limit"]}


rule ko2012_simulate:
    input:
        ecg=ecg_files(config["ko2012"]["records"]),
        bw=noise_files(["bw"]),
        em=noise_files(["em"]),
        published=KO_PUBLISHED,
        code=code("ko2012/simulate.py", methods=["lms", "iir"]),
    output:
        **KO_TABLES,
        claims=f"{KO}/claims.csv",
        findings=f"{KO}/findings.txt",
    log:
        f"{LOGS}/ko2012/simulate.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
    params:
        study=config["ko2012"],
        seed=SEED,
        source=SOURCE,
    script:
        "../../scripts/ko2012/simulate.py"


rule ko2012_draw:
    input:
        **KO_TABLES,
        published=KO_PUBLISHED,
        code=code("ko2012/draw.py"),
    output:
        **figures(
            "ko2012",
            "fig06_bridge",
            "fig07_motions",
            "fig08_filtered",
            "fig09_arp",
            "r_peak_accuracy",
            "bridge_effect",
            "delay_effect",
            "step_and_taps",
        ),
    log:
        f"{LOGS}/ko2012/draw.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        tables=list(KO_TABLES),
        source=SOURCE,
    script:
        "../../scripts/ko2012/draw.py"


rule ko2012:
    input:
        rules.ko2012_simulate.output,
        rules.ko2012_draw.output,
