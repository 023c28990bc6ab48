# The same three rules for every study: <study>_judge, <study>_draw, and the target <study>.
# They work on the files that the study's own rules name in `hand_over`.

for name in HANDED_OVER:

    rule:
        name:
            f"{name}_judge"
        input:
            **study_inputs(name, "judge.py", "claims.py"),
        output:
            **({"claims": f"{RESULTS}/{name}/claims.csv"} if STUDIES[name].is_paper else {}),
            findings=f"{RESULTS}/{name}/findings.txt",
        log:
            f"{LOGS}/{name}/judge.log",
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=1000,
        params:
            **study_params(name),
            names=list(HANDED_OVER[name]),
        script:
            "../../scripts/study/judge.py"

    rule:
        name:
            f"{name}_draw"
        input:
            **study_inputs(name, "draw.py", "figures.py"),
        output:
            **figure_files(name),
        log:
            f"{LOGS}/{name}/draw.log",
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=1000,
        params:
            **study_params(name),
            names=list(HANDED_OVER[name]),
        script:
            "../../scripts/study/draw.py"

    rule:
        name:
            name
        input:
            list(HANDED_OVER[name].values()),
            getattr(rules, f"{name}_judge").output,
            getattr(rules, f"{name}_draw").output,
