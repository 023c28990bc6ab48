import numpy as np
import pandas as pd
import pytest

from steadytrace.studies.handover import Results
from steadytrace.studies.own import claims, gains, scores
from steadytrace.studies.own.targets import NOISY, targets, with_origin


def table_for(source="physionet", **gains_db):
    methods = {"auto": 14.0, "neural": 14.0, "beatwise": 12.0, "iir": 3.0, "rls": 9.0} | gains_db
    methods |= {scores.ALONE: 10.0, scores.REGRESSION: 13.0}
    rows = [
        ("100", case, method, value)
        for case in (*scores.STRONG, scores.NO_NOISE, scores.ONE_NOISY_LEAD)
        for method, value in methods.items()
    ]
    for case, (_, information) in scores.WEAK.items():
        peers = ["iir"] if information == "none" else ["iir", "rls"]
        rows += [("100", case, method, methods[method]) for method in ("auto", *peers)]
    table = pd.DataFrame(rows, columns=["record", "case", "method", "value"])
    return with_origin(targets(gains.of_auto(table)).assign(data=NOISY), "report", source)


def test_missed_targets_are_named():
    checks = pd.DataFrame({"check": ["pause"], "noise": "em", "measure": "beats", "met": False})
    _, missed, unsafe = claims.neural_findings(
        Results({"targets": table_for(), "safety": checks.assign(worst_met=False)})
    )
    assert missed.endswith("four times the ECG; ma at 0 dB; bw at 0 dB; no noise.")
    assert unsafe.endswith("fails on: pause (em): beats.")


def test_with_a_reference_auto_must_match_the_stronger_of_iir_and_rls():
    rows = table_for(rls=15.0).set_index("case")[["comparator", "median", "met"]]
    assert list(rows.loc["em at 18 dB, reference: true"]) == ["rls", -1, False]
    assert list(rows.loc["em at 18 dB, reference: none"]) == ["iir", 11, True]


def test_stand_ins_are_not_called_real():
    assert set(table_for("synthetic").data) == {"synthetic stand-ins"}


def test_the_regression_recovers_a_lead_that_mixes_the_others():
    rng = np.random.default_rng(0)
    others = rng.standard_normal((5000, 4))
    lead = others @ [0.5, -0.5, 0.5, 0.5]
    error = scores.regress(lead + rng.standard_normal(5000), others + 3) - lead
    assert error.std() == pytest.approx(np.sqrt(4 / 5000), abs=0.03)
