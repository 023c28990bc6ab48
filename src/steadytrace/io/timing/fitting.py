"""Fit an even sampling grid to time stamps that may be rounded, jittery, bursty or interrupted.

Everything here is in the stamps' own unit. A stamp can be late but a sample cannot be early, so a
long step is a gap only if the stamps after it never catch up.

Lengths named `_STEPS` are in sampling intervals. The thresholds were tuned on simulated
clocks (100 Hz to 2 kHz, packets of 1 to 32 samples, delays up to 5 ms, stamps rounded to as much as
10 ms), which tests/io/reading/test_text_fuzz.py holds them to.
"""

from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats, Ints, Mask

MOST_UNSTAMPED_SHARE = 0.4  # of the rows; near a half, only each packet's first row has a stamp

_MOST_FITTED_ROWS = 200_000  # more would cost time, and add no digit to the rate
_THINNED_FROM_ROWS = 2_000_000  # a median of more is taken from a part of them
_THINNING_ROWS = 101  # a prime, so that it does not lock onto a packet size
_RESTART_STEPS = 10  # a jump back by more is a new start, as no jitter is that large
_LONGEST_GAP_STEPS = 1e15  # keeps a count of samples inside 64 bits
_RATE_CHANGE_ROWS = 20  # so many gaps in a row are a slower rate, not losses
_WANDER_DELAYS = 4  # stamps further from the grid than so many usual delays are drifting
_SPREAD_QUANTILES = (0.005, 0.995)  # of the residuals, which leaves out stray stamps
_COARSE_SHARE = 0.25  # of the steps being zero, beyond which the clock ticks slower than the rows

# A steady clock. Half a step would be the natural bound; the margin lets in steps that rounding
# has made exactly one half longer or shorter.
_SHORT_STEPS = 0.55
_LONG_STEPS = 1.55
_SHORTEST_AVERAGED_STEPS = 0.45
_FEWEST_ODD = 5  # odd steps; fewer are accidents, and say nothing about the clock
_MOST_SHORT_SHARE = 0.01  # of all steps; more short ones are jitter
_MOST_SHORT_PER_LONG = 0.2  # a late stamp is followed by a short step, and a lost sample is not
_LONGEST_BURST_ROWS = 256  # the most samples that a packet is taken to hold
_DECADE_TOLERANCE = 1e-3  # in decades; a step of a power of ten may be the last digit written
_DOUBLE_STEPS = 2.5  # a long step below it is one sample lost, or one digit rounded up
_EVEN_SHARE = 0.8  # of double steps within a row of their usual spacing: rounding, not loss
_MOST_LOST_SHARE = 0.15  # of the steps; no usable link loses more single samples

# A clock that stamps bursts.
_MOST_PAUSES = 3  # the longest steps, which are left out of the first mean as likely pauses
_PAUSE_FACTOR = 3  # if they are so many times longer than the next longest
_BASELINE_ROWS = 2048  # eight of the longest bursts, over which their delays average out
_FEWEST_BASELINES = 4  # for a median of them to outvote a pause
_BURST_END_STEPS = 1.05  # longer than the mean step by more than its rounding
_FEWEST_BURSTS = 20  # for a median of slopes
_BURSTS_PER_SLOPE = 6  # enough to dilute one late packet, and few enough to miss most pauses
_SLOPE_TOLERANCE = 0.08  # relative; a slope across one lost packet of six is off by twice that
_ROUNDING_STEPS = 1.001  # a step up to this is the usual one, but for floating point

# Gaps. The delay of a stamp is its distance behind the grid; its floor moves only at a true gap.
_SUSPECT_STEPS = 1.5  # halfway to one lost sample
_SUSPECT_DELAYS = 1.25  # or so many times the usual long step, where packets make long ones
_SHORTEST_WINDOW_ROWS = 32  # a window must hold a stamp that came on time
_WINDOW_BURSTS = 4  # and so spans several packets
_REACH_WINDOWS = 4  # on either side of a long step, in which the floor is looked for
_LEAST_SHIFT_STEPS = 0.5  # of the floor, which rounds to one lost sample
_LEAST_BURSTY_SHIFT_STEPS = 0.8  # more among bursts, whose floor is less exact
_FLOOR_NOISE_FACTOR = 8  # times the floor's median change, about five standard deviations
_FEWEST_WINDOWS = 5  # to estimate that change from
_CERTAIN_DELAYS = 4  # a shift of so many usual delays is a gap even with no time to catch up
_LEAST_LOST_SHARE = 0.35  # of a long step; if more of it is made up for, it was a late packet


@dataclass(frozen=True)
class Grid:
    """Evenly spaced times that fit a column of stamps, and where the stamps leave them."""

    step: float
    uncertainty: float  # of the step, relative
    steady: bool  # every sample has a stamp of its own, close to the grid
    gap_rows: Ints  # the first row after each gap
    gap_sizes: Ints
    restart_rows: Ints  # where the time jumps back
    misplaced: int  # stamps of a steady clock that are repeated or out of order
    wander: float  # how far the stamps leave the grid, if further than their jitter explains


def fit_grid(stamps: Floats) -> Grid | None:
    """Fit a grid to `stamps`, one for each row and NaN where a row has none.

    The step is the least-squares slope of the stamps against the row number, with an offset of
    its own for each run between gaps. Returns None if the stamps advance too seldom to give one.
    """
    steps, repaired = _steps(stamps)
    if not np.any(steps > 0):
        return None
    restarts = np.flatnonzero(steps < -_RESTART_STEPS * _median(steps[steps > 0]))
    steps[restarts] = usual = _median(steps)
    steady = _is_steady(steps, usual)
    if steady:
        ordinary = (steps > _SHORTEST_AVERAGED_STEPS * usual) & (steps < _LONG_STEPS * usual)
        step = float(np.mean(steps, where=ordinary))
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
    sizes = np.rint(np.minimum((steps[gaps] - step if steady else lost) / step, _LONGEST_GAP_STEPS))
    if steady and len(gaps) > 1 and not len(restarts):
        sizes = _without_drift(sizes, steps, gaps, step, spread / span)
    spans_rows = gaps[_RATE_CHANGE_ROWS:] - gaps[:-_RATE_CHANGE_ROWS]
    changes_rate = steady and np.any(spans_rows == _RATE_CHANGE_ROWS)
    return Grid(
        step=step,
        uncertainty=np.inf if changes_rate else spread / span,
        steady=steady,
        gap_rows=gaps[sizes > 0] + 1,
        gap_sizes=sizes[sizes > 0].astype(np.int64),
        restart_rows=restarts + 1,
        misplaced=repaired + int(np.sum(steps <= 0)) if steady else 0,
        wander=spread if spread > _WANDER_DELAYS * late else 0.0,
    )


def _without_drift(
    sizes: Floats, steps: Floats, gaps: Ints, step: float, uncertainty: float
) -> Floats:
    """The gaps' sizes, with each run put at its own stamps if their rounding would add up.

    Lost samples are whole, and rounding each gap finds them best. Pauses can be of any length.
    """
    firsts = np.concatenate([[0], gaps + 1])
    delays = np.concatenate([[0], np.cumsum(steps / step - 1)])
    means = np.add.reduceat(delays, firsts) / np.diff(firsts, append=len(delays))
    due = np.minimum(means[1:] - means[0], _LONGEST_GAP_STEPS)
    if np.all(np.abs(due - np.cumsum(sizes)) <= 1 + uncertainty * (firsts[1:] + due)):
        return sizes
    return np.diff(np.maximum.accumulate(np.rint(due)), prepend=0)


def _median(values: Floats) -> float:
    # The lower median is a step that occurs.
    thinned = values[::_THINNING_ROWS] if len(values) > _THINNED_FROM_ROWS else values
    return float(np.quantile(thinned, 0.5, method="lower"))


def _steps(stamps: Floats) -> tuple[Floats, int]:
    """The steps between rows, and how many lone stamps were out of order and so ignored."""
    missing = np.isnan(stamps)
    if missing.any():
        known = np.flatnonzero(~missing)
        if missing.mean() < MOST_UNSTAMPED_SHARE:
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
    short, long = np.sum(steps < _SHORT_STEPS * usual), np.flatnonzero(steps > _LONG_STEPS * usual)
    if short >= _FEWEST_ODD and short > min(
        _MOST_SHORT_SHARE * len(steps), _MOST_SHORT_PER_LONG * len(long)
    ):
        return False
    if len(long) < _FEWEST_ODD:
        return True
    in_bursts = len(long) * _LONGEST_BURST_ROWS > len(steps)
    if in_bursts and _median(steps[long]) * len(long) > usual * len(steps):
        return False
    # Steps of 1 and 2 ms are 750 Hz rounded if the 2s are many or evenly spread; else drops.
    if abs(np.log10(usual) - np.rint(np.log10(usual))) > _DECADE_TOLERANCE:
        return True
    doubles = long[steps[long] < _DOUBLE_STEPS * usual]
    if len(doubles) < _FEWEST_ODD:
        return True
    spacing = np.diff(doubles)
    evenly = (
        np.mean(np.abs(spacing - np.median(spacing)) <= 1) > _EVEN_SHARE and np.median(spacing) > 1
    )
    return not (evenly or len(doubles) > _MOST_LOST_SHARE * len(steps))


def _burst_step(steps: Floats) -> float:
    """A first estimate of the step, from the time between the ends of bursts."""
    longest = np.sort(steps[steps > 0])[-_MOST_PAUSES - 1 :]
    rough = float(np.mean(steps, where=steps <= _PAUSE_FACTOR * longest[0]))
    elapsed = np.concatenate([[0], np.cumsum(steps)])
    if (
        len(steps) > _FEWEST_BASELINES * _BASELINE_ROWS
    ):  # the mean is too high if there are many pauses
        baselines = elapsed[_BASELINE_ROWS:] - elapsed[:-_BASELINE_ROWS]
        rough = min(rough, _median(baselines) / _BASELINE_ROWS or rough)
    ends = np.flatnonzero(steps > _BURST_END_STEPS * rough)
    if len(ends) < _FEWEST_BURSTS:
        return rough
    earlier, later = ends[:-_BURSTS_PER_SLOPE], ends[_BURSTS_PER_SLOPE:]
    slopes = (elapsed[later] - elapsed[earlier]) / (later - earlier)
    middle = _median(slopes)
    return float(np.mean(slopes, where=np.abs(slopes - middle) <= _SLOPE_TOLERANCE * abs(middle)))


def _usual_long_step(steps: Floats, step: float) -> float:
    """The mean length of those long steps that short ones make up for."""
    made_up = np.sum(step - steps[steps < step])
    return float(step + made_up / max(int(np.sum(steps > _ROUNDING_STEPS * step)), 1))


def _gaps(steps: Floats, step: float, late: float, steady: bool) -> tuple[Ints, Floats]:
    """The steps that are gaps, and the time lost in each."""
    suspects = np.flatnonzero(steps > max(_SUSPECT_STEPS * step, _SUSPECT_DELAYS * late))
    if not len(suspects) or (steady and steps.min() > _SHORT_STEPS * step):
        return suspects, steps[suspects] - step
    delay = np.concatenate([[0], np.cumsum(steps - step)])
    window = min(max(_SHORTEST_WINDOW_ROWS, int(_WINDOW_BURSTS * late / step)), len(delay))
    blocks = np.arange(0, len(delay), window)
    floor = np.minimum.reduceat(delay, blocks)
    least, beyond_doubt = _LEAST_SHIFT_STEPS * step, 0.0
    if not steady:
        beyond_doubt = _CERTAIN_DELAYS * max(
            late, _median(np.maximum.reduceat(delay, blocks) - floor)
        )
    if not steady and len(floor) >= _FEWEST_WINDOWS:
        least = max(
            _LEAST_BURSTY_SHIFT_STEPS * step, _FLOOR_NOISE_FACTOR * _median(np.abs(np.diff(floor)))
        )
        # Spares the loop below the millions of long steps in a day of coarse stamps.
        padded = np.concatenate([floor[:1], floor, delay[-1:]])
        suspects = suspects[(padded[2:] - padded[:-2])[suspects // window] > least / 2]
    gaps, lost, start = [], [], 0
    for at in suspects.tolist():
        reach = int(min(_REACH_WINDOWS * max(window, float(steps[at]) / step), len(delay)))
        before = delay[max(start, at + 1 - _REACH_WINDOWS * window) : at + 1]
        shift = delay[at + 1 : at + 1 + reach].min() - before.min()
        # The end of the file, or a longer gap just ahead, leaves no time to catch up.
        ahead = steps[at + 1 : at + 1 + 2 * window]
        had_time = len(ahead) == 2 * window and ahead.max() < max(2 * steps[at], beyond_doubt)
        if shift > max(least, _LEAST_LOST_SHARE * steps[at], 0 if had_time else beyond_doubt):
            gaps.append(at)
            lost.append(shift)
            start = at + 1
    return np.array(gaps, dtype=np.int64), np.array(lost)


def _fit(steps: Floats, cuts: Ints) -> tuple[float, float, float] | None:
    """One slope through all unbroken runs: the step, the residuals' range and the time spanned."""
    within = steps.copy()
    within[cuts] = 0  # a pause of years would swamp the precision of the sums
    ticks: Mask = steps > 0
    coarse = np.mean(steps == 0) > _COARSE_SHARE
    stride = len(steps) // _MOST_FITTED_ROWS + 1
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
    spread = float(np.ptp(np.quantile(y - step * x, _SPREAD_QUANTILES))) + coarse * step
    # For one run, the root is its length: the variance of an even spread is a twelfth of that².
    span = step * np.sqrt(12 * np.sum(np.bincount(run, x * x) / sizes))
    return step, spread, float(span)
