"""The targets for removing noise, each of which was fixed before its method was written.

A target is for the median patient. A margin over a comparator is paired by patient.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from steadytrace.metrics.intervals import bootstrap
from steadytrace.seeds import stream
from steadytrace.studies.own import hum, scores
from steadytrace.studies.own.targets import Limit, Target, at_least, at_most

DRIFTING = "em, drifting reference"
HUM_GAIN_DB = 30.0
HUM_COLUMNS = ("case", "target", "goal", "median", "low", "high", "worst", "worst_record", "met")

_GAIN = "gain (dB)"
_MARGIN = "gain over the comparator's (dB)"
_FIDELITY = "signal over error (dB)"
_BOTH_PEERS = "the better of iir and NeuroKit2"
_LEAST_GAIN_DB = {
    scores.BURSTS_OF_EM: 7.5,
    scores.LARGE_BURSTS_OF_EM: 15,
    scores.STEADY_EM: 13,
    scores.STEADY_MA: 15,
    scores.STEADY_BW: 20,
}


def _beside(
    case: str, measure: str, own: pd.Series, limit: Limit, peer: str, theirs: pd.Series
) -> Target:
    values = own - theirs if measure == _MARGIN else own
    comparison = {"comparator": peer, "comparator_median": theirs.median()}
    return Target({"case": case, "measure": measure}, values, limit, comparison)


def _by_case(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {
        str(case): rows.pivot(index="record", columns="method", values="value")
        for case, rows in table.groupby("case")
    }


def of_auto(table: pd.DataFrame) -> Iterator[Target]:
    """The targets of `auto`, from the table of `scores.score_auto`."""
    cases = _by_case(table)

    def row(case: str, measure: str, limit: Limit, peer: str) -> Target:
        return _beside(case, measure, cases[case]["auto"], limit, peer, cases[case][peer])

    for case, least_db in _LEAST_GAIN_DB.items():
        yield row(case, _GAIN, at_least(least_db), "beatwise")
    for case in scores.WEAK:
        stronger = str(cases[case].drop(columns="auto").median().idxmax())
        yield row(case, _MARGIN, at_least(0), stronger)
    quiet, leads = scores.NO_NOISE, scores.ONE_NOISY_LEAD
    yield row(quiet, _FIDELITY, at_least(30), "beatwise")
    # `neural` leaves a record's own hum, which is part of the truth here.
    yield row(quiet, "the same, beside auto without its removal of hum", at_least(), "neural")
    yield row(leads, "gain with the leads together (dB)", at_least(14), scores.REGRESSION)
    yield row(leads, _MARGIN, at_least(), scores.ALONE)


def of_beatwise(table: pd.DataFrame) -> Iterator[Target]:
    """The targets of `beatwise`, from the table of `scores.score_beatwise`."""
    cases = _by_case(table)
    own, quiet = {case: methods["beatwise"] for case, methods in cases.items()}, scores.NO_NOISE

    def beside_iir(case: str, name: str, measure: str, limit: Limit) -> Target:
        return _beside(name, measure, own[case], limit, "iir", cases[case]["iir"])

    yield beside_iir("em", scores.STEADY_EM, _GAIN, at_least(8))
    yield beside_iir("bw", scores.STEADY_BW, _MARGIN, at_least(0))
    yield beside_iir("ma", scores.STEADY_MA, _GAIN, at_least(6))
    rls = cases["drifting"]["rls"]
    yield _beside(DRIFTING, _MARGIN, own["drifting"], at_least(5), "the best rls", rls)
    useless = "em, useless reference"
    yield _beside(useless, _MARGIN, own["useless"], at_least(-0.5), "no reference", own["em"])
    for case, name in (("none", quiet), ("recorded", f"{quiet} (input as recorded)")):
        yield beside_iir(case, name, _FIDELITY, at_least(25))
        yield beside_iir(f"{case}_st", name, "ST change (µV)", at_most(20))

    theirs = cases["burst"][["iir", "neurokit2"]].min(axis=1)
    fewer, third = 100 * (theirs - own["burst"]) / np.maximum(theirs, 1), at_least(100 / 3)
    yield _beside("burst", "fewer detector errors (%)", fewer, third, _BOTH_PEERS, theirs)
    for record, errors in cases["nstdb"].groupby("record") if "nstdb" in cases else ():
        theirs, name = errors[["iir", "neurokit2"]].min(axis=1), f"nstdb {record}"
        limit = at_most(theirs.item() - 1)
        yield _beside(name, "detector errors", errors["beatwise"], limit, _BOTH_PEERS, theirs)


def of_mains(table: pd.DataFrame, seed: int) -> Iterator[Target]:
    """The targets of `mains`, from the table of `hum.score`, with the medians' 95% intervals."""
    for nominal_hz, of_grid in table.groupby("nominal_hz"):
        case = f"{hum.HUM_MV:g} mV drifting {nominal_hz:g} Hz mains with harmonics"
        wide = of_grid.pivot(index="record", columns="method")
        notch = wide.xs("notch", axis=1, level="method").median()
        for words, name, limit in (
            (f"gain of {HUM_GAIN_DB:g} dB or more", "gain_db", at_least(HUM_GAIN_DB)),
            ("QRS error below notch's (µV)", "qrs_error_uv", at_most(notch.qrs_error_uv)),
            (
                "and below notch's without any hum (µV)",
                "qrs_error_uv",
                at_most(notch.qrs_damage_uv),
            ),
        ):
            values = wide[name, "mains"].dropna()
            _, low, high = bootstrap(values, stream(seed, "mains", "interval"))
            more = {"target": words, "goal": limit.value, "low": low, "high": high}
            yield Target({"case": case}, values, limit, more)
