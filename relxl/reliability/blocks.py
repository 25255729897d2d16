"""Blocks of independent units. R is the probability of working, Q of having failed.

Each result is computed directly, never as one minus its complement, so it keeps its digits however small it is.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Floats, InputError, checked, common_shape, count, probability
from relxl.special import betainc


def r_series(*r: ArrayLike) -> Floats:
    """The probability that all units work.

    One argument lists the units along its last axis. Several arguments are one unit each, and broadcast.

    >>> round(float(r_series([0.9, 0.8, 0.95])), 6)
    0.684
    """
    return _all(_units("r", r))


def r_parallel(*r: ArrayLike) -> Floats:
    """The probability that at least one unit works. The units are given as for `r_series`.

    >>> r_parallel(0.9, [0.5, 0.8]).round(6).tolist()
    [0.95, 0.98]
    """
    return _any(_units("r", r))


def q_series(*q: ArrayLike) -> Floats:
    """The probability that at least one unit has failed. The units are given as for `r_series`.

    >>> f"{q_series(1e-18, 2e-18):.3g}"
    '3e-18'
    """
    return _any(_units("q", q))


def q_parallel(*q: ArrayLike) -> Floats:
    """The probability that all units have failed. The units are given as for `r_series`.

    >>> f"{q_parallel(1e-9, 1e-9):.3g}"
    '1e-18'
    """
    return _all(_units("q", q))


def r_kofn(k: ArrayLike, n: ArrayLike, r: ArrayLike) -> Floats:
    """The probability that at least `k` of `n` units work.

    The last axis of `r` always lists the units: one value if they are equal, or else n values. To evaluate several
    blocks of equal units at once, give `r` as a column.

    >>> round(float(r_kofn(2, 3, [0.9, 0.8, 0.7])), 6)
    0.902
    >>> r_kofn(2, 3, [[0.9], [0.8], [0.7]]).round(6).tolist()
    [0.972, 0.896, 0.784]
    """
    k, n = k_of_n(k, n)
    return _at_least(k, n, "r", r)


def q_kofn(k: ArrayLike, n: ArrayLike, q: ArrayLike) -> Floats:
    """The probability that fewer than `k` of `n` units work. `q` is given like the `r` of `r_kofn`.

    >>> f"{q_kofn(2, 3, 1e-10):.3g}"
    '3e-20'
    """
    k, n = k_of_n(k, n)
    return _at_least(n - k + 1, n, "q", q)


def r_vote(n: ArrayLike, r: ArrayLike, voter: ArrayLike = 1.0) -> Floats:
    """The probability that the voter and a majority of an odd `n` units work. `r` is given as for `r_kofn`.

    >>> round(float(r_vote(3, 0.9)), 6)
    0.972
    """
    n = checked("n", n, lambda x: (x > 0) & (x % 2 == 1), "an odd number such as 3, so that a vote cannot tie")
    voter = probability("voter", voter)
    majority = r_kofn((n + 1) / 2, n, r)
    common_shape(r=majority, voter=voter)
    return majority * voter


def r_redundant(r: ArrayLike, copies: ArrayLike, level: ArrayLike, switch: ArrayLike = 1.0) -> Floats:
    """The reliability of a series chain, listed along the last axis of `r`, of which there are `copies` in all.

    At the `level` "system" the whole chain is copied, behind one switch. At "component" each unit is copied, behind
    a switch of its own. `switch` is the reliability of one switch.

    >>> r_redundant([0.9, 0.9], 2, ["system", "component"]).round(6).tolist()
    [0.9639, 0.9801]
    """
    chain, copies, switch = _units("r", (r,)), count("copies", copies, 1), probability("switch", switch)
    levels = np.strings.lower(np.strings.strip(np.asarray(level, dtype=str)))
    if unknown := set(levels.ravel().tolist()) - {"system", "component"}:
        raise InputError(f'level is "{min(unknown)}". Enter "system" or "component".')
    common_shape(r=chain[..., 0], copies=copies, level=levels, switch=switch)
    whole = _any_of(copies, _all(chain)) * switch
    each = _all(_any_of(copies[..., None], chain) * switch[..., None])
    return np.where(levels == "system", whole, each)[()]


class ThreeStates(NamedTuple):
    """The probabilities that a block works, has failed open and has failed short."""

    r: Floats
    q_open: Floats
    q_short: Floats


def r_three_state(q_open: ArrayLike, q_short: ArrayLike, series: ArrayLike, parallel: ArrayLike) -> ThreeStates:
    """The states of `parallel` strings, each of `series` equal parts that fail either open or short.

    >>> [round(float(p), 6) for p in r_three_state(0.2, 0.1, series=2, parallel=2)]
    [0.8505, 0.1296, 0.0199]
    """
    q_open, q_short = probability("q_open", q_open), probability("q_short", q_short)
    series, parallel = count("series", series, 1), count("parallel", parallel, 1)
    shape = common_shape(q_open=q_open, q_short=q_short, series=series, parallel=parallel)
    checked("q_open + q_short", q_open + q_short, lambda x: x <= 1, "two probabilities that add up to 1 at most")
    q_open, q_short = np.broadcast_to(q_open, shape), np.broadcast_to(q_short, shape)

    # A string works if no part is open and, given that, one works. The block does the same with shorted strings.
    part_works = np.maximum(1 - np.maximum(q_open, q_short) - np.minimum(q_open, q_short), 0)
    string_works = (1 - q_open) ** series * _any_of(series, _given(part_works, 1 - q_open))
    not_shorted = _any_of(series, 1 - q_short)
    return ThreeStates(
        r=not_shorted**parallel * _any_of(parallel, _given(string_works, not_shorted)),
        q_open=_any_of(series, q_open) ** parallel,
        q_short=_any_of(parallel, q_short**series),
    )


def k_of_n(k: ArrayLike, n: ArrayLike) -> tuple[Floats, Floats]:
    """The checked counts of a group in which `k` of `n` units must work."""
    k, n = count("k", k, 1), count("n", n, 1)
    common_shape(k=k, n=n)
    k, n = np.broadcast_arrays(k, n)
    if (too_many := k > n).any():
        raise InputError(f"k is {k[too_many][0]:.0f}, but n is {n[too_many][0]:.0f}. Enter a k from 1 to n.")
    return k, n


def _units(name: str, arguments: tuple[ArrayLike, ...]) -> Floats:
    """The probabilities of a block's units, along the last axis."""
    given = [probability(name, argument) for argument in arguments]
    if len(given) > 1:
        common_shape(**{f"unit {number}": unit for number, unit in enumerate(given, 1)})
        return np.stack(np.broadcast_arrays(*given), axis=-1)
    if not given or given[0].shape[-1:] == (0,):
        raise InputError(f"{name} is empty. Enter a probability for at least one unit.")
    return np.atleast_1d(given[0])


def _all(p: Floats) -> Floats:
    return np.asarray(p.prod(axis=-1))[()]


@np.errstate(divide="ignore")
def _any(p: Floats) -> Floats:
    log_none: Floats = np.log1p(-p).sum(axis=-1)
    return np.abs(np.expm1(log_none))


@np.errstate(divide="ignore")
def _any_of(n: Floats, p: Floats) -> Floats:
    return np.abs(np.expm1(n * np.log1p(-p)))


def _given(p: Floats, condition: Floats) -> Floats:
    """The probability of an event given a condition that it implies; 0 if that cannot hold."""
    return np.minimum(p / np.where(condition > 0, condition, 1), 1)


def _at_least(k: Floats, n: Floats, name: str, probabilities: ArrayLike) -> Floats:
    """The probability that at least `k` of `n` independent events happen."""
    p = _units(name, (probabilities,))
    listed = p.shape[-1]
    if listed > 1 and (mismatch := n != listed).any():
        raise InputError(
            f"{name} has {listed} values, but n is {n[mismatch][0]:.0f}. Enter one value for equal units, "
            "or one for each of the n units."
        )
    common_shape(**{"k": k, name: p[..., 0]})
    if listed == 1:
        return np.asarray(betainc(k, n - k + 1, p[..., 0]), dtype=np.float64)[()]

    # tail[j] is the probability of at least j events among those taken in so far.
    tail = np.zeros((*p.shape[:-1], int(k.max(initial=1)) + 1))
    tail[..., 0] = 1
    for event in np.moveaxis(p, -1, 0)[..., None]:
        tail[..., 1:] += event * (tail[..., :-1] - tail[..., 1:])
    wanted = np.arange(tail.shape[-1]) == k[..., None]
    return np.asarray((tail * wanted).sum(axis=-1))[()]
