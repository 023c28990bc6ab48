# Ko et al. 2012: simulate the two electrode pairs.


use rule study_step as ko2012_simulate with:
    input:
        **step_inputs("ko2012", methods=["lms", "iir"]),
        ecg=ecg_files(config["ko2012"]["records"]),
        noise=noise_files(["bw", "em"]),
    output:
        **tables("ko2012", "table1 calibration filters motions bridges delays grid r_peaks"),
        **tables("ko2012/work", "trials"),
        exact=f"{RESULTS}/ko2012/work/exact.json",
    log:
        f"{LOGS}/ko2012/simulate.log",
    resources:
        mem_mb=1500,
    params:
        **step_params("ko2012"),


hand_over("ko2012", **rules.ko2012_simulate.output)
