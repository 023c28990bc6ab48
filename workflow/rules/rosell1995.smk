# Rosell, Cohen & Webster 1995: simulate cohorts of subjects at two carrier frequencies.


use rule study_step as rosell1995_simulate with:
    input:
        **step_inputs("rosell1995", methods=["two_frequency"]),
        ecg=ecg_files(config["rosell1995"]["records"]),
        noise=noise_files(["em"]),
    output:
        **tables("rosell1995", "table1 table2 table3 improvement breathing_kept"),
        **tables("rosell1995", "sensitivity gain_error cardiac together"),
        examples=f"{RESULTS}/rosell1995/work/examples.npz",
        exact=f"{RESULTS}/rosell1995/work/exact.json",
    log:
        f"{LOGS}/rosell1995/simulate.log",
    params:
        **step_params("rosell1995"),


hand_over("rosell1995", **rules.rosell1995_simulate.output)
