"""Fit an even sampling grid to time stamps that may be rounded, jittery, bursty or interrupted.

Everything here is in the stamps' own unit. A stamp can be late but a sample cannot be early, so a
long step is a gap only if the stamps after it never catch up.
"""

from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats, Ints, Mask

_MOST_FITTED = 200_000
_LONGEST_BURST = 256  # rows


@dataclass(frozen=True)
class Grid:
    step: float
    uncertainty: float  # of the step, relative
    steady: bool  # every sample has a stamp of its own, close to the grid
    gap_rows: Ints  # the first row after each gap
    gap_sizes: Ints
    restart_rows: Ints  # where the time jumps back
    misplaced: int  # stamps of a steady clock that are repeated or out of order
    wander: float  # how far the stamps leave the grid, if further than their jitter explains


def fit_grid(stamps: Floats) -> Grid | None:
    """The grid, or None if the stamps advance too seldom to give one."""
    steps, repaired = _steps(stamps)
    if not np.any(steps > 0):
        return None
    restarts = np.flatnonzero(steps < -10 * _median(steps[steps > 0]))
    steps[restarts] = usual = _median(steps)
    steady = _is_steady(steps, usual)
    if steady:
        step = float(np.mean(steps, where=(steps > 0.45 * usual) & (steps < 1.55 * usual)))
    else:
        step = _burst_step(steps)
    for _ in range(1 if steady else 2):  # gaps and step each sharpen the other
        if not step > 0:
            return None
        late = step if steady else _usual_long_step(steps, step)
        gaps, lost = _gaps(steps, step, late, steady)
        fitted = _fit(steps, np.union1d(gaps, restarts))
        if fitted is None:
            return None
        step, spread, span = fitted
    sizes = np.rint(np.minimum((steps[gaps] - step if steady else lost) / step, 1e15))
    changes_rate = steady and len(gaps) > 20 and np.any(gaps[20:] - gaps[:-20] == 20)
    return Grid(
        step=step,
        uncertainty=np.inf if changes_rate else spread / span,
        steady=steady,
        gap_rows=gaps[sizes > 0] + 1,
        gap_sizes=sizes[sizes > 0].astype(np.int64),
        restart_rows=restarts + 1,
        misplaced=repaired + int(np.sum(steps <= 0)) if steady else 0,
        wander=spread if spread > 4 * late else 0.0,
    )


def _median(values: Floats) -> float:
    # The lower median is a step that occurs; a prime stride avoids locking onto a packet size.
    thinned = values[::101] if len(values) > 10 * _MOST_FITTED else values
    return float(np.quantile(thinned, 0.5, method="lower"))


def _steps(stamps: Floats) -> tuple[Floats, int]:
    """The steps between rows, and how many lone stamps were out of order and so ignored."""
    missing = np.isnan(stamps)
    if missing.any():
        known = np.flatnonzero(~missing)
        if missing.mean() < 0.4:
            stamps = np.interp(np.arange(len(stamps)), known, stamps[known])
        else:  # one stamp a packet
            stamps = stamps[known[np.maximum(np.cumsum(~missing) - 1, 0)]]
    steps = np.diff(stamps)
    if not np.any(steps < 0):
        return steps, 0
    across = steps[:-1] + steps[1:]
    lone = np.flatnonzero(((steps[:-1] < 0) | (steps[1:] < 0)) & (across >= 0)) + 1
    stamps = stamps.copy()
    stamps[lone] = (stamps[lone - 1] + stamps[lone + 1]) / 2
    return np.diff(stamps), len(lone)


def _is_steady(steps: Floats, usual: float) -> bool:
    if usual <= 0:
        return False
    short, long = np.sum(steps < 0.55 * usual), np.flatnonzero(steps > 1.55 * usual)
    if short >= 5 and (short > 0.01 * len(steps) or short > 0.2 * len(long)):
        return False
    if len(long) < 5:
        return True
    in_bursts = len(long) * _LONGEST_BURST > len(steps)
    if in_bursts and _median(steps[long]) * len(long) > usual * len(steps):
        return False
    # Steps of 1 and 2 ms are 750 Hz rounded if the 2s are many or evenly spread; else drops.
    if abs(np.log10(usual) - np.rint(np.log10(usual))) > 1e-3:
        return True
    doubles = long[steps[long] < 2.5 * usual]
    if len(doubles) < 5:
        return True
    spacing = np.diff(doubles)
    evenly = np.mean(np.abs(spacing - np.median(spacing)) <= 1) > 0.8 and np.median(spacing) > 1
    return not (evenly or len(doubles) > 0.15 * len(steps))


def _burst_step(steps: Floats) -> float:
    """A first estimate of the step, from the time between the ends of bursts."""
    longest = np.sort(steps[steps > 0])[-4:]
    rough = float(np.mean(steps, where=steps <= 3 * longest[0]))
    elapsed = np.concatenate([[0], np.cumsum(steps)])
    if len(steps) > 8192:  # the mean is too high if there are many pauses
        rough = min(rough, _median(elapsed[2048:] - elapsed[:-2048]) / 2048 or rough)
    ends = np.flatnonzero(steps > 1.05 * rough)
    if len(ends) < 20:
        return rough
    slopes = (elapsed[ends[6:]] - elapsed[ends[:-6]]) / (ends[6:] - ends[:-6])
    middle = _median(slopes)
    return float(np.mean(slopes, where=np.abs(slopes - middle) <= 0.08 * abs(middle)))


def _usual_long_step(steps: Floats, step: float) -> float:
    """The mean length of those long steps that short ones make up for."""
    made_up = np.sum(step - steps[steps < step])
    return float(step + made_up / max(int(np.sum(steps > 1.001 * step)), 1))


def _gaps(steps: Floats, step: float, late: float, steady: bool) -> tuple[Ints, Floats]:
    """The steps that are gaps, and the time lost in each."""
    suspects = np.flatnonzero(steps > max(1.5 * step, 1.25 * late))
    if not len(suspects) or (steady and steps.min() > 0.55 * step):
        return suspects, steps[suspects] - step
    delay = np.concatenate([[0], np.cumsum(steps - step)])
    window = min(max(32, int(4 * late / step)), len(delay))
    blocks = np.arange(0, len(delay), window)
    floor = np.minimum.reduceat(delay, blocks)
    least, beyond_doubt = 0.5 * step, 0.0
    if not steady:
        beyond_doubt = max(4 * late, 4 * _median(np.maximum.reduceat(delay, blocks) - floor))
    if not steady and len(floor) > 4:
        least = max(0.8 * step, 8 * _median(np.abs(np.diff(floor))))
        # Spares the loop below the millions of long steps in a day of coarse stamps.
        padded = np.concatenate([floor[:1], floor, delay[-1:]])
        suspects = suspects[(padded[2:] - padded[:-2])[suspects // window] > least / 2]
    gaps, lost, start = [], [], 0
    for at in suspects.tolist():
        reach = int(min(4 * max(window, float(steps[at]) / step), len(delay)))
        before = delay[max(start, at + 1 - 4 * window) : at + 1]
        shift = delay[at + 1 : at + 1 + reach].min() - before.min()
        # The end of the file, or a longer gap just ahead, leaves no time to catch up.
        ahead = steps[at + 1 : at + 1 + 2 * window]
        had_time = len(ahead) == 2 * window and ahead.max() < max(2 * steps[at], beyond_doubt)
        if shift > max(least, 0.35 * steps[at], 0 if had_time else beyond_doubt):
            gaps.append(at)
            lost.append(shift)
            start = at + 1
    return np.array(gaps, dtype=np.int64), np.array(lost)


def _fit(steps: Floats, cuts: Ints) -> tuple[float, float, float] | None:
    """One slope through all unbroken runs: the step, the residuals' range and the time spanned."""
    within = steps.copy()
    within[cuts] = 0  # a pause of years would swamp the precision of the sums
    ticks: Mask = steps > 0
    coarse = np.mean(steps == 0) > 0.25
    stride = len(steps) // _MOST_FITTED + 1
    # Of rows that share a stamp, the last is the one that it dates best.
    rows = np.flatnonzero(ticks)[::stride] if coarse else np.arange(0, len(steps) + 1, stride)
    if coarse:
        rows = np.setdiff1d(rows, cuts)
    elapsed = np.where(rows > 0, np.cumsum(within, out=within)[rows - 1], 0.0)
    run = np.unique(np.searchsorted(cuts, rows), return_inverse=True)[1]
    sizes = np.bincount(run)
    x, y = (v - (np.bincount(run, v) / sizes)[run] for v in (rows.astype(float), elapsed))
    if not x @ y > 0:
        return None
    step = float(x @ y / (x @ x))
    spread = float(np.ptp(np.quantile(y - step * x, [0.005, 0.995]))) + coarse * step
    # For one run, the root is its length: the variance of an even spread is a twelfth of that².
    span = step * np.sqrt(12 * np.sum(np.bincount(run, x * x) / sizes))
    return step, spread, float(span)
