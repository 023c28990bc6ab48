# An & Stylios 2020: synthesise, clean, score, aggregate, draw.

AN = f"{RESULTS}/an2020"
AN_PUBLISHED = project("config/published/an2020.yaml")
# The paper's seven rows, and the wavelet level that gives the band that the paper states.
AN_DRAWN = {
    name: (name, config["an2020"]["parameters"].get(name, {}))
    for name in ["fir", "iir", "moving_average", "moving_median", "wavelet", "emd", "rls"]
} | {"wavelet_8_levels": ("wavelet", {"levels": 8})}
# The paper gives no stop rule for sifting; one more row shows how much that matters.
AN_ENTRIES = AN_DRAWN | {"emd_2_siftings": ("emd", AN_DRAWN["emd"][1] | {"siftings": 2})}


rule an2020_synthesise:
    input:
        ecg=ecg_files([config["an2020"]["record"]]),
        noise=noise_files(["bw"]),
        published=AN_PUBLISHED,
        code=code("an2020/synthesise.py"),
    output:
        windows=f"{AN}/work/windows.npz",
    log:
        f"{LOGS}/an2020/synthesise.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        window_s=config["an2020"]["window_s"],
        max_windows=config["an2020"]["max_windows"],
        seed=SEED,
    script:
        "../../scripts/an2020/synthesise.py"


rule an2020_clean:
    input:
        windows=rules.an2020_synthesise.output.windows,
        code=lambda wildcards: code("an2020/clean.py", methods=[AN_ENTRIES[wildcards.entry][0]]),
    output:
        cleaned=f"{AN}/work/cleaned_{{entry}}.npz",
    log:
        f"{LOGS}/an2020/clean_{{entry}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        entry=lambda wildcards: AN_ENTRIES[wildcards.entry],
    script:
        "../../scripts/an2020/clean.py"


rule an2020_score:
    input:
        windows=rules.an2020_synthesise.output.windows,
        cleaned=expand(rules.an2020_clean.output.cleaned, entry=AN_ENTRIES),
        code=code("an2020/score.py"),
    output:
        scores=f"{AN}/work/scores.csv",
    log:
        f"{LOGS}/an2020/score.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        entries=list(AN_ENTRIES),
    script:
        "../../scripts/an2020/score.py"


rule an2020_degrade_reference:
    input:
        windows=rules.an2020_synthesise.output.windows,
        noise=noise_files(["bw"]),
        code=code("an2020/degrade_reference.py", methods=["rls", "iir"]),
    output:
        table=f"{AN}/reference_quality.csv",
    log:
        f"{LOGS}/an2020/degrade_reference.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        correlations=config["an2020"]["reference_correlations"],
        parameters={name: AN_ENTRIES[name][1] for name in ["rls", "iir"]},
        seed=SEED,
    script:
        "../../scripts/an2020/degrade_reference.py"


rule an2020_press_electrode:
    input:
        windows=rules.an2020_synthesise.output.windows,
        noise=noise_files(["em"]),
        published=AN_PUBLISHED,
        code=code("an2020/press_electrode.py", methods=["rls", "iir"]),
    output:
        scores=f"{AN}/work/pressing_scores.csv",
        example=f"{AN}/work/pressing_example.npz",
        summary=f"{AN}/pressing.csv",
        thresholds=f"{AN}/pressing_harm.csv",
    log:
        f"{LOGS}/an2020/press_electrode.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        pressing=config["an2020"]["pressing"],
        parameters={name: AN_ENTRIES[name][1] for name in ["rls", "iir"]},
        seed=SEED,
    script:
        "../../scripts/an2020/press_electrode.py"


rule an2020_aggregate:
    input:
        scores=rules.an2020_score.output.scores,
        reference_quality=rules.an2020_degrade_reference.output.table,
        pressing=rules.an2020_press_electrode.output.scores,
        harm=rules.an2020_press_electrode.output.thresholds,
        published=AN_PUBLISHED,
        code=code("an2020/aggregate.py"),
    output:
        normal=f"{AN}/table1.csv",
        abnormal=f"{AN}/table2.csv",
        orderings=f"{AN}/orderings.csv",
        claims=f"{AN}/claims.csv",
        findings=f"{AN}/findings.txt",
    log:
        f"{LOGS}/an2020/aggregate.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        source=SOURCE,
    script:
        "../../scripts/an2020/aggregate.py"


rule an2020_draw:
    input:
        windows=rules.an2020_synthesise.output.windows,
        cleaned=expand(rules.an2020_clean.output.cleaned, entry=AN_DRAWN),
        scores=rules.an2020_score.output.scores,
        reference_quality=rules.an2020_degrade_reference.output.table,
        pressed=rules.an2020_press_electrode.output.example,
        pressing=rules.an2020_press_electrode.output.summary,
        harm=rules.an2020_press_electrode.output.thresholds,
        published=AN_PUBLISHED,
        code=code("an2020/draw.py", methods=["iir"]),
    output:
        **figures(
            "an2020",
            "fig01_fir",
            "fig02_iir",
            "fig03_zero_phase",
            "fig06_normal_signals",
            "fig07_abnormal_signals",
            "fig08_normal_cleaned",
            "fig09_abnormal_cleaned",
            "fig15_pressed_signals",
            "fig16_pressed_cleaned",
            "pressing_harm",
            "published_on_reproduced",
            "reference_quality",
        ),
    log:
        f"{LOGS}/an2020/draw.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        entries=list(AN_DRAWN),
        record=config["an2020"]["record"],
        source=SOURCE,
    script:
        "../../scripts/an2020/draw.py"


rule an2020:
    input:
        rules.an2020_aggregate.output,
        rules.an2020_degrade_reference.output,
        rules.an2020_press_electrode.output,
        rules.an2020_draw.output,
