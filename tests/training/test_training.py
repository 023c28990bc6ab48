from dataclasses import replace

import numpy as np
import pytest

from steadytrace.io.annotated import CUDB, LUDB
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.studies.benchmark.cases import DS2, PACED
from steadytrace.training.examples import CROP, crops
from steadytrace.training.material import BANK_FS, RECORDS, Material, Source


@pytest.fixture(scope="module")
def material():
    rng = np.random.default_rng(0)

    def source(duration_s):
        ecg = synthetic_ecg(duration_s, BANK_FS, rng)
        nowhere = np.zeros(len(ecg.signals_mv), bool)
        beats_s = ecg.beat_samples / BANK_FS
        return Source(ecg.signals_mv.T.astype(np.float32), beats_s, beats_s < 0, nowhere, nowhere)

    long, wave = source(300), np.sin(np.arange(6000, dtype=np.float32) / 16)
    noises = {k: np.array([synthetic_noise(k, 60, BANK_FS, rng)] * 2) for k in ("bw", "em", "ma")}
    beat = np.tile(np.hanning(328).astype(np.float32) ** 20, (1, 2, 1))
    return Material([long], [long], [source(10)], [beat], [wave], noises)


def test_no_reported_record_is_trained_on():
    assert not {*RECORDS["mitdb"]} & {*DS2, *PACED}
    assert not {*RECORDS["cudb"], *RECORDS["ludb"]} & {*CUDB["report"], *LUDB["report"]}
    assert all(int(name[-1]) % 2 == 0 for name in RECORDS["cudb"] + RECORDS["ludb"])


def test_examples_are_seeded_finite_and_of_every_sort(material):
    made = [crop for number in range(40) for crop in crops(material, 1, number)]
    assert all(np.isfinite(values).all() for crop in made for values in crop.values())
    assert {crop["truth"].shape for crop in made} == {(CROP,)}
    errors = [np.std(c["recorded"][3:].sum(axis=0)) / (np.std(c["truth"]) + 1e-9) for c in made]
    assert min(errors) < 1 and max(errors) > 5
    assert all(any(crop[name].any() for crop in made) for name in ("fibrillation", "rare", "beat"))
    assert np.array_equal(crops(material, 1, 0)[0]["features"], made[0]["features"])
    assert not np.array_equal(crops(material, 2, 0)[0]["features"], made[0]["features"])


def test_a_stopped_run_carries_on_to_the_same_weights(material, tmp_path):
    pytest.importorskip("torch", reason="PyTorch comes with the train extra only")
    from steadytrace.dsp.neural.network import forward
    from steadytrace.training.loop import Recipe, train
    from steadytrace.training.network import export

    def stop(line):
        raise KeyboardInterrupt

    recipe = Recipe(1, 3, 2, 2, 2, 2, 0.5)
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
