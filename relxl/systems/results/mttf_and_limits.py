"""Results that need R at all times: the mean time to failure, and when Q passes a limit."""

import numpy as np
from numpy.polynomial import chebyshev

from relxl.arguments import Booleans, Floats
from relxl.systems.model.laws import Law, cumulative_hazard
from relxl.systems.results.chances_over_time import Model

_LAST_HOUR = 9e7  # beyond the year 9999
_PIECES = 8
_HOURS_OF_ERROR = 0.01


def mean_lives(model: Model, wanted: Booleans) -> Floats:
    """∫R dt in hours for the `wanted` outputs, NaN for the others; inf for one that may never fail.

    In log t, the trapezoidal rule converges exponentially. Its step is halved until nothing changes.
    """
    lives = np.full(len(wanted), np.nan)
    if not wanted.any():
        return lives
    start, end = _log_span(model.events)
    ends = model.at(np.exp([start, 650.0])).r
    lives[wanted & (ends[:, 1] > 0)] = np.inf
    wanted = wanted & (ends[:, 1] == 0)
    step = 0.5
    count = int(np.ceil((end - start) / step))
    total = _sum(model, start + step * np.arange(count))
    # Spares in standby, and many units in parallel, outlive the longest-lived unit.
    while step * count + start < 640:
        more = _sum(model, start + step * np.arange(count, count := count + 4))
        total += more
        if (more <= 1e-13 * total)[wanted].all():
            break

    def integral() -> Floats:
        return np.asarray(step * (total + ends[:, 0] * np.exp(start) / np.expm1(step)))  # R is level before the start

    for _ in range(8):
        coarser = integral()
        total += _sum(model, start + step * (np.arange(count) + 0.5))
        step, count = step / 2, count * 2
        # Halving the step squares the error, so the new one is far below this difference.
        if (np.abs(integral() - coarser) <= 2e-7 * coarser)[wanted].all():
            break
    return np.where(wanted, integral(), lives)


def _sum(model: Model, log_hours: Floats) -> Floats:
    hours = np.exp(log_hours)
    return np.asarray(sum(found.r @ hours[run] for run, found in model.in_runs(hours)))


def _log_span(events: Law) -> tuple[float, float]:
    """The logarithms of a time before which little can have failed, and of one by which each unit has."""
    ageing = events.rate[:, 0] > 0
    if not ageing.any():
        return 0.0, 1.0
    rate, shape, age = (field[ageing, 0] for field in events[:3])
    with np.errstate(divide="ignore"):
        # An old unit fails sooner than its scale says, at about the hazard that it has reached.
        log_rate = np.log(rate) + np.maximum(shape - 1, 0) * np.maximum(np.log(rate * age), 0) + np.log(shape).clip(0)
        log_rate = np.maximum(log_rate, np.log(events.random[ageing, 0]))
    crowd = np.log(len(rate)) / np.minimum(shape, 1)
    start, end = np.min(-log_rate - crowd - 13 / np.minimum(shape, 1) ** 0.5), np.max(2.5 / shape - np.log(rate))
    return float(max(start, -600)), float(min(end, 630))


def hours_to_limits(model: Model, limits: Floats) -> Floats:
    """When the Q of each output first passes its limit: 0 if within an hour, inf if never, NaN if either is unknown.

    All outputs share the times at which they are evaluated. These close in on each crossing until a polynomial
    through the nearest of them gives the rest of the digits.
    """
    hours = np.full(len(limits), np.nan)
    if np.isnan(limits).all():
        return hours
    step = np.log(_LAST_HOUR) / 64
    q = model.at(np.exp(step * np.arange(65))).q
    over = q > limits[:, None]
    hours[q[:, 0] <= limits] = np.inf
    hours[over[:, 0]] = 0
    rows = np.flatnonzero(over.any(axis=1) & ~over[:, 0])
    if not len(rows):
        return hours
    target = np.log(-np.log1p(-limits[rows]))
    cell = over[rows].argmax(axis=1) - 1
    for _ in range(3):
        step /= _PIECES
        points = cell[:, None] * _PIECES + np.arange(_PIECES + 1)
        excess = _log_hazards(model, rows, points, step) - target[:, None]
        piece = (excess[:, 1:-1] <= 0).cumprod(axis=1).sum(axis=1)
        curves = chebyshev.chebfit(np.linspace(-1, 1, _PIECES + 1), excess.T, _PIECES)
        cell = points[:, 0] + piece
        hours[rows] = np.exp(step * (cell + _root_within(curves, piece)))
        rise = np.diff(excess)[np.arange(len(rows)), piece]
        rough = np.abs(curves[-2:]).sum(axis=0) * step * hours[rows] > _HOURS_OF_ERROR * rise
        rows, cell, target = rows[rough], cell[rough], target[rough]
        if not len(rows):
            break
    return hours


def _root_within(curves: np.ndarray, piece: np.ndarray) -> Floats:
    """How far into its piece each polynomial passes 0, by bisection."""
    within, width = np.zeros(len(piece)), 1.0
    for _ in range(40):
        width /= 2
        within += width * (chebyshev.chebval(2 * (piece + within + width) / _PIECES - 1, curves, tensor=False) <= 0)
    return within


def _log_hazards(model: Model, rows: np.ndarray, points: np.ndarray, step: float) -> Floats:
    """log H of each of the rows at its own points, which are multiples of `step` in log t."""
    distinct, column = np.unique(points, return_inverse=True)
    values = np.empty(points.shape)
    for run, found in model.in_runs(np.exp(step * distinct)):
        row, point = np.nonzero((column >= run.start) & (column < run.stop))
        values[row, point] = cumulative_hazard(found)[rows[row], column[row, point] - run.start]
    return np.asarray(np.log(values.clip(1e-300, 1e300)))
