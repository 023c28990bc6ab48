from itertools import count

import numpy as np
import pytest

from steadytrace import clean_with_details, reuse
from steadytrace.reuse import reusable, reusing, unshared_cpu_s
from steadytrace.simulate.walk import synthetic_walk


def test_a_step_is_reused_for_the_same_content_and_only_within_the_block():
    calls = count(1)
    step = reusable(lambda *_, **__: next(calls))
    zeros = np.zeros(4)
    assert (step(zeros), step(zeros)) == (1, 2)
    with reusing():
        assert (step(zeros), step(zeros.copy()), step(np.zeros(8)[::2])) == (3, 3, 3)
        others = [zeros.reshape(2, 2), zeros.astype(np.int64), zeros + 1e-300, [zeros]]
        assert [step(other) for other in others] == [4, 5, 6, 7]
        assert (step(zeros, fs=1), step(zeros, fs=2), step(zeros, fs=1)) == (8, 9, 8)
    assert step(zeros) == 10


def test_a_reused_step_is_charged_the_time_that_it_took(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(reuse.time, "process_time", lambda: clock[0])

    @reusable
    def inner():
        clock[0] += 2

    @reusable
    def outer():
        inner()
        clock[0] += 1

    with reusing():
        inner(), outer(), outer()
        assert (clock[0], unshared_cpu_s()) == (3, 2 + 3 + 3)


@pytest.mark.parametrize("is_ecg", [True, False])
def test_reuse_changes_no_result(is_ecg):
    walk = synthetic_walk(12)
    motion = walk.noisy_mv - walk.truth_mv
    signal = walk.noisy_mv.copy() if is_ecg else np.sin(np.arange(len(motion)) / 300)
    signal[500:520] = np.nan
    runs = [
        (method, reference, options)
        for method, options in [("auto", {}), ("neural", {}), ("beatwise", {"caution": 2})]
        for reference in (None, motion)
    ]

    def outputs():
        return [clean_with_details(signal, 360, m, r, **o).signal for m, r, o in runs]

    alone = outputs()
    with reusing():
        for output in outputs():
            output[:] = 0  # what a caller does with its result must not reach the next
        np.testing.assert_array_equal(outputs(), alone)
