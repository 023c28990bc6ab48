"""The verdicts on the paper's numbers and statements, and the study in three sentences."""

from collections.abc import Iterator

from steadytrace.claims import Claim
from steadytrace.metrics.intervals import band, over_subjects
from steadytrace.studies.handover import Results
from steadytrace.studies.xu2016.model import FRONT_ENDS, SET_UPS
from steadytrace.studies.xu2016.pulls import TARGET_DEPTH, TARGET_MV
from steadytrace.studies.xu2016.summaries import lead_over, pull_score, pulls_of, real_score

_PAPER = ("paper", "envelope")
_INTERVAL = "Median over subjects with its 95% bootstrap interval"


def judge(results: Results) -> list[Claim]:
    tests = (_closed_form, _vibration, _dip, _agreement, _removal, _supply, _real)
    return [claim for test in tests for claim in test(results)]


def _closed_form(results: Results) -> Iterator[Claim]:
    values, tolerances = results["worked"].set_index("quantity"), results.published["tolerances"]
    statements = {
        "leads_uv": "Eq. 5: 6 nA through an imbalance of 20 kΩ (µV)",
        "common_mode_mv": "Eq. 12: common mode from 0.2 µA through 50 kΩ (mV)",
        "poor_common_mode_mv": "Eq. 12: common mode from 1 µA through 50 kΩ (mV)",
        "body_uv": "Eq. 16: the part of 50 mV of common mode that becomes differential (µV)",
        "lower_sideband_uv": "Eq. 10: a sideband of A·Aw/2 at fp − fm (µV)",
        "upper_sideband_uv": "Eq. 10: a sideband of A·Aw/2 at fp + fm (µV)",
    }
    for quantity, statement in statements.items():
        formula, circuit = values.loc[quantity, ["formula", "circuit"]]
        stated = results.published["worked"].get(quantity, formula)
        holds = abs(circuit / stated - 1) <= tolerances["circuit_relative"]
        note = f"Nodal, Zin = 10 MΩ; holds within {tolerances['circuit_relative']:.0%}."
        yield Claim(statement, "analytic", holds, stated, circuit, note=note)
    formula, circuit = values.loc["phase_deg", ["formula", "circuit"]]
    yield Claim(
        "Eq. 8: the impedance difference has the phase (φ1 + φ2)/2 (degrees)",
        "analytic",
        abs(circuit - formula) <= tolerances["phase_deg"],
        formula,
        circuit,
        note="From eqs 6 and 7 with A1 = 3·A2. Eq. 8 is right only for A1 = A2; the sidebands' "
        "size does not depend on it.",
    )


def _vibration(results: Results) -> Iterator[Claim]:
    tolerance = results.published["tolerances"]["correlation"]
    for coupling, set_up in SET_UPS.items():
        replicas = results["correlations"].query("coupling == @coupling")
        r, stated = band(replicas["r_means"]), results.published["correlation"][coupling]
        yield Claim(
            f"R between artefact and PLIM over five forces ({set_up})",
            "simulation",
            abs(r.value - stated) <= tolerance,
            stated,
            *r,
            f"Median and 5-95% band of {len(replicas)} replicas; holds within {tolerance:g}. A "
            f"weak test: force alone gives {replicas['r_force'].median():.2f}. Over single trials "
            f"R is {replicas['r_trials'].median():.2f}, which the assumed scatter sets.",
        )
    means = results["vibration"].groupby(["coupling", "force_n"])[["artefact", "plim"]].mean()
    rises = means.loc["leads"].diff().dropna().to_numpy() > 0
    yield Claim(
        f"Artefact and PLIM rise at every step of force ({SET_UPS['leads']})",
        "simulation",
        rises.all(),
        rises.size,
        rises.sum(),
        note="Steps at which the mean rises, of both curves; holds if all do. The model takes "
        "motion as proportional to force, so this tests only that the circuit keeps the order.",
    )


def _dip(results: Results) -> Iterator[Claim]:
    ratios = results["saturation"].set_index("ground_rise").max(axis=1)
    yield Claim(
        "Amplifier saturation explains the fall of both lines from 50 to 60 N (ratio)",
        "simulation",
        ratios[1.0] < 1,
        "below 1",
        ratios[1.0],
        note="The larger of the two lines' ratios, with a common mode that reaches the rail; 1.2 "
        "is linear. A common mode that does not depend on the force lowers every trial alike.",
    )
    yield Claim(
        "Rise of the ground's impedance from 50 to 60 N that would give that fall (factor)",
        "calibration",
        None,
        "not stated",
        ratios.index[ratios < 1].min(),
        note="The least step of saturation.csv at which both lines fall. It is set from the fall, "
        "and used nowhere else.",
    )


def _agreement(results: Results) -> Iterator[Claim]:
    for coupling, set_up in SET_UPS.items():
        stated = results.published["nmse_percent"][coupling]
        means = {
            name: pulls_of(results, coupling, ("paper", name))
            .groupby(["mains_hz", "repeat"])["nmse_percent"]
            .mean()
            for name in ("accelerometer", "constant", "centred accelerometer")
        }
        nmse = band(means["accelerometer"])
        allowed = results.published["tolerances"]["nmse_sd"] * stated["sd"]
        yield Claim(
            f"Normalised MSE between the PLIM and accelerometer outputs (%; {set_up})",
            "simulation",
            abs(nmse.value - stated["mean"]) <= allowed,
            stated["mean"],
            *nmse,
            f"Mean over subjects: median and 5-95% band of replicas; holds within {allowed:g}. "
            f"Against a constant reference it is {means['constant'].median():.1f}%, and against an "
            f"accelerometer without gravity {means['centred accelerometer'].median():.0f}%.",
        )


def _removal(results: Results) -> Iterator[Claim]:
    tolerances = results.published["tolerances"]
    corner_hz = results["worked"].set_index("quantity").loc["corner_hz", "circuit"]
    for coupling in FRONT_ENDS:
        gain = pull_score(results, coupling, _PAPER, "gain_db")
        high_pass = pull_score(results, coupling, ("iir", "none"), "gain_db")
        yield Claim(
            f"The filter removes motion artefact (gain in dB; {SET_UPS[coupling]})",
            "simulation",
            gain.value >= tolerances["effective_db"],
            "effectively",
            *gain,
            f"{_INTERVAL}; holds from {tolerances['effective_db']:g} dB. The 0.5 Hz high-pass "
            f"gains {high_pass.value:.1f} dB.",
        )
        lead = lead_over(results, coupling, _PAPER, ("paper", "constant"))
        stranger = lead_over(results, coupling, _PAPER, ("paper", "other trial"))
        yield Claim(
            f"It is the envelope that removes it (dB over a constant; {SET_UPS[coupling]})",
            "simulation",
            lead.value >= tolerances["difference_db"],
            "yes",
            *lead,
            f"{_INTERVAL}; holds from {tolerances['difference_db']:g} dB. Over another trial's "
            f"envelope: {stranger.value:.2f} dB. With a mean in its reference, this NLMS is a "
            f"high-pass at {corner_hz:.1f} Hz.",
        )
    kept = pull_score(results, "leads", _PAPER, "slow_waves_kept")
    control = pull_score(results, "leads", ("paper", "constant"), "slow_waves_kept")
    yield Claim(
        "The filter distorts the T wave (share of the ECG at 1-5 Hz that is kept)",
        "simulation",
        kept.value < tolerances["slow_waves_kept"],
        "distorted",
        *kept,
        f"{_INTERVAL}; holds below {tolerances['slow_waves_kept']:g}. The paper blames the overlap "
        f"with the motion's band, but a constant reference keeps {control.value:.2f}.",
    )


def _supply(results: Results) -> Iterator[Claim]:
    tolerance = results.published["tolerances"]["difference_db"]
    cells = results["map_trials"]
    cells = cells[(cells["amplitude_mv"] == TARGET_MV) & (cells["depth"] == TARGET_DEPTH)]
    for setting, rows in cells.groupby("setting", sort=False):
        gains = rows.pivot(index=["record", "repeat"], columns="supply", values="gain_db")
        losses = (gains["steady"] - gains["swinging"]).rename("loss_db").reset_index()
        loss = over_subjects(losses, "loss_db", results.seed, "xu2016")
        yield Claim(
            f"Swings of the mains amplitude have no effect (loss in dB; {setting} setting)",
            "simulation",
            loss.value < tolerance,
            "no effect",
            *loss,
            f"{_INTERVAL}, for swings of up to 20% over 3-20 s with drift and harmonics, on "
            f"{TARGET_MV:g} mV at {TARGET_DEPTH:.0%} modulation; holds below {tolerance:g} dB.",
        )


def _real(results: Results) -> Iterator[Claim]:
    for database in ("macecgdb", "ecgiddb"):
        lead, over_chance, r = (
            real_score(results, database, name)
            for name in ("over_control_band", "over_reversed", "mains_band")
        )
        size_mv = real_score(results, database, "envelope_mv").value
        yield Claim(
            f"The envelope of real hum follows motion ({database}; |r| over a band without mains)",
            "data",
            lead.low > 0 and over_chance.low > 0,
            "yes",
            *lead,
            f"Between beats; median over records with its 95% bootstrap interval. |r| is "
            f"{r.value:.2f}, and {over_chance.value:+.2f} ({over_chance.low:+.2f} to "
            f"{over_chance.high:+.2f}) over the envelope reversed; holds if both intervals lie "
            f"above 0. Not the paper's recordings: the median envelope is {1e3 * size_mv:.0f} µV.",
        )


def findings(results: Results) -> list[str]:
    paper = pull_score(results, "leads", _PAPER, "gain_db").value
    constant = pull_score(results, "leads", ("paper", "constant"), "gain_db").value
    lead = lead_over(results, "strong", ("envelope", "envelope"), ("paper", "constant"))
    lines = [
        f"In simulated lead pulls Xu et al.'s filter gains {paper:.1f} dB with the mains envelope "
        f"as its reference, and {constant:.1f} dB with a constant.",
        f"On {TARGET_MV:g} mV of simulated hum at {TARGET_DEPTH:.0%} modulation, fitting the "
        f"envelope's changes scores {lead.value:+.1f} dB against that constant "
        f"(95% interval {lead.low:+.1f} to {lead.high:+.1f}).",
    ]
    if "real_records" in results:
        parts = [
            f"{real_score(results, database, 'mains_band').value:.2f} in {database} (a band "
            f"without mains: {real_score(results, database, 'control_band').value:.2f})"
            for database in ("macecgdb", "ecgiddb")
        ]
        lines.append(
            f"Between real beats, the envelope's median |r| with motion is {' and '.join(parts)}."
        )
    return lines
