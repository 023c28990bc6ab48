import numpy as np
import pytest

from steadytrace.dsp.neural import network
from steadytrace.dsp.neural.beats import choose_beats
from steadytrace.dsp.neural.inputs import Inputs
from steadytrace.dsp.neural.labels import label_beats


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


@pytest.mark.parametrize(
    ("intervals_s", "p_wave", "expected"),
    [
        ([0.8] * 6 + [0.55, 1.0] + [0.8] * 6, 1, "NNNNNNSNNNNNNN"),
        ([0.8] * 6 + [0.55, 1.0] + [0.8] * 6, 0, "N" * 14),  # as in atrial fibrillation
        ([1.0, 0.55] * 7, 1, "NS" * 7),
        (np.geomspace(1.1, 0.6, 14), 1, "N" * 14),
    ],
    ids=["one early", "no P waves", "bigeminy", "speeding up"],
)
def test_a_beat_is_early_only_against_a_sinus_rhythm(intervals_s, p_wave, expected):
    normal = np.tile(np.float32([1, 0, 0]), (14, 1))
    letters = label_beats(np.cumsum(intervals_s), np.ones(14), normal, np.full(14, float(p_wave)))
    assert "".join(letters)[2:-1] == expected[2:-1]


def test_a_doubtful_beat_or_shape_is_q():
    shapes = np.float32([[1, 0, 0], [0.4, 0.3, 0.3], [0, 1, 0], [0, 0, 1], [1, 0, 0]])
    letters = label_beats(np.arange(5.0), np.array([1, 1, 1, 1, 0.3]), shapes, np.ones(5))
    assert "".join(letters) == "NQV/Q"
