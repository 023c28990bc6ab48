"""The contract of `Stream`, and each filter against SciPy or its offline self."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal as sps

import steadytrace
from steadytrace import Stream
from steadytrace.simulate.walk import synthetic_walk

FS = 360
ECG = synthetic_walk(30).noisy_mv
SENSORS = np.random.default_rng(0).standard_normal((len(ECG), 2)) * [1, 20]
MOVED = ECG + SENSORS @ [0.5, 0.02]
NEED_REFERENCE = ("lms", "nlms", "rls", "two_frequency")
SETTINGS = {"fir": {"duration_s": 1.0}, "two_frequency": {"calibration_s": 2.0}}


def streamed(samples, method, reference=None, cuts=(), delay_s=0.5, **parameters):
    """The joined parts. Every push is held to the delay."""
    stream, parts = Stream(FS, method, delay_s, **parameters), []
    for start, stop in zip([0, *cuts], [*cuts, len(samples)], strict=True):
        sensors = None if reference is None else reference[start:stop]
        parts.append(stream.push(samples[start:stop], sensors))
        assert stop - delay_s * FS <= sum(len(part.signal) for part in parts) <= stop
    return stream.join([*parts, stream.flush()])


def rms(values):
    return np.sqrt(np.mean(values**2))


@pytest.mark.parametrize("method", Stream.methods())
def test_how_the_input_is_cut_changes_nothing(method):
    length, has_network = 6 * FS, method in ("auto", "neural")
    samples = (ECG if has_network else MOVED)[:length].copy()
    samples[:3] = samples[1800:1830] = np.nan
    reference = SENSORS[:length] if method in NEED_REFERENCE else None
    parameters = SETTINGS.get(method, {})
    whole = streamed(samples, method, reference, **parameters)
    assert np.array_equal(np.isnan(whole.signal), np.isnan(samples))
    assert not has_network or len(whole.beats) > 1

    @settings(max_examples=8)
    @given(st.lists(st.integers(0, length), max_size=30), st.integers(0, length - 100))
    def check(cuts, one_by_one):
        cuts = sorted([*cuts, *range(one_by_one, one_by_one + 100)])
        cut = streamed(samples, method, reference, cuts, **parameters)
        np.testing.assert_equal(vars(cut), vars(whole))

    check()


@pytest.mark.parametrize("method", Stream.methods())
@pytest.mark.parametrize("samples", [[], [1.0], [1.0, 2, 4], [np.nan] * 400, [3.0] * 400])
def test_next_to_no_signal_comes_out_as_long_as_it_went_in(method, samples):
    samples = np.array(samples)
    reference = SENSORS[: len(samples)] if method in NEED_REFERENCE else None
    done = streamed(samples, method, reference, **SETTINGS.get(method, {}))
    assert np.array_equal(np.isnan(done.signal), np.isnan(samples))


@pytest.mark.parametrize("method", ["fir", "moving_average", "moving_median"])
@pytest.mark.parametrize("length", [100, 3000])
def test_a_centred_filter_equals_its_offline_self(method, length):
    live = streamed(ECG[:length], method, cuts=[50], delay_s=1.65).signal
    difference = live - steadytrace.clean(ECG[:length], FS, method)
    assert np.ptp(difference) < 1e-9
    assert abs(difference[0]) < (0.01 if method == "fir" else 1e-9)  # fir passes a little level


@pytest.mark.parametrize(
    ("method", "parameters", "design"),
    [("iir", {}, (2, 0.5, "highpass")), ("notch", {"mains_hz": 50}, (3, (47, 53), "bandstop"))],
)
def test_a_recursive_filter_goes_from_causal_to_zero_phase(method, parameters, design):
    sections = sps.butter(*design, fs=FS, output="sos")
    causal, _ = sps.sosfilt(sections, ECG, zi=sps.sosfilt_zi(sections) * ECG[0])
    at_once = streamed(ECG, method, cuts=[7], delay_s=0, **parameters)
    np.testing.assert_allclose(at_once.signal, causal, atol=1e-9)
    assert "forward only" in at_once.notes[0]
    late = streamed(ECG, method, delay_s=8, **parameters).signal
    np.testing.assert_allclose(
        late[3600:7200], sps.sosfiltfilt(sections, ECG)[3600:7200], atol=1e-6
    )


@pytest.mark.parametrize("method", ["lms", "nlms", "rls"])
def test_a_canceller_that_is_told_the_scale_equals_its_offline_self(method):
    sizes = np.sqrt(np.mean(SENSORS**2, axis=0))
    live = streamed(MOVED, method, SENSORS, [1, 500], 0, center=False, reference_rms=sizes)
    offline = steadytrace.clean(MOVED, FS, method, SENSORS, center=False)
    np.testing.assert_allclose(live.signal, offline, atol=1e-7)


@pytest.mark.parametrize("method", ["lms", "nlms", "rls"])
def test_a_canceller_that_is_not_comes_near_it(method):
    live = streamed(MOVED + 1000, method, SENSORS + 50, delay_s=0).signal
    offline = steadytrace.clean(MOVED, FS, method, SENSORS)
    assert np.std((live - offline)[-3600:]) < 0.05 * np.std(MOVED - ECG)


def test_a_canceller_that_runs_away_ends_the_stream():
    stream = Stream(FS, "lms", step=5)
    with pytest.raises(steadytrace.DivergenceError, match="lower step"):
        stream.push(MOVED, SENSORS)
    with pytest.raises(ValueError, match="is over"):
        stream.push(MOVED, SENSORS)


def test_two_frequency_cancels_motion_once_it_is_calibrated():
    time_s = np.arange(60 * FS) / FS
    breath, motion = np.sin(1.6 * time_s), 3 * np.sin(7 * time_s) * (time_s > 25)
    high, low = 1.1 * breath + motion, breath + 2 * motion
    live = streamed(high, "two_frequency", low, delay_s=0)
    offline = steadytrace.clean_with_details(high, FS, "two_frequency", low)
    assert live.notes[1] == offline.notes[0]
    assert np.std((live.signal - offline.signal)[30 * FS :]) < 0.02 * np.std(motion)


@pytest.mark.parametrize("method", ["mains", "notch"])
def test_hum_is_found_and_removed_and_the_level_is_kept(method):
    quiet = 100 + synthetic_walk(12, hum_mv=0).noisy_mv
    hum = 0.3 * np.sin(2 * np.pi * 60.1 * np.arange(len(quiet)) / FS)
    done = streamed(quiet + hum, method)
    assert "60 Hz" in done.notes[1]
    assert rms((done.signal - quiet)[4 * FS : -FS]) < 0.05 * rms(hum)


def test_plim_comes_near_its_offline_self():
    live = streamed(ECG[:3600], "plim").signal
    offline = steadytrace.clean(ECG[:3600], FS, "plim")
    assert rms((live - offline)[720:-360]) < 0.1 * rms(offline)


def test_channels_are_cleaned_apart_and_come_out_together():
    both = np.column_stack([ECG[:2500], 5 - 2 * ECG[1000:3500]])
    both[:700, 1] = np.nan
    done = streamed(both, "auto", cuts=[0, 300, 300, 2000])
    for k in range(2):
        alone = streamed(both[:, k], "auto")
        np.testing.assert_equal(
            [done.signal[:, k], done.beats[k], done.quality[:, k]],
            [alone.signal, alone.beats, alone.quality],
        )


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        ({"method": "wavelet"}, "these stream: auto, fir"),
        ({"delay_s": 0.1}, "delay_s=0.2 or more"),
        ({"method": "fir"}, "delay_s=1.65 or more, or duration_s=1 or less"),
        ({"delay_s": -1}, "0 or more"),
        ({"method": "iir", "cutof_hz": 1}, "did you mean 'cutoff_hz'"),
        ({"method": "iir", "cutoff_hz": 200}, "Nyquist"),
        ({"method": "iir", "kind": "emg"}, "use auto"),
        ({"method": "rls", "reference_rms": 0}, "above 0"),
        ({"kind": "ekg"}, "one of ecg"),
        ({"together": True}, "each lead apart"),
    ],
)
def test_a_stream_that_cannot_work_says_what_would(arguments, remedy):
    with pytest.raises(ValueError, match=remedy):
        Stream(FS, **arguments)


@pytest.mark.parametrize(
    ("samples", "reference", "cause"),
    [
        ([np.inf], [0], "infinite"),
        (["a"], [0], "real numbers"),
        ([1], None, "needs a reference"),
        ([1, 2], [0], "same length"),
        ([[1, 2]], [0], "laid out alike"),
    ],
)
def test_a_bad_chunk_is_refused_and_the_stream_goes_on(samples, reference, cause):
    stream = Stream(FS, "nlms")
    first = stream.push(MOVED[:50], SENSORS[:50, 0])
    with pytest.raises(ValueError, match=cause):
        stream.push(samples, reference)
    joined = stream.join([first, stream.push(MOVED[50:99], SENSORS[50:99, 0])])
    assert np.array_equal(joined.signal, streamed(MOVED[:99], "nlms", SENSORS[:99, 0]).signal)
