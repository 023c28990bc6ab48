# Xu et al. 2016: simulate the experiments, measure real recordings, aggregate, draw.


include: "mains_records.smk"


XU = f"{RESULTS}/xu2016"
XU_REAL = hum_records(config["xu2016"]["real_records"])
XU_REAL_TABLE = [f"{XU}/real_records.csv"] if XU_REAL else []


rule xu2016_experiments:
    input:
        ecg=ecg_files(config["xu2016"]["records"]),
        noise=noise_files(["em"]),
        code=code("xu2016/experiments.py"),
    output:
        worked=f"{XU}/closed_form.csv",
        correlations=f"{XU}/correlations.csv",
        saturation=f"{XU}/saturation.csv",
        vibration=f"{XU}/work/vibration.csv",
        pulls=f"{XU}/work/pulls.csv",
        grid=f"{XU}/work/grid.csv",
        gain_map=f"{XU}/work/gain_map.csv",
        unshared=f"{XU}/work/unshared.csv",
        examples=f"{XU}/work/examples.npz",
    log:
        f"{LOGS}/xu2016/experiments.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings={key: config["xu2016"][key] for key in ["repeats", "mains_hz", "grid", "map"]},
        seed=SEED,
    script:
        "../../scripts/xu2016/experiments.py"


if XU_REAL:

    rule xu2016_measure_real:
        input:
            manifests=[downloaded(database, names) for database, names in XU_REAL.items()],
            code=code("xu2016/measure_real.py"),
        output:
            table=XU_REAL_TABLE[0],
        log:
            f"{LOGS}/xu2016/measure_real.log",
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=1000,
        params:
            records=XU_REAL,
            cache=config["cache_dir"],
        script:
            "../../scripts/xu2016/measure_real.py"


rule xu2016_aggregate:
    input:
        worked=rules.xu2016_experiments.output.worked,
        vibration=rules.xu2016_experiments.output.vibration,
        correlations=rules.xu2016_experiments.output.correlations,
        saturation=rules.xu2016_experiments.output.saturation,
        pulls=rules.xu2016_experiments.output.pulls,
        grid=rules.xu2016_experiments.output.grid,
        gain_map=rules.xu2016_experiments.output.gain_map,
        unshared=rules.xu2016_experiments.output.unshared,
        real=XU_REAL_TABLE,
        published=project("config/published/xu2016.yaml"),
        code=code("xu2016/aggregate.py"),
    output:
        **({"real": f"{XU}/real.csv"} if XU_REAL else {}),
        controls=f"{XU}/controls.csv",
        gain_map=f"{XU}/gain_map.csv",
        unshared=f"{XU}/unshared.csv",
        grid=f"{XU}/grid.csv",
        targets=f"{XU}/targets.csv",
        claims=f"{XU}/claims.csv",
        findings=f"{XU}/findings.txt",
    log:
        f"{LOGS}/xu2016/aggregate.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        source=SOURCE,
        seed=SEED,
    script:
        "../../scripts/xu2016/aggregate.py"


rule xu2016_draw:
    input:
        examples=rules.xu2016_experiments.output.examples,
        vibration=rules.xu2016_experiments.output.vibration,
        correlations=rules.xu2016_experiments.output.correlations,
        controls=rules.xu2016_aggregate.output.controls,
        gain_map=rules.xu2016_aggregate.output.gain_map,
        real=XU_REAL_TABLE,
        code=code("xu2016/draw.py"),
    output:
        **figures(
            "xu2016",
            "fig02_spectrum",
            "fig06_vibration",
            "fig07_force",
            "fig08_demodulation",
            "fig09_poor_ground",
            "fig10_bare_leads",
            "controls",
            "gain_map",
            *(["real_recordings"] if XU_REAL else []),
        ),
    log:
        f"{LOGS}/xu2016/draw.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        source=SOURCE,
    script:
        "../../scripts/xu2016/draw.py"


rule xu2016:
    input:
        rules.xu2016_experiments.output.worked,
        rules.xu2016_experiments.output.correlations,
        rules.xu2016_experiments.output.saturation,
        XU_REAL_TABLE,
        rules.xu2016_aggregate.output,
        rules.xu2016_draw.output,
