# What a run prints at its end.


def announce_report():
    """End a run that has a report with its main findings and its path."""
    ran = workflow.executor_plugin and workflow.is_main_process and not workflow.dryrun
    if ran and REPORT in {str(file) for job in workflow.dag.jobs for file in job.output}:
        summary = Path(RESULTS, "summary.txt")
        if summary.is_file():
            print(f"\n{summary.read_text(encoding='utf-8')}")
        print(f"Report: {os.path.abspath(REPORT)}")
