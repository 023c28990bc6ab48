import pytest
import yaml
from checkout import ROOT
from snakemake.utils import update_config

import steadytrace
from plumbing import entrants, settings
from steadytrace.registry import get_method
from steadytrace.studies.benchmark.design import Design
from steadytrace.studies.benchmark.tuning import grid_points
from steadytrace.studies.halves import DEVELOP_MITDB


def section(name):
    return yaml.safe_load((ROOT / "config" / f"{name}.yaml").read_text())["benchmark"]


def choose(**changes):
    return entrants.choose({"only": [], "leave_out": {}, "grids": {}} | changes)


def test_every_file_and_rule_enters_unless_left_out():
    chosen = choose(leave_out={"emd": "slow", "fir": None})
    assert set(steadytrace.list_methods()) - set(chosen.files) == {"emd"}
    assert "neurokit2" in chosen.rules
    assert chosen.left_out == {"emd": "slow"}


def test_the_yardstick_always_enters():
    assert choose(only=["rls"]) == (["iir", "rls"], [], {})
    with pytest.raises(ValueError, match="iir must stay"):
        choose(leave_out={"iir": "dull"})


@pytest.mark.parametrize("key", ["only", "leave_out", "grids"])
def test_a_mistyped_method_is_refused(key):
    with pytest.raises(ValueError, match=rf"benchmark.{key}: .*did you mean 'wavelet'"):
        choose(**{key: {"wavelets": {}}})


def test_a_rule_may_not_take_the_name_of_a_file(tmp_path, monkeypatch):
    (tmp_path / "iir.smk").touch()
    monkeypatch.setattr(entrants, "RULES", tmp_path)
    with pytest.raises(ValueError, match="iir is taken"):
        choose()


def test_a_team_holds_only_those_that_enter_and_the_rest_are_alone():
    teams = entrants.teams(["fir", "iir", "lms", "rls"], [["rls", "nlms", "lms"], ["emd"], ["fir"]])
    assert teams == {"lms+rls": ["lms", "rls"], "fir": ["fir"], "iir": ["iir"]}


@pytest.mark.parametrize(
    ("teams", "message"), [([["iri"]], "unknown method 'iri'"), ([["iir"]] * 2, "named twice")]
)
def test_a_wrong_team_is_refused(teams, message):
    with pytest.raises(ValueError, match=f"benchmark.teams: .*{message}"):
        entrants.teams(["iir"], teams)


def test_the_default_config_covers_45_records_and_every_noise_and_snr():
    design = Design(**section("config")["design"], seed=0)
    tuned_on = {record for record in DEVELOP_MITDB if any(design.tuning_trials(record))}
    assert len(tuned_on | set(map(str, design.report_on))) == 45
    met = {(t.noise, t.snr_db) for t in design.report_trials("100") if t.truth == "highpassed"}
    # The intermittent noise has four sizes; then mains and bursts at their own, and no noise.
    assert len(met) == 6 * 5 + 4 + 3


def test_the_full_grids_hold_every_point_that_the_methods_declare():
    for name, grid in section("full")["grids"].items():
        method = get_method(name)
        full = list(grid_points(method, grid).values())
        assert all(point in full for point in grid_points(method).values()), name


def test_the_tenth_is_a_valid_config_with_a_tenth_of_the_full_runs_cases():
    config, counts = {}, []
    for file in ("config/config.yaml", "config/full.yaml", "benchmarks/tenth.yaml"):
        update_config(config, yaml.safe_load((ROOT / file).read_text()))
        design = Design(**config["benchmark"]["design"], seed=0)
        tuned = [t for record in design.tune_on for t in design.tuning_trials(str(record))]
        reported = [t for record in design.report_on for t in design.report_trials(str(record))]
        counts.append([len(tuned), sum(len(design.entries(trial)) for trial in reported)])
    settings.check_config(config)
    _, full, tenth = counts
    assert all(whole / 10 <= part < whole / 9 for part, whole in zip(tenth, full, strict=True))
