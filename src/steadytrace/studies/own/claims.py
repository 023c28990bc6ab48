"""What the report says of each part. Every sentence is true whatever the verdicts."""

import pandas as pd

from steadytrace.studies.handover import Results
from steadytrace.studies.own.gains import DRIFTING, HUM_GAIN_DB
from steadytrace.studies.own.hum import HUM_MV
from steadytrace.studies.own.scores import BURSTS_OF_EM, STEADY_EM
from steadytrace.studies.own.targets import describe_half

_CHECK = "{check} ({noise}): {measure}"


def _tally(table: pd.DataFrame, naming: str) -> tuple[str, str]:
    """How many of the rows with a limit meet it, and the others, named from their columns."""
    judged = table.dropna(subset="met").to_dict("records")
    missed = [naming.format(**row) for row in judged if not row["met"]]
    return f"{len(judged) - len(missed)} of the {len(judged)}", "; ".join(dict.fromkeys(missed))


def _verdicts(results: Results) -> list[str]:
    met, missed = _tally(results["targets"], "{case}")
    passed, failed = _tally(results["safety"], _CHECK)
    return [
        f"It meets {met} targets" + (f", and misses: {missed}." if missed else "."),
        f"The median case passes {passed} safety checks that have a limit, and the worst case "
        f"passes {results['safety'].worst_met.sum()}"
        + (f"; the median fails on: {failed}." if failed else "."),
    ]


def _by_case(results: Results) -> pd.DataFrame:
    return results["targets"].drop_duplicates("case").set_index("case")


def real_findings(results: Results) -> list[str]:
    table = results["targets"]
    met, missed = _tally(table, "{case}, {measure}: {auto:.4g} against {target}")
    return [
        f"On {describe_half(table)}, auto meets {met} targets for keeping what is a heart's, and "
        "for reporting it truly.",
        *([f"It misses these. {missed}."] if missed else []),
    ]


def neural_findings(results: Results) -> list[str]:
    steady, bursts = (_by_case(results).loc[case] for case in (STEADY_EM, BURSTS_OF_EM))
    return [
        f"On {describe_half(results['targets'])}, auto gains a median of {steady['median']:.1f} dB "
        f"on steady electrode motion at 0 dB and {bursts['median']:.1f} dB on bursts of that "
        f"motion, where beatwise gains {steady['comparator_median']:.1f} and "
        f"{bursts['comparator_median']:.1f} dB.",
        *_verdicts(results),
    ]


def beatwise_findings(results: Results) -> list[str]:
    em, drifting = (_by_case(results).loc[case] for case in (STEADY_EM, DRIFTING))
    return [
        f"With no reference, beatwise gains a median of {em['median']:.1f} dB on electrode motion "
        f"at 0 dB ({em['worst']:.1f} dB in the worst of {em['count']} patients), where the 0.5 Hz "
        f"high-pass gains {em['comparator_median']:.1f} dB; with a drifting reference its margin "
        f"over the best RLS is {drifting['median']:+.1f} dB.",
        *_verdicts(results),
    ]


def mains_findings(results: Results) -> list[str]:
    """The medians are the leaderboard's. The worst case is that of either mains frequency."""
    scores = results["scores"]
    ranked = scores[scores["on_leaderboard"]]
    ours, notch = (ranked[ranked["method"] == name] for name in ("mains", "notch"))
    worst_db = scores[scores["method"] == "mains"]["gain_db"].min()
    return [
        f"On {HUM_MV:g} mV of simulated drifting hum with harmonics, mains gains a median "
        f"{ours['gain_db'].median():.1f} dB (worst patient {worst_db:.1f} dB; target "
        f"{HUM_GAIN_DB:g} dB) and notch {notch['gain_db'].median():.1f} dB.",
        f"The median QRS error is {ours['qrs_error_uv'].median():.1f} µV after mains and "
        f"{notch['qrs_error_uv'].median():.1f} µV after notch, which makes an error of "
        f"{notch['qrs_damage_uv'].median():.1f} µV even without hum.",
        *([_real_hum(results["summary"])] if "summary" in results else []),
    ]


def _real_hum(summary: pd.DataFrame) -> str:
    parts = [
        f"{row.found} of {row.channels} {row.database} channels, where the median fundamental goes "
        f"from {row.fundamental_before_db:+.0f} to {row.fundamental_mains_db:+.0f} dB"
        for row in summary.itertuples()
    ]
    return f"Real hum is found in {', and in '.join(parts)} (0 dB is the floor)."
