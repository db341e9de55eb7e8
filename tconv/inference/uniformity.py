"""Tests of whether directions in space are uniform."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tconv.distributions.sphere import Statistic, as_parities, pair_sum, uniformity_limit
from tconv.inputs import (
    Seed,
    as_arguments,
    as_floats,
    as_generator,
    as_whole,
    joint_mask,
    mask_of,
    require,
    require_choice,
)
from tconv.numerics.arrays import BLOCK, Array
from tconv.numerics.special import power_of_two

Method = Literal["auto", "exact", "asymptotic", "monte_carlo"]
Progress: TypeAlias = bool | Callable[[int, int], object]

LEAST_ASYMPTOTIC = 50  # From this many points on, "auto" trusts the limiting law.


@dataclass(frozen=True)
class UniformityResult:
    """The result of a test of uniformity.

    Attributes
    ----------
    statistic : float
        Large values speak against uniformity.
    pvalue : float
        The chance of a statistic at least this large, if the points were uniform.
    method : str
        The method that ran: "exact", "asymptotic" or "monte_carlo".
    standard_error : float
        The Monte Carlo standard error of the p-value; 0 for the other methods.
    log_pvalue : float
        The logarithm of the p-value, also where that underflows.
    """

    statistic: float
    pvalue: float
    method: str
    standard_error: float
    log_pvalue: float = field(repr=False)


def uniformity_test(
    points: ArrayLike,
    *,
    statistic: Statistic = "combined",
    method: Method = "auto",
    n_resamples: int = 9999,
    rng: Seed = None,
    progress: Progress = False,
) -> UniformityResult:
    r"""Test whether independent directions are uniform on the sphere.

    With :math:`\theta_{ij}` the angle between points i and j, and sums over all i and j,

    .. math:: Y_\text{ajne} = \frac1n \sum \left(1 - \frac{2}{\pi} \theta_{ij}\right), \qquad
              Y_\text{gine} = \frac1n \sum \left(\frac12 - \frac{2}{\pi} \sin\theta_{ij}\right).

    Parameters
    ----------
    points : array_like
        One row of x, y and z for each of n >= 2 points. Rows are scaled to unit length, and a row
        with a masked entry is left out. `unit_vectors` converts latitude and longitude.
    statistic : {"combined", "ajne", "gine"}, optional
        Ajne's sees an excess in one hemisphere. Giné's sees a girdle, or two opposite clusters.
        Their sum, the default, sees every departure, given enough points. **Only Giné's suits
        axes,** which are lines whose two ends cannot be told apart.
    method : {"auto", "exact", "asymptotic", "monte_carlo"}, optional
        "exact" needs n = 2. "asymptotic" uses `uniformity_limit`. "auto" is exact for 2 points,
        simulates for 3 to 49, and is asymptotic from 50 on.
    n_resamples : int, optional
        The number of uniform samples to simulate. The data count as one more, so the p-value is
        never below 1 / (n_resamples + 1).
    rng : int or numpy.random.Generator, optional
        The seed of the simulation. Without one, its p-value differs from call to call.
    progress : bool or callable, optional
        True shows the simulation's progress on standard error. A function is called from time to
        time with the number of samples done and `n_resamples`.

    Returns
    -------
    UniformityResult
        With ``statistic``, ``pvalue``, ``method``, ``standard_error`` and ``log_pvalue``.

    Notes
    -----
    The time grows as n², and the memory as n. The scale of the statistics is that of Keilson,
    Petrondas, Sumita and Wellner (1983); Ajne's statistic is elsewhere often a quarter of theirs.
    The limiting law has a longer tail than the true one, so a tiny asymptotic p-value is too large.

    Examples
    --------
    >>> from tconv import datasets, uniformity_test, unit_vectors
    >>> stars = datasets.bright_stars()
    >>> points = unit_vectors(stars["declination"], stars["right_ascension"])
    >>> result = uniformity_test(points, statistic="gine", method="asymptotic")
    >>> print(f"{result.statistic:.4f} {result.pvalue:.4f}")
    1.1796 0.0074
    """
    parities = as_parities(statistic)
    require_choice("method", method, get_args(Method))
    n_resamples = as_whole("n_resamples", n_resamples, 1, 10**9)
    if not (isinstance(progress, bool | np.bool_) or callable(progress)):
        raise ValueError(f"progress must be True, False or a function; got {progress!r}")
    generator, units = as_generator(rng), _as_directions(points)
    n = len(units)
    if method == "auto":
        method = "exact" if n == 2 else "monte_carlo" if n < LEAST_ASYMPTOTIC else "asymptotic"
    if method == "exact" and n > 2:
        raise ValueError(f"method 'exact' needs 2 points; for {n}, use 'monte_carlo' or 'auto'")

    value = float(pair_sum(np.ascontiguousarray(units.T)[..., None], parities)[0])
    if method == "asymptotic":
        log_p = float(uniformity_limit(statistic).logsf(value))
        with np.errstate(under="ignore"):
            return UniformityResult(value, float(np.exp(log_p)), method, 0.0, log_p)
    if method == "exact":
        # The share of the sphere that is as near to the first point, or to either end of its axis.
        near, far = (np.hypot.reduce(units[0] + sign * units[1]) for sign in (-1, 1))
        root = float(min(min(near, far) / 2**0.5 if statistic == "gine" else near / 2, 1))
        return UniformityResult(value, root * root, method, 0.0, float(special.xlogy(2, root)))
    p = (1 + _exceedances(value, n, parities, n_resamples, generator, progress)) / (1 + n_resamples)
    return UniformityResult(value, p, method, (p * (1 - p) / n_resamples) ** 0.5, float(np.log(p)))


def unit_vectors(latitude: ArrayLike, longitude: ArrayLike) -> Array:
    """Convert latitudes and longitudes, in degrees, to unit vectors along a new last axis.

    The z axis points to latitude 90, and the x axis to latitude and longitude 0. The arguments
    broadcast. NaN gives NaN, and a masked entry gives a masked vector.

    Examples
    --------
    >>> from tconv import unit_vectors
    >>> unit_vectors([0, 30], 90).round(3)
    array([[0.   , 1.   , 0.   ],
           [0.   , 0.866, 0.5  ]])
    """
    up, around = as_arguments(latitude=latitude, longitude=longitude)[0].values()
    require("latitude", up, ~(np.abs(up) > 90), "in degrees, from -90 to 90")
    require("longitude", around, ~np.isinf(around), "finite")
    up, around = np.broadcast_arrays(up + 0 * around, np.fmod(around, 360))
    level = special.cosdg(up)
    parts = level * special.cosdg(around), level * special.sindg(around), special.sindg(up)
    result = np.stack(parts, axis=-1) + 0.0  # No negative zeros.
    if (mask := joint_mask(latitude, longitude)) is not None:
        return np.ma.array(result, mask=np.full(result.shape, mask[..., None]))
    return result


def _as_directions(points: ArrayLike) -> Array:
    vectors = as_floats("points", points)
    if vectors.ndim != 2 or vectors.shape[1] != 3:
        raise ValueError(
            f"points must have shape (n, 3), with one row of x, y and z for each; got "
            f"{vectors.shape} (tconv.unit_vectors converts latitude and longitude)"
        )
    mask = mask_of(points)
    used = np.ones(len(vectors), bool) if mask is None else ~mask.any(axis=1)
    largest = np.abs(vectors).max(axis=1)
    for fault, bad in (("is not finite", ~np.isfinite(largest)), ("is zero", largest == 0)):
        if (rows := np.flatnonzero(bad & used)).size:
            got = vectors[rows[0]].tolist()
            raise ValueError(f"points must be directions, but row {rows[0]} {fault}: {got}")
    if (count := used.sum()) < 2:
        raise ValueError(f"points must hold at least 2 directions; got {count}")
    with np.errstate(under="ignore"):
        vectors = vectors[used] / power_of_two(largest[used, None])
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def _exceedances(
    value: float,
    n: int,
    parities: tuple[int, ...],
    total: int,
    rng: np.random.Generator,
    progress: Progress,
) -> int:
    """Count the uniform samples whose statistic reaches `value`."""
    count, block = 0, max(BLOCK // n, 1)
    report = progress if callable(progress) else _show
    for start in range(0, total, block):
        end = min(start + block, total)
        draws = rng.standard_normal((3, n, end - start))
        count += int((pair_sum(draws / np.linalg.norm(draws, axis=0), parities) >= value).sum())
        if progress and 100 * end // total > 100 * start // total:
            report(end, total)
    return count


def _show(done: int, total: int) -> None:
    end = "\n" if done == total else ""
    print(f"\rsimulated {done} of {total}", end=end, file=sys.stderr, flush=True)
