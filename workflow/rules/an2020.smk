# An & Stylios 2020: synthesise, clean, score, aggregate; then spoil the reference, and press.

AN, AN_WORK = config["an2020"], f"{RESULTS}/an2020/work"
# The paper's seven rows, and the wavelet level that gives the band that the paper states.
AN_DRAWN = {
    name: {"method": name, "parameters": AN["parameters"].get(name, {})}
    for name in ["fir", "iir", "moving_average", "moving_median", "wavelet", "emd", "rls"]
} | {"wavelet_8_levels": {"method": "wavelet", "parameters": {"levels": 8}}}
# The paper gives no stop rule for sifting; one more row shows how much that matters.
AN_FEW_SIFTINGS = {"method": "emd", "parameters": AN_DRAWN["emd"]["parameters"] | {"siftings": 2}}
AN_ENTRIES = AN_DRAWN | {"emd_2_siftings": AN_FEW_SIFTINGS}
AN_RIVALS = {name: AN_DRAWN[name]["parameters"] for name in ["rls", "iir"]}


use rule study_step as an2020_synthesise with:
    input:
        **step_inputs("an2020"),
        ecg=ecg_files([AN["record"]]),
        noise=noise_files(["bw"]),
    output:
        windows=f"{AN_WORK}/windows.npz",
    log:
        f"{LOGS}/an2020/synthesise.log",
    params:
        **step_params("an2020", "synthesise", {key: AN[key] for key in ["window_s", "max_windows"]}),


use rule study_step as an2020_clean with:
    input:
        unpack(lambda wildcards: step_inputs("an2020", [AN_ENTRIES[wildcards.entry]["method"]])),
        **rules.an2020_synthesise.output,
    output:
        cleaned=f"{AN_WORK}/cleaned_{{entry}}.npz",
    log:
        f"{LOGS}/an2020/clean_{{entry}}.log",
    params:
        **step_params("an2020", "clean", lambda wildcards: AN_ENTRIES[wildcards.entry]),


use rule study_step as an2020_score with:
    input:
        **step_inputs("an2020"),
        **rules.an2020_synthesise.output,
        **{entry: f"{AN_WORK}/cleaned_{entry}.npz" for entry in AN_ENTRIES},
    output:
        scores=f"{AN_WORK}/scores.csv",
        examples=f"{AN_WORK}/examples.npz",
    log:
        f"{LOGS}/an2020/score.log",
    params:
        **step_params("an2020", "score", {"entries": list(AN_ENTRIES), "drawn": list(AN_DRAWN)}),


use rule study_step as an2020_aggregate with:
    input:
        **step_inputs("an2020"),
        scores=rules.an2020_score.output.scores,
    output:
        normal=f"{RESULTS}/an2020/table1.csv",
        abnormal=f"{RESULTS}/an2020/table2.csv",
        orderings=f"{RESULTS}/an2020/orderings.csv",
    log:
        f"{LOGS}/an2020/aggregate.log",
    params:
        **step_params("an2020", "aggregate", {}),


use rule study_step as an2020_degrade_reference with:
    input:
        **step_inputs("an2020", methods=AN_RIVALS),
        **rules.an2020_synthesise.output,
        noise=noise_files(["bw"]),
    output:
        quality=f"{RESULTS}/an2020/reference_quality.csv",
    log:
        f"{LOGS}/an2020/degrade_reference.log",
    params:
        **step_params(
            "an2020",
            "degrade_reference",
            {"correlations": AN["reference_correlations"], "parameters": AN_RIVALS},
        ),


use rule study_step as an2020_press_electrode with:
    input:
        **step_inputs("an2020", methods=AN_RIVALS),
        **rules.an2020_synthesise.output,
        noise=noise_files(["em"]),
    output:
        pressing=f"{RESULTS}/an2020/pressing.csv",
        harm=f"{RESULTS}/an2020/pressing_harm.csv",
        pressing_scores=f"{AN_WORK}/pressing_scores.csv",
        pressing_example=f"{AN_WORK}/pressing_example.npz",
    log:
        f"{LOGS}/an2020/press_electrode.log",
    params:
        **step_params("an2020", "press_electrode", AN["pressing"] | {"parameters": AN_RIVALS}),


hand_over(
    "an2020",
    **rules.an2020_synthesise.output,
    **rules.an2020_score.output,
    **rules.an2020_aggregate.output,
    **rules.an2020_degrade_reference.output,
    **rules.an2020_press_electrode.output,
)
