# NeuroKit2's `ecg_clean` (Makowski et al., Behav Res Methods 53:1689, 2021), as it comes.


rule clean_with_neurokit2:
    input:
        **noisy_signals("neurokit2"),
        code=code("benchmark/neurokit2_clean.py"),
    output:
        cleaned_signals("neurokit2"),
    log:
        f"{LOGS}/benchmark/neurokit2_{{batch}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
    script:
        "../../scripts/benchmark/neurokit2_clean.py"
