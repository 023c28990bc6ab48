# steadytrace: five papers reproduced, and every cleaning method benchmarked. Run `make`.

from snakemake.utils import min_version

min_version("9.20")


configfile: "config/config.yaml"


include: "workflow/rules/common.smk"


for study in config["studies"]:

    include: f"workflow/rules/{study}.smk"


include: "workflow/rules/data.smk"


rule all:
    default_target: True
    input:
        [getattr(rules, study).input for study in config["studies"]],
