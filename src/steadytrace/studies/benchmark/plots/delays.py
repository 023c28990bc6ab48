"""Gain and beat F1 against the delay of a live signal."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from steadytrace.figures.style import new_figure
from steadytrace.studies.benchmark.plots import common

_OFFLINE_AT = 1.25  # times the longest delay
_SCORES = {"snr_gain_db": common.GAIN, "detector_f1_percent": "Beat F1 (%)"}


def gain_against_delay(table: pd.DataFrame) -> Figure:
    """Draw a column for each noise that is swept, and a row for each score."""
    noises, looks = common.present(("em", "mains"), table.noise), common.method_looks(table)
    title = "What each method gains on a live signal, against its delay"
    figure, axes = new_figure(title, 2, len(noises), (10, 6.5), squeeze=False, sharex=True)
    delays_s = np.unique(table.delay_s[np.isfinite(table.delay_s)])
    offline_s = _OFFLINE_AT * (delays_s.max() or 1)
    for noise, column in zip(noises, axes.T, strict=True):
        for ax, (score, label) in zip(column, _SCORES.items(), strict=True):
            for method, rows in table[table.noise == noise].groupby("method"):
                is_live = np.isfinite(rows.delay_s)
                live, offline = rows[is_live].sort_values("delay_s"), rows[score][~is_live]
                ax.plot(live.delay_s, live[score], markersize=4, **looks[method])
                ax.plot([offline_s], offline, markersize=5, fillstyle="none", **looks[method])
            ax.set_ylabel(label)
        aided = ", ".join(
            table[(table.noise == noise) & (table.information != "none")].method.unique()
        )
        column[0].set_title(
            f"{common.NOISE_TITLES[noise]} at 0 dB" + (aided and f"; {aided} with sensors")
        )
        column[1].set_ylim(min(column[1].get_ylim()[0], 95), 100.3)
        column[1].set_xticks([*delays_s, offline_s], [*(f"{s:g}" for s in delays_s), "offline"])
        column[1].set_xlabel("Delay (s)")
    common.add_legend(figure, looks)
    return figure
