"""Two factors of moderate size: the integral, mean and variance from one trapezoidal rule.

A factor is A_k**-p_k, with A_k = r_k**2 + (x - c_k)**2. With P = p_1 + p_2, their product is the
average of (b A_1 + (1 - b) A_2)**-P over b from the beta distribution with parameters p_1 and p_2.
The bracket is a quadratic in x, with its least value

    S(b) = b r_1**2 + (1 - b) r_2**2 + b (1 - b) (c_2 - c_1)**2     at     b c_1 + (1 - b) c_2.

So the product is a mixture of t densities, and all three integrals are sums of positive terms.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from tconv.numerics.arrays import Array
from tconv.numerics.trapezoid import DEPTH

MAX_DF = 500  # The rounding error of the weights grows in proportion.
MAX_SPAN = 1e12  # Of the larger radius and the gap to the smaller radius; it bounds the nodes.
MEMBERS = 150  # This many share their nodes, and their table stays in cache.


class PairMoments(NamedTuple):
    """The log integral of the product of the densities, and its normalised moments."""

    log_integral: Array
    mean: Array
    std: Array


def summarize_pairs(df: Array, scale: Array, centre: Array) -> PairMoments | None:
    """Summarise a batch with two factors on its last axis; return None unless all are moderate."""
    shape = df.shape[:-1]
    df, scale, centre = (a.reshape(-1, 2).T for a in (df, scale, centre))
    if not ((df <= MAX_DF).all() and (df.max(axis=0) >= 1).all()):
        return None
    unit = np.maximum(*scale)
    radius, gap = scale / unit * np.sqrt(df), (centre[1] / 2 - centre[0] / 2) / unit * 2
    if not (np.maximum(np.maximum(*radius), np.abs(gap)) <= MAX_SPAN * np.minimum(*radius)).all():
        return None
    power, squares = (df + 1) / 2, np.vstack([radius, gap]) ** 2

    parts = np.empty((5, unit.size))
    for start in range(0, unit.size, MEMBERS):
        block = slice(start, start + MEMBERS)
        parts[:, block] = _integrate(power[:, block], squares[:, block])
    log_sum, share, rest, share_variance, mean_square = parts

    # The constants of the two densities, the beta density and the integral over x, gathered.
    total = df[0] + df[1]
    log_gammas = special.gammaln((total + 1) / 2) - special.gammaln(df / 2).sum(axis=0)
    log_constant = log_gammas + (df * np.log(radius)).sum(axis=0) - np.log(np.pi) / 2
    mean = np.where(share > rest, centre[0] + rest * gap * unit, centre[1] - share * gap * unit)
    variance = mean_square / ((df.max(axis=0) - 1) + df.min(axis=0)) + share_variance * gap**2
    values = log_constant + log_sum - np.log(unit), mean, np.sqrt(variance) * unit
    return PairMoments._make(value.reshape(shape) for value in values)


def _integrate(power: Array, squares: Array) -> list[Array]:
    """Return the log sum of the weights; the means of b and 1 - b; var(b); and the mean of S."""
    total, whole = power[0] + power[1], squares.sum(axis=0)
    # In v = logit(b), the weight falls as exp(-power |v|) once a radius dominates S. Past those two
    # bends the nodes spread out exponentially, as in the rule of Kabaila and Ranathunga.
    bends = np.log((whole / squares[1::-1] * total / power).max(axis=1)) + 2
    low, high = bends + np.log1p(DEPTH / power.min(axis=1))
    step = (13 + 2.2 * (power[0] * power[1] / total).max()) ** -0.5  # Fitted to errors near 1e-14.
    t = np.arange(-np.ceil(low / step), np.ceil(high / step) + 1) * step
    left, right = np.exp(-bends[0] - t), np.exp(t - bends[1])
    v = t - left + right
    log_shares = special.log_expit([v, -v])
    b, rest = np.exp(log_shares)
    basis = np.array([b, rest, b * rest])

    weight = np.log(squares.T @ basis)
    weight *= (0.5 - total)[:, None]
    weight += power.T @ log_shares
    top = weight.max(axis=1)
    weight -= top[:, None]
    np.exp(weight, out=weight)
    weight *= 1 + left + right
    sums = basis @ weight.T
    mass = sums[0] + sums[1]
    means = sums / mass

    # Take the deviations of whichever of b and 1 - b is the smaller, as it has kept its digits.
    deviation = basis[means[:2].argmin(axis=0)] - means[:2].min(axis=0)[:, None]
    variance = np.einsum("ij,ij,ij->i", weight, deviation, deviation) / mass
    return [top + np.log(step * mass), means[0], means[1], variance, (squares * means).sum(axis=0)]
