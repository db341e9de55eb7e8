"""The evidence that two samples give for a null difference, under a t prior on the difference.

Everything here is in standard errors, and measured from the null. The likelihood of a difference
is then the density of the standardized sum of two t variables, centred on the statistic.
"""

import numpy as np
from scipy import special

from tconv.distributions.tsum.distribution import tsum
from tconv.numerics.arrays import Array, Indices
from tconv.numerics.trapezoid import DEPTH, log_integral

STEP = 0.1  # In the logarithm of a distance. The rule shortens it around a narrow peak.
LEAST_LOG = -1e300  # Stands in for the logarithm of a normal density that has overflowed.


def log_marginal(error: tsum, d: Array, scale: Array, df: Array, alternative: str) -> Array:
    """Return the log density of the statistic `d` if the difference is scale * t(df).

    For a one-sided alternative the prior is cut at zero, and doubled on the side that remains.
    """
    if alternative == "two-sided":
        return (error + tsum(df[..., None], scale[..., None])).logpdf(d)
    d, scale, df = np.broadcast_arrays(-d if alternative == "less" else d, scale, df)
    dfs, scales = (np.broadcast_to(a, (*d.shape, 2)) for a in (error.df, error.scale))
    result = np.full(d.shape, np.nan)
    for i in map(tuple, np.argwhere(~np.isnan(d))):
        result[i] = _above_zero(tsum(dfs[i], scales[i]), tsum(df[i], scale[i]), d[i], scale[i])
    return result + np.log(2)


def _above_zero(error: tsum, prior: tsum, d: float, scale: float) -> float:
    """Integrate the likelihood times the prior over the positive differences, in logarithms.

    The two peak at d and at 0. Each piece of the range crowds its nodes towards those points.
    """

    def log_product(delta: Array, from_d: Array) -> Array:
        return np.maximum(prior.logpdf(delta) + error.logpdf(from_d), LEAST_LOG)

    def beyond_both(_: Indices, t: Array) -> Array:
        distance = np.exp(t.clip(-700, 700))
        return log_product(max(d, 0) + distance, max(-d, 0) + distance) + t

    def between(_: Indices, t: Array) -> Array:
        log_slope = np.log(d) + special.log_expit(t) + special.log_expit(-t)
        return log_product(d * special.expit(t), d * special.expit(-t)) + log_slope

    finest, widest = np.log([[min(scale, 1)], [max(scale, 1, abs(d))]])
    parts = [log_integral(beyond_both, finest - DEPTH, widest + DEPTH / 2, STEP)]
    if d > 0:
        reach = widest - finest + DEPTH
        parts.append(log_integral(between, -reach, reach, STEP))
    return float(np.logaddexp.reduce(parts)[0])
