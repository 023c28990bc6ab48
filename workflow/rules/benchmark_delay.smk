# The benchmark's methods on a live signal, at each delay.

from steadytrace.live import STREAMING
from steadytrace.studies.halves import PACED

BENCH_LIVE = BENCH_CONFIG.get("delay")
BENCH_DELAY = {"delay": f"{BENCH}/delay.csv"} if BENCH_LIVE else {}
if BENCH_LIVE:
    # Only the package's own methods stream, so a user's new file does not rerun this.
    BENCH_STREAMED = [name for name in ENTRANTS.files if name in STREAMING]
    BENCH_UNPACED = [name for name in BENCH_DESIGN["report_on"] if str(name) not in PACED]

    rule benchmark_delay:
        input:
            ecg=ecg_files(BENCH_UNPACED[: BENCH_LIVE["records"]]),
            noise=noise_files(NOISES),
            code=code("benchmark/delay.py", methods=BENCH_STREAMED),
        output:
            **BENCH_DELAY,
        log:
            f"{LOGS}/benchmark/delay.log",
        priority: 10
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=1000,
        params:
            methods=BENCH_STREAMED,
            start_s=BENCH_DESIGN["start_s"],
            duration_s=BENCH_LIVE["duration_s"],
            delays_s=BENCH_LIVE["delays_s"],
            seed=SEED,
        script:
            "../../scripts/benchmark/delay.py"
