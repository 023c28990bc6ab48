from dataclasses import replace

import numpy as np
import pytest

from steadytrace.dsp.neural.network import shipped_weights
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.studies.halves import DS2, REPORTED_PACED, record_names
from steadytrace.training import material as real
from steadytrace.training.examples import CROP, crops
from steadytrace.training.material import BANK_FS, RECORDS, Material, Source


@pytest.fixture(scope="module")
def material():
    rng = np.random.default_rng(0)

    def source(duration_s):
        ecg = synthetic_ecg(duration_s, BANK_FS, rng)
        nowhere = np.zeros(len(ecg.signals_mv), bool)
        beats_s = ecg.beat_samples / BANK_FS
        leads, labels = ecg.signals_mv.T.astype(np.float32), {"fibrillation": nowhere}
        return Source(leads, beats_s, beats_s < 0, 0 * beats_s, labels, nowhere)

    long, wave = source(300), np.sin(np.arange(6000, dtype=np.float32) / 16)
    noises = {k: np.array([synthetic_noise(k, 60, BANK_FS, rng)] * 2) for k in ("bw", "em", "ma")}
    beat = np.tile(np.hanning(328).astype(np.float32) ** 20, (1, 2, 1))
    return Material([long], [long], [source(10)], [beat], [wave], noises, [wave], [long.leads[0]])


def test_no_reported_patient_is_trained_on():
    assert not {*RECORDS["mitdb"]} & {*DS2, *REPORTED_PACED, "201"}  # 201 is the patient of 202
    assert len({*RECORDS["mitdb"]} & {"102", "104", "107", "217"}) == 2
    assert all(int(name[-1]) % 2 == 0 for name in RECORDS["cudb"] + RECORDS["ludb"])
    assert not {*RECORDS["challenge-2015"]} & {*record_names("challenge-2015", "report", {})}


def test_only_the_first_half_of_the_noise_is_trained_on(monkeypatch):
    rising = np.tile(np.arange(7200.0), (2, 1)).T
    monkeypatch.setattr(real, "RECORDS", dict.fromkeys(RECORDS, ()) | {"nstdb": ["em"]})
    monkeypatch.setattr(real, "folder_with", lambda *_: None)
    monkeypatch.setattr(real.mitbih, "read_noise", lambda *_: rising)
    noise = real.load_material("nowhere").noises["em"]
    assert np.median(noise) == pytest.approx(1800, rel=0.01) and noise.shape[1] == 10 * BANK_FS


def test_examples_are_seeded_finite_and_of_every_sort(material):
    weights = shipped_weights()
    made = [crop for number in range(60) for crop in crops(material, 1, number, weights)]
    shown = ("features", "recorded", "predicted", "spread", "truth", "rare", "scored")
    assert all(np.isfinite(crop[name]).all() for crop in made for name in shown)
    assert {crop["truth"].shape for crop in made} == {(CROP,)}
    errors = [np.std(c["recorded"][3:].sum(axis=0)) / (np.std(c["truth"]) + 1e-9) for c in made]
    assert min(errors) < 1 and max(errors) > 5
    for name in ("fibrillation", "beat", "p_wave", "t_wave", "spike", "no_heart", "host"):
        assert {0, 1} <= {value for crop in made for value in crop[name].tolist()}, name
    assert {0, 1, 2} <= {value for crop in made for value in crop["shape"].tolist()}
    assert {bool(crop["predicted"].any()) for crop in made} == {False, True}
    assert np.array_equal(crops(material, 1, 0, weights)[0]["features"], made[0]["features"])
    assert not np.array_equal(crops(material, 2, 0, weights)[0]["features"], made[0]["features"])


def test_a_stopped_run_carries_on_to_the_same_weights(material, tmp_path):
    pytest.importorskip("torch", reason="PyTorch comes with the train extra only")
    from steadytrace.dsp.neural.network import forward
    from steadytrace.training.loop import Recipe, train
    from steadytrace.training.network import export

    def stop(line):
        if line.startswith("round 3"):
            raise KeyboardInterrupt

    recipe = Recipe(1, 5, 2, 2, 2, 2, 0.5)
    whole = export(train(material, recipe, tmp_path / "whole.pt"))
    with pytest.raises(KeyboardInterrupt):
        train(material, recipe, tmp_path / "broken.pt", stop)
    lines = []
    resumed = export(train(material, recipe, tmp_path / "broken.pt", lines.append))
    assert len(lines) == 2
    assert all(np.array_equal(whole[name], resumed[name]) for name in whole)
    other = export(train(material, replace(recipe, seed=2), tmp_path / "whole.pt"))
    assert not np.array_equal(other["head.weight"], whole["head.weight"])
    np.testing.assert_allclose(
        forward(whole["check.features"], whole), whole["check.out"], atol=1e-4
    )
