import numpy as np
import pytest

from steadytrace.dsp.neural import network
from steadytrace.dsp.neural.beats import choose_beats, r_peaks
from steadytrace.dsp.neural.inputs import Inputs


def test_numpy_gives_what_pytorch_gave_for_the_shipped_weights():
    weights = network.shipped_weights()
    features, recorded, predicted, spread, out, heart = (
        weights[f"check.{name}"]
        for name in ("features", "recorded", "predicted", "spread", "out", "heart")
    )
    assert out.std() > 0.5
    np.testing.assert_allclose(network.forward(features, weights), out, atol=2e-3)
    found = network.estimate(Inputs(1.0, recorded, predicted, spread, features), weights)
    np.testing.assert_allclose(found.heart, heart, atol=1e-3)


def test_the_weights_are_small_plain_arrays():
    assert network.WEIGHTS.stat().st_size < 2_000_000
    with np.load(network.WEIGHTS, allow_pickle=False) as stored:
        assert {stored[name].dtype for name in stored.files} == {np.dtype("float32")}


def chances(peaks):
    beat = np.zeros(64 * 20, np.float32)
    for step, chance in peaks.items():
        beat[step - 2 : step + 3] = chance
    return beat


def test_the_rhythm_settles_only_the_doubtful_beats():
    regular = dict.fromkeys(range(30, 1250, 50), 0.99)
    due, early_and_sure, between, absent = 330, 555, 705, 930
    peaks = regular | {due: 0.3, early_and_sure: 0.95, between: 0.45, absent: 0.0}
    expected = sorted({*regular, early_and_sure} - {absent})
    assert choose_beats(chances(peaks))[0].tolist() == expected


@pytest.mark.parametrize("sign", [1, -1])
def test_an_r_and_an_s_wave_of_one_size_do_not_take_turns(sign):
    samples, centres = np.arange(2560), np.arange(128, 2500, 200)
    depths = np.resize([0.9, 1.1], len(centres))
    heart = sum(
        np.exp(-(((samples - at) / 3) ** 2)) - depth * np.exp(-(((samples - at - 9) / 3) ** 2))
        for at, depth in zip(centres, depths, strict=True)
    )
    assert set(np.diff(r_peaks(sign * heart, centres // 4))) == {200}
