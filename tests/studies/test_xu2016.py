from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from steadytrace import clean
from steadytrace.claims import claims_table
from steadytrace.io.corpus import FS
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.studies.handover import Results
from steadytrace.studies.mains.recordings import HumRecording
from steadytrace.studies.xu2016 import STUDY, closed_form, model, pulls, real, summaries, vibration
from steadytrace.studies.xu2016.subjects import recruit

PUBLISHED = yaml.safe_load(
    (Path(__file__).parents[2] / "config/published/xu2016.yaml").read_text(encoding="utf-8")
)
ohms = st.floats(1e3, 1e6)


@pytest.fixture(scope="module")
def subjects():
    ecgs = [replace(synthetic_ecg(40, FS, stream(i)), name=str(i)) for i in range(3)]
    return recruit(ecgs, synthetic_noise("em", 200, FS, stream(9))[:, None], 1, 720.0, seed=0)


@pytest.fixture(scope="module")
def results(subjects):
    trials = vibration.run(subjects, [50])
    found = {
        "worked": closed_form.worked_values(),
        "vibration": trials,
        "correlations": vibration.correlations(trials),
        "saturation": vibration.saturation(subjects, 50),
        "pulls": pulls.compare(subjects, [50]),
        "map_trials": pulls.gain_map(subjects, {"amplitudes_mv": [0.01, 2], "depths": [0.1]}, 50),
    }
    return Results(found, published=PUBLISHED)


def verdicts(results, published=PUBLISHED):
    table = claims_table("xu2016", STUDY.judge(replace(results, published=published)), "synthetic")
    return lambda start: set(table[table["claim"].str.startswith(start)]["verdict"])


@given(ohms, ohms, ohms, st.floats(-1, 1))
def test_the_circuit_obeys_kirchhoff(z1, z2, ground, source_v):
    front_end = model.FrontEnd(30e-9, 1e-6, ground)
    g1, g2, gg, gin = 1 / np.array([z1, z2, ground, front_end.input_ohm])
    nodes = [[g1 + gin, 0, -g1], [0, g2 + gin, -g2], [-g1, -g2, g1 + g2 + gg]]
    expected = np.linalg.solve(nodes, [30e-9 + g1 * source_v, 30e-9, 1e-6 - g1 * source_v])
    found = model.input_potentials_v(front_end, model.Electrodes(0, z1, z2), np.ones(1), source_v)
    np.testing.assert_allclose(np.ravel(found), expected[:2], rtol=1e-8, atol=1e-12)


def test_only_the_poor_ground_saturates(subjects):
    subject = subjects[0]
    wave = model.supply("steady", 50, len(subject.ecg_mv), subject.fs, stream(0))

    def gain(coupling):
        front_end, still = model.FRONT_ENDS[coupling], model.at_rest(subject.skin)
        with_ecg, without = (model.record_mv(front_end, still, wave, mv) for mv in (1.0, 0.0))
        return np.mean(with_ecg - without)

    assert gain("leads") == pytest.approx(1, abs=0.01)
    assert gain("body") < 0.9


def test_the_envelope_has_the_stated_size_and_is_no_copy_of_the_artefact(subjects):
    trial = pulls.pull_with(subjects[0], 2.0, 0.1, 60)
    envelope, artefact = (
        x[720:-720] for x in (trial.envelope_mv, trial.primary_mv - trial.truth_mv)
    )
    assert envelope.mean() == pytest.approx(2, rel=0.05)
    assert np.sqrt(2) * envelope.std() / envelope.mean() == pytest.approx(0.1, rel=0.25)
    assert 0.8 < np.corrcoef(envelope, artefact)[0, 1] < 0.99


@pytest.mark.parametrize("setting", pulls.CANCELLERS)
def test_the_study_runs_what_users_get(subjects, setting):
    trial = pulls.pull_with(subjects[0], 2.0, 0.1, 60)
    output = clean(trial.raw_mv, 720, "plim", setting=setting)
    difference = output - trial.cancel(setting, trial.envelope_mv)
    assert np.abs(difference[subjects[0].analysed]).max() < 1e-4


def test_the_papers_setting_is_no_better_than_a_constant(results):
    lead = summaries.lead_over(results, "strong", ("paper", "envelope"), ("paper", "constant"))
    assert abs(lead.value) < 0.5


def test_the_envelope_setting_meets_its_target(results):
    assert summaries.targets(results)["met"].all()


def test_weak_hum_gives_no_lead(results):
    leads = results["map_trials"].query("setting == 'envelope'").groupby("amplitude_mv")["lead_db"]
    assert leads.median()[0.01] < 2 < 5 < leads.median()[2]


def test_verdicts_follow_the_numbers(results):
    verdict = verdicts(results)
    assert verdict("Eq. 5") == verdict("Eq. 10") == verdict("Eq. 12") == {"holds"}
    assert verdict("Eq. 8") == verdict("It is the envelope") == {"fails"}
    assert verdict("The envelope of real hum") == {"not assessed"}
    verdict = verdicts(results, PUBLISHED | {"correlation": {"body": 0.5, "leads": 0.5}})
    assert verdict("R between") == {"fails"}


@pytest.mark.parametrize(("depth", "follows"), [(0.2, True), (0.0, False)])
def test_the_measure_for_real_recordings_sees_modulation_only_where_it_is(subjects, depth, follows):
    raw_mv = pulls.pull_with(subjects[0], 2.0, depth, 50).raw_mv
    table = real.correlate([HumRecording("simulated", "1", raw_mv[:, None], 720.0, 50.0)])
    row = table.set_index("samples").loc["between beats"]
    assert (row["mains_band"] > row[["control_band", "reversed"]].max() + 0.4) == follows
