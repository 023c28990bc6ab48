"""Selections and wording that the benchmark's figures share."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from steadytrace.figures.style import method_colour, new_figure

NOISE_TITLES = {
    "em": "electrode motion",
    "bw": "baseline wander",
    "ma": "muscle",
    "mix": "all three mixed",
    "intermittent": "em and ma in bursts",
    "intermittent_em": "em in bursts",
    "mains": "mains (simulated)",
    "burst": "bursts (simulated)",
}
INFORMATION_TITLES = {
    "none": "no reference",
    "true": "the true noise",
    "sensors": "simulated sensors",
    "drifting": "drifting reference",
    "useless": "useless reference",
}
GAIN = "SNR gain (dB)"

Looks = dict[str, dict[str, Any]]


def entrants(board: pd.DataFrame) -> pd.DataFrame:
    """The rows that have a gain to draw."""
    return board[(board.method != "unprocessed") & (board.noise != "none")]


def select(table: pd.DataFrame, **values: object) -> pd.DataFrame:
    return table[(table[list(values)] == pd.Series(values)).all(axis=1)]


def present(names: Iterable[str], column: pd.Series) -> list[str]:
    """Those of `names` that the column holds, in their own order."""
    held = set(column)
    return [name for name in names if name in held]


def method_looks(board: pd.DataFrame) -> Looks:
    """There are too many methods for colour alone to tell apart."""
    marked = zip(sorted(set(entrants(board).method)), cycle("osD^vP<X>*ph"), strict=False)
    return {name: {"color": method_colour(name), "marker": marker} for name, marker in marked}


def add_legend(figure: Figure, looks: Looks) -> None:
    handles = [Line2D([], [], linestyle="", label=name, **look) for name, look in looks.items()]
    figure.legend(handles=handles, loc="outside right center")


def panel_grid(title: str, count: int) -> tuple[Figure, list[Axes]]:
    columns = min(count, 3 if count <= 9 else 4)
    rows = -(-count // columns)
    size_in = (max(9, 3 * columns + 1), 0.8 + 2.4 * rows)
    figure, axes = new_figure(title, rows, columns, size_in, squeeze=False)
    for spare in axes.flat[count:]:
        spare.remove()
    return figure, list(axes.flat[:count])


def blank(title: str, message: str) -> Figure:
    """For a run whose config leaves nothing to draw."""
    figure, axis = new_figure(title, size_in=(9, 1.5))
    axis.text(0, 0.5, message)
    axis.set_axis_off()
    return figure
