# Your own recordings: clean each file of the sample sheet, then summarise. No sheet, no jobs.

from steadytrace.recordings import sample_sheet

RECORDINGS = f"{RESULTS}/recordings"
RECORDINGS_SUFFIX = config["recordings"]["format"].replace("wfdb", "hea")
RECORDINGS_SIBLINGS = ["dat", "qrs"] if RECORDINGS_SUFFIX == "hea" else []
try:
    SAMPLES = sample_sheet.load(config["recordings"]["sheet"], RECORDINGS)
except (ValueError, OSError) as error:
    raise WorkflowError(str(error)) from None


rule recordings_clean:
    input:
        recording=lambda wildcards: SAMPLES[wildcards.sample].inputs,
        code=lambda wildcards: code(
            "recordings/clean.py", methods=[SAMPLES[wildcards.sample].options["method"]]
        ),
    output:
        *[f"{RECORDINGS}/{{sample}}/cleaned.{suffix}" for suffix in RECORDINGS_SIBLINGS],
        cleaned=f"{RECORDINGS}/{{sample}}/cleaned.{RECORDINGS_SUFFIX}",
        spans=f"{RECORDINGS}/{{sample}}/spans.csv",
        beats=f"{RECORDINGS}/{{sample}}/beats.csv",
        quality=f"{RECORDINGS}/{{sample}}/quality.csv",
        plot=f"{RECORDINGS}/{{sample}}/plot.png",
        channels=f"{RECORDINGS}/{{sample}}/channels.csv",
    log:
        f"{LOGS}/recordings/clean_{{sample}}.log",
    wildcard_constraints:
        sample=sample_sheet.NAME,
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: SAMPLES[wildcards.sample].memory_mb(attempt),
    params:
        file=lambda wildcards: str(SAMPLES[wildcards.sample].file),
        stamps=lambda wildcards: SAMPLES[wildcards.sample].stamps,
        options=lambda wildcards: SAMPLES[wildcards.sample].options,
    script:
        "../../scripts/recordings/clean.py"


rule recordings_summarise:
    input:
        channels=expand(rules.recordings_clean.output.channels, sample=SAMPLES),
        code=code("recordings/summarise.py"),
    output:
        summary=f"{RECORDINGS}/summary.csv",
        findings=f"{RECORDINGS}/findings.txt",
    log:
        f"{LOGS}/recordings/summarise.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
    script:
        "../../scripts/recordings/summarise.py"


rule recordings:
    input:
        expand(rules.recordings_clean.output, sample=SAMPLES),
        rules.recordings_summarise.output if SAMPLES else [],
