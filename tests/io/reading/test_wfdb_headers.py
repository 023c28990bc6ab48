"""WFDB records in every legal spelling and packing, and damaged ones."""

import datetime

import numpy as np
import pytest
import wfdb
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from steadytrace import read
from steadytrace.io.binary import wfdb_signals
from steadytrace.io.recording import UnknownRateError

COUNTS = np.random.default_rng(1).integers(-100, 100, (301, 2)).astype("<i2")
PLAIN = "r 2 250 301 8:15:00 1/2/2011\nr.dat 16 200(5)/mV 16 0 0 0 0 I\nr.dat 16x1:0+0 200/uV 16\n"


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wfdb")

    def save(header, data=None, name="r"):
        (folder / f"{name}.dat").write_bytes(COUNTS.tobytes() if data is None else data)
        (folder / f"{name}.hea").write_bytes(header.encode())
        return folder / f"{name}.hea"

    return save


def one_of(*choices):
    return st.sampled_from(choices)


@settings(max_examples=120)
@given(
    name=one_of("r", "r.mat", "export/r", "r-1_b"),
    rate=one_of("250", "250.0", "2.5e2", "2.5E+02", "250/1000", "250/24(-3.5)", "+250."),
    rest=one_of(
        "", "0", "301", "301 8:15:00", "301 0:0:0 0/0/0", "301 15:00.5 2011", "301 1:2:3 1/2/2011"
    ),
    file=one_of("r.dat", "export/r.dat", "./r.dat"),
    storage=one_of("16", "16x1", "16:0", "16+0", "16x1:0+0"),
    gain=one_of(("200", 200), ("2E+02", 200), ("2e2", 200), (".5e1", 5), ("-4.", -4), ("0", 200)),
    baseline=one_of(None, 0, -7, 1024),
    unit=one_of("", "mV", "a.u.", "l/min", "µV", "cm_H2O", "%", "m/s^2", "E"),
    adc_zero=one_of(0, 12, -5),
    fields=st.integers(0, 6),
    space=one_of(" ", "\t", "   "),
    end=one_of("\n", "\r\n", "\n\n# Jane Roe\n"),
)
def test_every_legal_spelling(
    record, name, rate, rest, file, storage, gain, baseline, unit, adc_zero, fields, space, end
):
    calibration = gain[0] + ("" if baseline is None else f"({baseline})") + (unit and f"/{unit}")
    lines = [space.join([name, "2", rate, *rest.split()])]
    for counts in COUNTS.T:
        optional = [16, adc_zero, counts[0], counts.sum(), 0, "ECG lead 2"][:fields]
        lines.append(space.join(map(str, [file, storage, calibration, *optional])))
    recording = read(record("# first" + end + end.join(lines)))
    zero = (adc_zero if fields > 1 else 0) if baseline is None else baseline
    assert_allclose(recording.signals, (COUNTS - zero) / gain[1])
    assert (recording.fs, recording.units, recording.notices) == (250, [unit or "mV"] * 2, ())
    assert recording.channels[0] == ("ECG lead 2 #0" if fields == 6 else "channel 0")


@settings(max_examples=250)
@given(
    st.lists(
        st.tuples(
            st.integers(0, len(PLAIN)),
            st.integers(0, 3),
            one_of(*"0 \n/(x:+-.,~e#é\0", "", "9" * 12, "1e99", "nan", "516", "212"),
        ),
        min_size=1,
        max_size=3,
    )
)
def test_any_header_is_read_or_refused_on_purpose(record, edits):
    header = PLAIN
    for at, removed, text in edits:
        header = header[:at] + text + header[at + removed :]
    try:
        signals = read(record(header), 250).signals
    except ValueError as error:
        assert "cannot read" in str(error)
        assert type(error.__cause__) is ValueError
        assert not any(word in str(error) for word in ("literal", "convert", "reshape", "array"))
    else:
        assert not np.isinf(signals).any()


@pytest.mark.parametrize("packing", [8, 16, 24, 32, 61, 80, 160, 212, 310, 311])
@pytest.mark.parametrize("skew", [0, 3])
def test_any_bytes_unpack_as_the_wfdb_package_has_them(record, monkeypatch, packing, skew):
    monkeypatch.setattr(wfdb_signals, "_SLICE_VALUES", 50)
    skew *= packing != 8  # for which the package has no missing value
    lines = [f"r.dat {packing}:{own}+4 100(3)/mV 12 0 -7 0 0 s{own}" for own in (0, skew)]
    data = np.random.default_rng(packing).integers(0, 256, 2500, dtype=np.uint8)
    data[3::4] &= 0x3F if packing == 311 else 0xFF  # whose two unused bits must be zero
    path = record("\n".join(["r 2 250 300", *lines]), data.tobytes())
    assert_array_equal(read(path).signals, wfdb.rdsamp(str(path.with_suffix("")))[0])


@pytest.mark.parametrize("packing", ["508", "516", "524"])
def test_flac(tmp_path, packing):
    wfdb.wrsamp("r", 250, ["mV"] * 2, ["I", "II"], d_signal=COUNTS, fmt=[packing] * 2,
                adc_gain=[10, 10], baseline=[0, 0], write_dir=str(tmp_path))  # fmt: skip
    recording = read(tmp_path / "r")
    assert_array_equal(recording.signals, COUNTS / 10)
    assert not recording.notices


def test_a_failed_checksum_is_mentioned(record):
    lines = [f"r.dat 16 200 16 0 0 {total} 0 s{i}" for i, total in enumerate(COUNTS.sum(axis=0))]
    damaged = COUNTS.copy()
    damaged[100:120, 1] = 0
    (notice,) = read(record("\n".join(["r 2 250 301", *lines]), damaged.tobytes())).notices
    assert "checksum" in notice and "'s1'" in notice and "'s0'" not in notice


def test_a_null_signal_is_empty(record):
    recording = read(record("r 3 250 301\nr.dat 16\nr.dat 16\n~ 0 200 12 0 0 0 0 spare\n"))
    assert_array_equal(recording.signals[:, :2], COUNTS / 200)
    assert recording.roles[2] == "empty"


def test_segments_in_other_units_are_converted_or_named(record):
    def segment(name, unit):
        return record(f"{name} 1 250 602\n{name}.dat 16 1/{unit} 16 0 0 0 0 II\n", name=name)

    segment("a", "mV")
    segment("b", "uV")
    whole = record("all/2 1 250 1204\na 602\nb 602\n", name="all")
    assert_allclose(read(whole).signals[:, 0], np.append(COUNTS, COUNTS / 1000))
    segment("b", "mmHg")
    with pytest.raises(ValueError, match=r"'mmHg' in the segment b\.hea"):
        read(whole)
    with pytest.raises(ValueError, match="gaps add up"):
        read(record("all/3 1 250\na 602\n~ 900000000\na 602\n", name="all"))


@pytest.mark.parametrize("stamp", ["08:15:00 03/02/2021", "03-Feb-2021 08:15:00"])
def test_the_start_as_wfdb_and_the_challenges_write_it(record, stamp):
    start = read(record(f"r 2 250 301 {stamp}\nr.dat 16\nr.dat 16\n")).start
    assert (start.date, start.time) == (datetime.date(2021, 2, 3), datetime.time(8, 15))


def test_a_rate_that_is_no_number_is_unknown(record):
    with pytest.raises(UnknownRateError):
        read(record("r 2 1,000 301\nr.dat 16\nr.dat 16\n"))


def test_no_file_outside_the_headers_folder_is_read(record, tmp_path):
    (tmp_path / "other.dat").write_bytes(COUNTS.tobytes())
    with pytest.raises(ValueError, match="not beside it"):
        read(record(f"r 1 250\n{tmp_path / 'other.dat'} 16\n"))
