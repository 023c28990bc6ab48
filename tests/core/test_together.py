from dataclasses import replace

import numpy as np
import pytest

from steadytrace import clean_with_details
from steadytrace.cleaning import join_leads
from steadytrace.dsp.filters import zero_phase
from steadytrace.dsp.leads.voting import vote
from steadytrace.metrics.beats import match_beats
from steadytrace.metrics.fidelity import snr_db
from steadytrace.outcome import Cleaned, Span
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise

FS = 250


def leads(count=2, duration_s=30, **options):
    """Mixtures of the built-in ECG's two leads, as the leads of one dipole are."""
    rng = np.random.default_rng(0)
    ecg = synthetic_ecg(duration_s, FS, rng, **options)
    signals = ecg.signals_mv @ np.hstack([np.eye(2), rng.normal(size=(2, count - 2))])
    return signals - signals.mean(axis=0) + rng.normal(0, 0.003, signals.shape), ecg


def noise(length, size):
    drawn = zero_phase(
        synthetic_noise("em", length / FS, FS, np.random.default_rng(1)), FS, 0.5, "highpass"
    )
    return size * drawn / drawn.std()


def both_ways(signals, **options):
    return (clean_with_details(signals, FS, "neural", together=t, **options) for t in (False, True))


def test_the_shapes_of_beats_and_quality():
    truth, ecg = leads(3)
    apart, joint = both_ways(truth)
    assert isinstance(apart.beats, tuple) and len(apart.beats) == 3
    assert match_beats(ecg.beat_samples, joint.beats, FS).errors == 0
    assert apart.quality.shape == joint.quality.shape == (30, 3)
    assert snr_db(apart.signal.T, joint.signal.T).min() > 35


def test_a_method_without_beats_says_so():
    done = clean_with_details(leads()[0], FS, "iir", together=True)
    assert done.beats is None and done.quality is None and "no effect" in done.notices[0]


@pytest.mark.parametrize("option", [{"together": "yes"}, {"unreadable": "drop"}])
def test_a_bad_option_is_refused_by_name(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        clean_with_details(leads()[0], FS, "iir", **option)


def test_clean_leads_mend_a_noisy_one():
    truth, _ = leads(8, 100, ventricular_share=0.1)
    noisy = truth.copy()
    noisy[:, 3] += noise(len(truth), truth[:, 3].std())
    apart, joint = both_ways(noisy)
    assert snr_db(truth[:, 3], joint.signal[:, 3]) > snr_db(truth[:, 3], apart.signal[:, 3]) + 4
    assert any(note.startswith("channel 3: mended") for note in joint.notes)


def test_the_other_lead_gives_the_beats_in_a_burst():
    truth, ecg = leads()
    noisy, inside = truth.copy(), slice(12 * FS, 17 * FS)
    noisy[inside, 0] += np.random.default_rng(2).normal(0, 8, 5 * FS)
    apart, joint = both_ways(noisy)
    assert match_beats(ecg.beat_samples, apart.beats[0], FS).missed >= 3
    assert match_beats(ecg.beat_samples, joint.beats, FS).errors == 0
    assert snr_db(truth[inside, 0], joint.signal[inside, 0]) > 4
    assert joint.spans == apart.spans
    apart, joint = both_ways(noisy, unreadable="keep")
    assert np.array_equal(joint.signal[13 * FS : 16 * FS], apart.signal[13 * FS : 16 * FS])


@pytest.mark.parametrize("start_s", [0, 12])
@pytest.mark.parametrize("dead", ["flat", "missing", "hiss", "loud hiss"])
def test_a_dead_lead_spoils_nothing_and_is_not_invented(dead, start_s):
    truth, ecg = leads(4)
    signals, off = truth.copy(), slice(start_s * FS, None)
    hiss = np.random.default_rng(3).normal(size=len(truth))[off]
    signals[off, 2] = {"flat": 0, "missing": np.nan, "hiss": 0.01 * hiss, "loud hiss": hiss}[dead]
    joint = clean_with_details(signals, FS, together=True)
    assert match_beats(ecg.beat_samples, joint.beats, FS).errors == 0
    assert snr_db(truth.T[[0, 1, 3]], joint.signal.T[[0, 1, 3]]).min() > 22
    was, left = truth[off, 2][FS:], np.nan_to_num(joint.signal[off, 2][FS:])
    assert abs(left @ was / (was @ was)) < 0.1


@pytest.mark.parametrize(("erased", "found_by_other"), [([0], True), ([0, 1], False)])
def test_a_beat_that_the_other_leads_vouch_for_is_given_back(erased, found_by_other):
    truth, ecg = leads(ventricular_share=0.15)
    beat = ecg.beat_samples[ecg.beat_symbols == "V"][0]
    span, rest = slice(beat - 25, beat + 100), ecg.beat_samples[ecg.beat_samples != beat]
    signals = truth.copy()
    signals[span, erased] = np.median(truth[:, erased], axis=0)
    beats = [rest, ecg.beat_samples if found_by_other else rest]
    join_leads(
        truth, signals, FS, [Cleaned(np.empty(0), beats=b, quality=np.ones(30)) for b in beats]
    )
    was, now = truth[span, 0] - truth[span, 0].mean(), signals[span, 0]
    assert now @ was / (was @ was) > 0.8


def test_the_vote_follows_the_better_lead_and_keeps_its_timing():
    true = np.arange(100, 5000, 200)
    quality = np.full((20, 2), 0.95)
    quality[8:12, 0], quality[:5, 1] = 0.2, 0.5
    first = np.sort(np.append(true[(true < 2000) | (true > 3000)], 2410))
    second = np.sort(np.append(true, 790)) + 7
    leads = [first + 0.25, second + 0.5]
    joint, _ = vote(leads, [np.full(len(own), "N") for own in leads], quality, FS)
    assert len(joint) == len(true) and len(set(joint - true)) == 1


def test_a_letter_needs_a_lead_that_can_tell_and_no_lead_as_good_that_denies_the_beat():
    both = np.arange(100.0, 1100, 200)
    beats = [np.append(both, 1200), both]
    _, letters = vote(beats, [np.array([*"NNQNQN"]), np.array([*"NVSQQ"])], np.ones((5, 2)), FS)
    assert "".join(letters) == "NVSNQQ"


def test_joint_beats_have_times_and_labels():
    truth, ecg = leads(ventricular_share=0.15)
    apart, joint = both_ways(truth)
    assert [len(own) for own in apart.beat_labels] == [len(own) for own in apart.beats]
    assert np.array_equal(joint.beat_labels, ecg.beat_symbols)
    assert np.array_equal(np.round(joint.beat_times_s * FS), joint.beats)


def test_a_wide_beat_that_another_lead_shows_is_given_back_although_this_lead_is_noisy():
    truth, ecg = leads(ventricular_share=0.15)
    beat = ecg.beat_samples[ecg.beat_symbols == "V"][0]
    span, signals = slice(beat - 25, beat + 100), truth.copy()
    signals[span, 0] = np.median(truth[:, 0])
    recorded = truth + np.outer(np.random.default_rng(4).normal(0, 0.12, len(truth)), [1, 0])
    found = [  # the first lead took a pulse there for a normal beat
        Cleaned(np.empty(0), beats=ecg.beat_samples, beat_labels=labels, quality=np.ones(30))
        for labels in (np.full(len(ecg.beat_samples), "N"), ecg.beat_symbols)
    ]
    join_leads(recorded, signals, FS, found)
    was = truth[span, 0] - truth[span, 0].mean()
    assert signals[span, 0] @ was / (was @ was) > 0.8


def test_a_span_that_is_left_as_recorded_is_not_mended():
    truth, ecg = leads(8)
    signals, inside = truth.copy(), slice(12 * FS, 17 * FS)
    signals[inside, 0] = np.sin(np.arange(5 * FS) / 8)
    found = [Cleaned(np.empty(0), beats=ecg.beat_samples, quality=np.ones(30)) for _ in range(8)]
    changes = {}
    for code in ("artefact", "fibrillation"):
        found[0], mended = replace(found[0], spans=(Span(12, 17, "", code=code),)), signals.copy()
        join_leads(signals, mended, FS, found)
        changes[code] = np.abs(mended - signals)[inside, 0].max()
    assert changes["fibrillation"] == 0 and changes["artefact"] > 0.3
