"""EDF headers as devices spell them, and damaged ones. The files are put together by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from steadytrace import read

COUNTS = np.random.default_rng(2).integers(-2048, 2048, 500).astype("<i2")
FIELDS = {
    "version": (8, "0"), "patient": (80, "Roe"), "recording": (80, ""), "date": (8, "02.03.04"),
    "time": (8, "05.06.07"), "size": (8, "512"), "reserved": (44, ""), "records": (8, "4"),
    "duration": (8, "0.5"), "signals": (4, "1"), "label": (16, "ECG"), "transducer": (80, ""),
    "unit": (8, "mV"), "physical minimum": (8, "-2.5"), "physical maximum": (8, "2.5"),
    "digital minimum": (8, "-2048"), "digital maximum": (8, "2047"), "prefiltering": (80, ""),
    "samples": (8, "125"), "spare": (32, ""),
}  # fmt: skip
SPELLINGS = {
    "records": ["4", "04", "4.0", "-1", "+4"],
    "duration": ["0.5", "0,5", ".5", "5e-1", "0.500000", "5,0E-01"],
    "signals": ["1", "0001", "1.0"],
    "physical minimum": ["-2.5", "-2,5", "-25e-1", "-2,500"],
    "physical maximum": ["2.5", "+2,5", "2.500000"],
    "digital minimum": ["-2048", "-2048.0", "-2048,00", "-2,048"],
    "digital maximum": ["2047", "+2047", "2047.", "2.047e3"],
    "samples": ["125", "125.0", "00000125"],
    "date": ["02.03.04", "2/3/04", "00.00.00", ""],
    "size": ["512", "512.0", ""],
}


@pytest.fixture(scope="module")
def edf(tmp_path_factory):
    path = tmp_path_factory.mktemp("edf") / "a.edf"

    def save(changes, pad=str.ljust, fill=" "):
        fields = (
            pad(changes.get(k, text), size, fill)[:size] for k, (size, text) in FIELDS.items()
        )
        path.write_bytes("".join(fields).encode("latin-1") + COUNTS.tobytes())
        return path

    return save


@settings(max_examples=120)
@given(
    st.fixed_dictionaries({key: st.sampled_from(own) for key, own in SPELLINGS.items()}),
    st.sampled_from([str.ljust, str.rjust]),
    st.sampled_from(" \0"),
)
def test_every_spelling(edf, changes, pad, fill):
    recording = read(edf(changes, pad, fill))
    assert_allclose(recording.signals[:, 0], (COUNTS + 2048) / 4095 * 5 - 2.5, atol=1e-12)
    assert (recording.fs, recording.channels, recording.units) == (250, ["ECG"], ["mV"])
    assert not recording.notices


@settings(max_examples=250)
@given(
    st.dictionaries(
        st.sampled_from(list(FIELDS)),
        st.sampled_from(["", "0", "-1", "2", "99999999", "1e99", "1e-99", "nan", "EDF+D"])
        | st.sampled_from(["EDF Annotations", "\xffBIOSEMI", "1e-320"])
        | st.text("019-.,e \0x\xb5", max_size=8),
        min_size=1,
        max_size=3,
    )
)
def test_any_header_is_read_or_refused_on_purpose(edf, changes):
    try:
        signals = read(edf(changes)).signals
    except ValueError as error:
        assert type(error.__cause__) is ValueError
        assert not any(word in str(error) for word in ("literal", "convert", "reshape", "array"))
    else:
        assert np.isfinite(signals).all()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"physical minimum": "2.5"}, "physical minimum equals"),
        ({"digital maximum": ""}, "digital maximum is blank"),
        ({"physical maximum": "n/a"}, "physical maximum is 'n/a'"),
    ],
)
def test_counts_without_a_calibration_have_no_unit(edf, changes, cause):
    recording = read(edf(changes))
    assert_array_equal(recording.signals[:, 0], COUNTS)
    assert recording.units == [""]
    assert "'ECG'" in recording.notices[0] and cause in recording.notices[0]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"duration": "0"}, "record duration is 0"), ({"samples": "x"}, r"per record of .*'ECG'")],
)
def test_a_field_that_cannot_be_done_without_is_named(edf, changes, cause):
    with pytest.raises(ValueError, match=cause):
        read(edf(changes))
