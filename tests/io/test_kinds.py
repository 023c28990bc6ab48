import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from steadytrace.io.kinds import KINDS, kinds_of
from steadytrace.io.roles import role_of

ALONE = {
    "ecg": "ECG|EKG|ecg_raw|ECGII|ECG1|ECG (II)|rawECG|MLII|ML II|V5|V4R|MCL1|CM5|II|iii|aVR|AVF"
    "|-aVR|Lead I|lead_II|LeadIII|DII|EEG EKG1|EEG EKG1-REF|POL ECG|ECG LL-RA|ECG100C|ECGBIT"
    "|ECG, Y, RSPEC-R|ECG (.5 - 35 Hz)|Chest ECG|ECG C3|ECG BP|Elektrokardiogramm|ЭКГ|ECG #3"
    "|synthetic ECG|AUX1 ECG|II_mV|Abl. II|ECG (sample rate 250 Hz)",
    "emg": "EMG|sEMG|EMG trapezius|EMGdi|chin|Chin1-Chin2|ChinL|EMG submental|EEG Chin|EEG EMG-REF"
    "|EMG100C|EMGBITREV|Biceps|R tibialis anterior|EMG II|EMG chest|Corrugator - EMG100C"
    "|EMG activity",
    "eeg": "EEG|EEG Fpz-Cz|EEG(sec)|C3-M2|C4:A1|C3A2|O2-M1|FP1-F7|T8-P8-0|Fc5.|Cz..|F3-LE|C3|T7"
    "|RAW_TP9|EEG.AF3|EEG V1|EEG A2|EEG 26-REF|EEG frontalis|ECoG 12|EEG100C",
    "eog": "EOG|vEOG|HEOG|EOG(L)|EOG horizontal|LOC|ROC-A1|EEG LOC-A2|EEG ROC-REF|E1-M2"
    "|EOG Fp1-Fp2",
    "other": "EMG with ECG|ECG+EEG|EEG plus ECG|fECG|fetal ECG|EGM|iEMG",
    "none": "ABP|ART|PAP|CVP|ICP|Pleth|PPG|BVP|GSR|EDA|EDABIT|EDA100C|RESP|RSP100C|VolumeResp|CO2"
    "|SpO2|SaO2|ECG-derived resp|ECG HR|ECG_Rate|ECGHR|ECG_R_Peaks|ECG quality|EDR|EMG RMS"
    "|EMG envelope|Integrated EMG|EEG RESP1-REF|EEG PHOTIC-REF|EEG SpO2|THOR RES|Airflow|Snore"
    "|Resp chest|Temp rectal|Biceps force|Accel Channel 0|Delta_TP9|EGG100C|PZT|Blood Pressure",
    None: "A1|A2|O2|I|V|Fz|E1|CH1|channel 0|EXG Channel 0|EXG1|Chest|Abdomen_1|left leg|Lead 1|x"
    "|signal|value|RAW|Analog Channel 0|specgram|geography|heart|",
}


@pytest.mark.parametrize("kind", ALONE)
def test_a_name_by_itself(kind):
    found = {name: kinds_of([name], [""])[0].kind for name in ALONE[kind].split("|")}
    assert {name: own for name, own in found.items() if own != kind} == {}


@pytest.mark.parametrize(
    "unit",
    "mmHg|mm Hg|cmH2O|kPa|µS|μS|uS|microsiemens|kOhm|°C|degC|%|%MVC|bpm|L/min|m/s^2|ms".split("|"),  # noqa: SIM905
)
def test_a_unit_that_is_no_voltage_overrules_the_name(unit):
    for decision in kinds_of(["CH1", "ECG"], [unit, unit]):
        assert (decision.kind, decision.source) == ("none", f"its unit ({unit})")


@pytest.mark.parametrize(
    ("name", "unit", "kind"),
    [
        ("I", "mV", "ecg"),
        ("I", "A", "none"),
        ("V1", "mV", "ecg"),
        ("CH1", "mV", None),
        ("Fz", "N", "none"),
        ("EMG", "L", "emg"),
        ("ECG", "A", "ecg"),
        ("Channel 1", "ECG", "ecg"),
        ("ECG", "heart rate", "none"),
        ("Pleth", "mV", "none"),
    ],
)
def test_name_and_unit_together(name, unit, kind):
    assert kinds_of([name], [unit])[0].kind == kind


@pytest.mark.parametrize(
    ("names", "kinds"),
    [
        ("I II V PLETH", "ecg ecg ecg none"),
        ("i ii v1 vx", "ecg ecg ecg ecg"),
        ("I II C1 C2 C3", "ecg ecg ecg ecg ecg"),
        ("C3 C4 O1 A1 A2 II", "eeg eeg eeg eeg eeg ecg"),
        ("C1 C2 C3 Cz", "eeg eeg eeg eeg"),
        ("C1 C2 C3 C4", "- - - -"),
        ("I1 I2 O1 O2 A1 A2", "- - - - - -"),
        ("V1 V2 V3", "- - -"),
        ("V2 V5", "ecg ecg"),
        ("Fx Fy Fz", "- - -"),
        ("I Q", "- -"),
        ("C4-M1 E1 E2 LAT Leg/R Chest ABD", "eeg eog eog emg emg none none"),
        ("Chest Abdomen", "none none"),
        ("Chest Wrist ECG", "- - ecg"),
        ("E1 E2 E3 Cz", "- - - eeg"),
    ],
)
def test_an_ambiguous_name_is_read_beside_the_others(names, kinds):
    found = kinds_of(names.split(), [""] * len(names.split()))
    assert [decision.kind or "-" for decision in found] == kinds.split()


@given(st.lists(st.tuples(st.text(max_size=20), st.text(max_size=5)), min_size=1, max_size=4))
def test_any_text_gets_a_decision(channels):
    decisions = kinds_of(*zip(*channels, strict=True))
    assert [decision.kind in (*KINDS, None) for decision in decisions] == [True] * len(channels)


@pytest.mark.parametrize(
    ("name", "role"), [("C3-M2", "signal"), ("AUX1 ECG", "signal"), ("ECG HR", "auxiliary")]
)
def test_a_named_biopotential_is_a_signal_even_if_flat(name, role):
    assert role_of(name, "", np.zeros(100)) == role
