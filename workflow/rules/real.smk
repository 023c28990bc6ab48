# What `auto` keeps of real recordings, beside `iir` and NeuroKit2.


include: "halves.smk"


REAL = f"{RESULTS}/real"
REAL_CONFIG = config["real"]
REAL_ALTERED = record_names("mitdb", REAL_CONFIG["half"], {})[: REAL_CONFIG["altered"]["records"]]
# No built-in signal stands in for these.
REAL_PACED = PACED_HALF[REAL_CONFIG["half"]] if SOURCE == "physionet" else []


rule real_rhythms:
    input:
        manifests=half_downloaded(REAL_CONFIG, "cudb", "wrist"),
        ecg=ecg_files([*half_of(REAL_CONFIG, "mitdb"), *REAL_PACED]),
        em=noise_files(["em"]),
        code=code("own/real_rhythms.py", methods=["auto", "iir"]),
    output:
        readings=f"{REAL}/work/rhythm_readings.csv",
        stretches=f"{REAL}/work/rhythm_stretches.csv",
    log:
        f"{LOGS}/real/rhythms.log",
    priority: 10  # a long job, so it starts early
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
    params:
        recordings=recordings_params(REAL_CONFIG),
        whole_s=REAL_CONFIG["whole_s"],
    script:
        "../../scripts/own/real_rhythms.py"


rule real_waves:
    input:
        manifests=half_downloaded(REAL_CONFIG, "ludb"),
        ecg=ecg_files(REAL_ALTERED),
        em=noise_files(["em"]),
        code=code("own/real_waves.py", methods=["auto", "iir"]),
    output:
        readings=f"{REAL}/work/wave_readings.csv",
        stretches=f"{REAL}/work/wave_stretches.csv",
    log:
        f"{LOGS}/real/waves.log",
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
    params:
        recordings=recordings_params(REAL_CONFIG),
        altered=REAL_CONFIG["altered"],
    script:
        "../../scripts/own/real_waves.py"


rule real_alarms:
    input:
        manifests=half_downloaded(REAL_CONFIG, "challenge-2015"),
        em=noise_files(["em"]),
        code=code("own/real_alarms.py", methods=["auto", "iir"]),
    output:
        readings=f"{REAL}/work/alarm_readings.csv",
        stretches=f"{REAL}/work/alarm_stretches.csv",
    log:
        f"{LOGS}/real/alarms.log",
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
    params:
        recordings=recordings_params(REAL_CONFIG),
    script:
        "../../scripts/own/real_alarms.py"


rule real_summarise:
    input:
        readings=[f"{REAL}/work/{job}_readings.csv" for job in ["rhythm", "wave", "alarm"]],
        code=code("own/real_summarise.py"),
    output:
        targets=f"{REAL}/targets.csv",
        details=f"{REAL}/details.csv",
    log:
        f"{LOGS}/real/summarise.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        half=REAL_CONFIG["half"],
        source=SOURCE,
    script:
        "../../scripts/own/real_summarise.py"


hand_over(
    "real",
    **rules.real_summarise.output,
    rhythm_stretches=rules.real_rhythms.output.stretches,
    wave_stretches=rules.real_waves.output.stretches,
    alarm_stretches=rules.real_alarms.output.stretches,
)
