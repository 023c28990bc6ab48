"""What every method must do with its defaults. A new file in methods/ is tested here at once."""

import itertools
import os
import shutil
import subprocess
import sys
import tracemalloc
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy import signal as sps

import steadytrace
from steadytrace.outcome import DivergenceError
from steadytrace.registry import get_method
from steadytrace.simulate.ecg import synthetic_ecg

FS = 360
NAMES = steadytrace.list_methods()


@dataclass(frozen=True)
class Use:
    """A method, with or without a reference. One that may take a reference is tested both ways."""

    name: str
    with_reference: bool

    def __str__(self):
        return self.name + "+reference" * self.with_reference

    def __call__(self, signal, reference, fs=FS, **parameters):
        given = reference if self.with_reference else None
        cleaned = steadytrace.clean_with_details(signal, fs, self.name, given, **parameters)
        return cleaned.signal


WAYS = {"none": [False], "optional": [False, True], "required": [True]}
USES = [Use(name, way) for name in NAMES for way in WAYS[get_method(name).reference]]
every_use = pytest.mark.parametrize("use", USES, ids=str)
with_reference = pytest.mark.parametrize("use", [u for u in USES if u.with_reference], ids=str)
every_name = pytest.mark.parametrize("name", NAMES)


@cache
def recording(duration_s=16.0, fs=FS):
    """An ECG in mV with wander, hum and sensor noise; a reference for the wander; the bare ECG."""
    rng = np.random.default_rng(0)
    ecg = synthetic_ecg(duration_s, fs, rng).main_lead_mv
    angle = 2 * np.pi * np.arange(len(ecg)) / fs
    wander = 0.4 * np.sin(0.15 * angle) + 0.2 * np.sin(0.31 * angle + 1)
    hum = 0.05 * (1 + 0.2 * wander) * np.sin(50 * angle)
    noise = rng.normal(0, 0.005, (2, len(ecg)))
    arrays = ecg + wander + hum + noise[0], wander + noise[1], ecg
    for array in arrays:
        array.flags.writeable = False  # so a method that writes to its input fails
    return arrays


def assert_alike(actual, expected, share):
    """Equal but for an offset, to within a share of the expected spread."""
    assert np.std(actual - expected) <= share * np.std(expected)


def assert_sane(output, signal):
    assert output.shape == signal.shape
    assert output.dtype == np.float64
    assert np.array_equal(np.isnan(output), np.isnan(signal))
    swing = [np.nanmax(x) - np.nanmin(x) for x in (output, signal)]
    assert swing[0] <= 3 * swing[1] + 1e-6


@every_use
def test_returns_a_new_array_and_the_same_one_each_time(use):
    signal, reference, _ = recording()
    given = signal.copy(), reference.copy()
    output = use(*given)
    assert_sane(output, signal)
    assert np.array_equal(given, [signal, reference])
    assert not any(np.shares_memory(output, array) for array in given)
    assert np.array_equal(output, use(signal, reference))


@every_use
def test_output_is_aligned_in_time(use):
    signal, reference, ecg = recording()
    match = sps.correlate(np.diff(use(signal, reference)), np.diff(ecg), mode="same")
    # A causal high-pass, as an adaptive filter can be, moves the best match by a sample.
    assert abs(match.argmax() - len(match) // 2) <= 1


@every_use
def test_channels_are_cleaned_as_if_alone(use):
    signal, reference, ecg = recording()
    both = use(np.column_stack([signal, signal - 2 * ecg]), reference)
    np.testing.assert_allclose(both[:, 0], use(signal, reference), atol=1e-9)
    np.testing.assert_allclose(both[:, 1], use(signal - 2 * ecg, reference), atol=1e-9)
    assert use(signal[:, None], reference).shape == (len(signal), 1)


@every_use
@pytest.mark.parametrize("unit", [1e-6, 1e-3, 1e6])
def test_any_unit_gives_the_same_result_scaled(use, unit):
    signal, reference, _ = recording()
    np.testing.assert_allclose(
        use(signal * unit, reference * unit) / unit, use(signal, reference), atol=1e-4
    )


@every_use
def test_a_large_offset_changes_at_most_the_offset(use):
    signal, reference, _ = recording()
    assert_alike(use(signal + 1e5, reference - 3e4), use(signal, reference), share=1e-3)


@every_use
@pytest.mark.parametrize(
    ("dtype", "level"), [(np.int16, 28_000), (np.uint16, 60_000), (np.float32, 0)]
)
def test_counts_are_cleaned_like_floats(use, dtype, level):
    counts = [np.round(level + 1000 * x) for x in recording()[:2]]
    assert np.array_equal(use(*(x.astype(dtype) for x in counts)), use(*counts))


@every_use
@pytest.mark.parametrize("length", [1, 2, 3, 10, 101, 900, 2501])
def test_short_and_odd_lengths(use, length):
    signal, reference, _ = recording()
    output = use(signal[:length], reference[:length])
    assert output.shape == (length,)
    assert np.ptp(output) <= 3 * np.ptp(signal)


@every_use
def test_three_beats_survive(use):
    signal, reference, ecg = (x[: round(2.5 * FS)] for x in recording())
    beats = sps.find_peaks(ecg, height=0.7 * ecg.max())[0]
    assert len(beats) == 3
    output = use(signal, reference)
    rise = [x[beats] - x[beats - round(0.06 * FS)] for x in (output, ecg)]
    assert np.all(rise[0] > 0.3 * rise[1])


@every_use
@pytest.mark.parametrize("level", [0.0, 1023.7])
def test_a_flat_line_stays_flat(use, level):
    signal, reference, _ = recording()
    assert np.ptp(use(np.full(len(signal), level), reference)) < 1e-6


@every_use
def test_clipping(use):
    signal, reference, _ = recording()
    clipped = np.clip(signal, -0.3, 0.6)
    clipped[5 * FS : 9 * FS] = 0.6  # an amplifier at its rail
    assert_sane(use(clipped, reference), clipped)


@every_use
@pytest.mark.parametrize(
    "gap",
    [np.s_[1000:1001], np.s_[2000:3000], np.s_[:400], np.s_[-400:], np.s_[::7], np.s_[1:]],
    ids=["one sample", "long", "start", "end", "scattered", "all but one"],
)
def test_output_is_nan_at_gaps_and_only_there(use, gap):
    signal, reference, _ = recording()
    holed = signal.copy()
    holed[gap] = np.nan
    assert_sane(use(holed, reference), holed)


@every_use
def test_one_missing_sample_barely_changes_the_rest(use):
    signal, reference, _ = recording()
    holed = signal.copy()
    holed[1000] = np.nan
    outputs = (np.delete(use(x, reference), 1000) for x in (holed, signal))
    assert_alike(*outputs, share=0.1)


@every_use
def test_a_dead_channel_stays_missing(use):
    signal, reference, _ = recording()
    assert np.isnan(use(np.full(len(signal), np.nan), reference)).all()


@every_use
@pytest.mark.parametrize("fs", [100, 128, 250.5, 1000, 48_000])
def test_any_rate_works_or_the_band_is_refused_by_name(use, fs):
    signal, reference, _ = recording(4.0, fs)
    try:
        output = use(signal, reference, fs)
    except ValueError as error:
        assert fs < 250 and "Nyquist" in str(error)
    else:
        assert_sane(output, signal)


@with_reference
@pytest.mark.parametrize("level", [0.0, 9.81])
def test_a_constant_reference_does_no_harm(use, level):
    signal, _, _ = recording()
    assert_sane(use(signal, np.full(len(signal), level)), signal)


@with_reference
@pytest.mark.parametrize("level", [0.0, 1.0])
def test_a_reference_that_wakes(use, level):
    signal, reference, _ = recording(60.0)
    waking = np.where(np.arange(len(signal)) < 50 * FS, level, reference)
    assert_sane(use(signal, waking), signal)


@with_reference
def test_reference_columns_that_are_unrelated_repeated_or_dead(use):
    signal, reference, _ = recording()
    stray = np.random.default_rng(1).normal(0, 0.3, len(signal))
    columns = np.column_stack([reference, stray, reference, np.zeros(len(signal))])
    assert_sane(use(signal, columns), signal)


@with_reference
def test_gaps_in_the_reference_make_none_in_the_output(use):
    signal, reference, _ = recording()
    holed = reference.copy()
    holed[1000:1100] = np.nan
    assert_sane(use(signal, holed), signal)


@with_reference
def test_a_reference_of_another_length_is_refused(use):
    signal, reference, _ = recording()
    with pytest.raises(ValueError, match="same length"):
        use(signal, reference[:-1])


@every_use
def test_memory_grows_no_faster_than_the_signal(use):
    def peak_bytes(duration_s):
        signal, reference, _ = recording(duration_s)
        tracemalloc.start()
        try:
            use(signal, reference)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    use(*recording(60.0)[:2])  # compiling is not counted
    assert peak_bytes(240.0) < 6 * peak_bytes(60.0)


@every_name
def test_each_point_of_the_grid_runs(name):
    method = get_method(name)
    signal, reference, _ = recording()
    use = Use(name, method.reference == "required")
    for values in itertools.product(*method.grid.values()):
        output = use(signal, reference, **dict(zip(method.grid, values, strict=True)))
        assert_sane(output, signal)


@every_name
def test_an_unknown_parameter_is_refused_with_the_valid_ones(name):
    with pytest.raises(ValueError, match="unknown parameter 'wrong'") as refusal:
        Use(name, get_method(name).reference == "required")(*recording()[:2], wrong=1)
    assert all(key in str(refusal.value) for key in get_method(name).defaults)


@every_name
@pytest.mark.parametrize("nonsense", ["nonsense", np.nan])
def test_a_bad_value_is_refused_by_the_name_of_its_parameter(name, nonsense):
    use = Use(name, get_method(name).reference == "required")
    for key in get_method(name).defaults:
        with pytest.raises(ValueError, match=key) as refusal:
            use(*recording()[:2], **{key: nonsense})
        assert not isinstance(refusal.value, DivergenceError)


@every_name
def test_each_parameter_is_documented(name):
    method = get_method(name)
    assert method.summary != name
    assert all(key in method.function.__doc__ for key in method.defaults)


def test_a_read_only_install_with_no_display(tmp_path):
    package = tmp_path / "steadytrace"
    source = Path(steadytrace.__file__).parent
    shutil.copytree(source, package, ignore=shutil.ignore_patterns("__pycache__"))
    # Files in the place of the cache folders stop even root, which ignores permissions.
    for marker in package.rglob("__init__.py"):
        marker.with_name("__pycache__").touch()
    (tmp_path / "home").touch()
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "MPLBACKEND", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME")
    environment = {key: value for key, value in os.environ.items() if key not in unset}
    environment |= {"HOME": str(tmp_path / "home"), "PYTHONPATH": str(tmp_path)}
    program = f"""
import sys, numpy, steadytrace, steadytrace.registry
assert steadytrace.__file__.startswith({str(package)!r})
for name in steadytrace.list_methods():
    steadytrace.registry.get_method(name)
wave = numpy.sin(numpy.arange(5000) / 20)
assert steadytrace.clean(wave, 360, "lms", wave, taps=1)[-500:].std() < 0.01
assert "matplotlib" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], env=environment, cwd=tmp_path, check=True)
    assert not list(tmp_path.rglob("*.nbi"))
