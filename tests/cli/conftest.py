from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from steadytrace.cli import main
from steadytrace.simulate.walk import FS, synthetic_walk


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments, ok=True):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        done = Run(status, *capsys.readouterr())
        assert (status == 0) == ok, done
        return done

    return call


@pytest.fixture
def table(tmp_path):
    """in.csv: two leads, a sensor and a counter."""
    ecg = synthetic_walk(10).noisy_mv
    n = np.arange(len(ecg))
    sensor = np.random.default_rng(0).normal(size=len(n))
    columns = {"time": n / FS, "I (mV)": ecg, "II (mV)": sensor - ecg, "sensor": sensor}
    frame = pd.DataFrame(columns | {"counter": n % 16})
    frame.to_csv(tmp_path / "in.csv", index=False)
    return frame
