"""The scores set against the targets, which were fixed before the method was written."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from steadytrace.studies.beatwise.verdicts import Limit, Row, at_least, at_most, summarise

EM = "em at 0 dB"
DRIFTING = "em, drifting reference"
NO_NOISE = "no noise"
BURST = "burst"
_BOTH_PEERS = "the better of iir and NeuroKit2"


def targets(scores: pd.DataFrame) -> pd.DataFrame:
    """A row for each target. A target that is a margin over a comparator is paired by patient."""
    wide = scores.pivot(index="record", columns=["case", "method"], values="value")
    return pd.DataFrame([*_added_noise(wide), *_detection(wide)])


def _row(
    case: str, measure: str, values: pd.Series, limit: Limit, peer: str, theirs: pd.Series
) -> Row:
    comparison = {"comparator": peer, "comparator_median": theirs.median()}
    return {"case": case, "measure": measure} | summarise(values, limit) | comparison


def _added_noise(wide: pd.DataFrame) -> Iterator[Row]:
    def own(case: str, name: str, measure: str, limit: Limit) -> Row:
        return _row(name, measure, wide[case, "beatwise"], limit, "iir", wide[case, "iir"])

    def margin(case: str, name: str, limit: Limit, peer: str, theirs: pd.Series) -> Row:
        lead = wide[case, "beatwise"] - theirs
        return _row(name, "gain over the comparator's (dB)", lead, limit, peer, theirs)

    yield own("em", EM, "gain (dB)", at_least(8))
    yield margin("bw", "bw at 0 dB", at_least(0), "iir", wide["bw", "iir"])
    yield own("ma", "ma at 0 dB", "gain (dB)", at_least(6))
    yield margin("drifting", DRIFTING, at_least(5), "the best rls", wide["drifting", "rls"])
    alone = wide["em", "beatwise"]
    yield margin("useless", "em, useless reference", at_least(-0.5), "no reference", alone)
    for case, name in (("none", NO_NOISE), ("recorded", f"{NO_NOISE} (input as recorded)")):
        yield own(case, name, "signal over error (dB)", at_least(25))
        yield own(f"{case}_st", name, "ST change (µV)", at_most(20))


def _detection(wide: pd.DataFrame) -> Iterator[Row]:
    def best_peer(errors: pd.DataFrame) -> pd.Series:
        return errors[["iir", "neurokit2"]].min(axis=1)

    errors = wide["burst"].dropna()
    theirs = best_peer(errors)
    fewer = 100 * (theirs - errors["beatwise"]) / np.maximum(theirs, 1)
    yield _row(BURST, "fewer detector errors (%)", fewer, at_least(100 / 3), _BOTH_PEERS, theirs)
    if "nstdb" in wide:
        for record, errors in wide["nstdb"].dropna().groupby("record"):
            theirs = best_peer(errors)
            limit = at_most(theirs.item() - 1)
            yield _row(
                f"nstdb {record}", "detector errors", errors["beatwise"], limit, _BOTH_PEERS, theirs
            )


def findings(table: pd.DataFrame, safety: pd.DataFrame) -> list[str]:
    rows = table.drop_duplicates("case").set_index("case")
    em, drifting = rows.loc[EM], rows.loc[DRIFTING]
    missed = ", ".join(dict.fromkeys(table.case[~table.met]))
    judged = safety.dropna(subset="met")
    failed = "; ".join(
        dict.fromkeys(
            f"{r.check} ({r.noise}): {r.measure}" for r in judged.itertuples() if not r.met
        )
    )
    return [
        f"With no reference, beatwise gains a median of {em['median']:.1f} dB on electrode motion "
        f"at 0 dB ({em['worst']:.1f} dB in the worst of {em['count']} patients), where the 0.5 Hz "
        f"high-pass gains {em['comparator_median']:.1f} dB; with a drifting reference its margin "
        f"over the best RLS is {drifting['median']:+.1f} dB.",
        f"One setting meets {table.met.sum()} of the {len(table)} targets"
        + (f", and misses: {missed}." if missed else "."),
        f"The median case passes {judged.met.sum()} of the {len(judged)} safety checks that have a "
        f"limit, and the worst case passes {judged.worst_met.sum()}"
        + (f"; the median fails on: {failed}." if failed else "."),
    ]
