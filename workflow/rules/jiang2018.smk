# Jiang et al. 2018: fit and simulate the four shield drives.


use rule study_step as jiang2018_simulate with:
    input:
        **step_inputs("jiang2018", methods=["notch"]),
        ecg=ecg_files(config["jiang2018"]["records"]),
        noise=noise_files(["em"]),
    output:
        **tables("jiang2018", "table1 lines calibration notch_damage shaking components ordering"),
        **tables("jiang2018/work", "subjects"),
        exact=f"{RESULTS}/jiang2018/work/exact.json",
    log:
        f"{LOGS}/jiang2018/simulate.log",
    resources:
        mem_mb=1500,
    params:
        **step_params("jiang2018"),


hand_over("jiang2018", **rules.jiang2018_simulate.output)
