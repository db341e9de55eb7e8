"""One term: Student's t and the normal law, in logarithms that outlast underflow."""

import numpy as np
from scipy import special

from tconv.distributions.tsum.law import Law, SplitLaw
from tconv.numerics.arrays import Array, Floats
from tconv.numerics.special import LOG_2, LOG_2PI, SINH_LIMIT, log_sinh, stirling_remainder

# Inside a sum, a normal term is a t with this many df. The two differ only where the tail of
# another term is larger by far, since a finite df above MAX_DF counts as infinite.
NORMAL_DF = 1e200
MAX_DF = 1e100

CENTRE = 0.3  # While u or df * u is below this, P(|X| < |x|) is below about 0.6.
TINY = 1e-290  # Smaller probabilities have lost digits to underflow on the way.


def unit_of(df: Floats, scale: Floats) -> Floats:
    """Return the unit for scale * t(df): two scales, or less if small df sharpen the peak."""
    return 2 * scale * (df / (4 + df)) ** 0.5


class Student(SplitLaw):
    """The law of scale * t(df) for finite df. Parameters and u broadcast."""

    def __init__(self, df: Floats, scale: Floats) -> None:
        self.least_df = self.df = df
        self.unit = unit_of(df, scale)

    @property
    def centre_end(self) -> Floats:
        return CENTRE / np.minimum(self.df, 1)

    def _ratio(self, u: Array) -> Array:
        """Return t / sqrt(df), held finite."""
        return np.sinh(np.minimum(u, SINH_LIMIT)) * (2 / (4 + self.df) ** 0.5)

    def _log_base(self, u: Array) -> Array:
        """Return log(1 + t**2 / df)."""
        base = np.log1p(self._ratio(u) ** 2)
        return base if u.max() <= SINH_LIMIT else base + 2 * np.maximum(u - SINH_LIMIT, 0)

    def log_pdf(self, u: Array) -> Array:
        a = self.df / 2
        # Gamma(a + 1/2) / (Gamma(a) sqrt(a)), with the large parts cancelled on paper.
        log_gammas = stirling_remainder(a + 0.5) - stirling_remainder(a) + a * np.log1p(0.5 / a)
        constant = log_gammas - 0.5 - LOG_2PI / 2 + np.log(unit_of(self.df, 1))
        return constant - (a + 0.5) * self._log_base(u)

    def log_inside(self, u: Array) -> Array:
        law = Student(np.minimum(self.df, 1e30), 1.0)  # As good as normal, and t**2 / df survives.
        square, a = law._ratio(u) ** 2, law.df / 2
        inside = special.betainc(0.5, a, square / (1 + square))
        if (far := square > 1).any():
            a = np.broadcast_to(a, u.shape)[far]
            beyond = 2 * np.maximum(u[far] - SINH_LIMIT, 0) * a  # The power law takes over.
            at_limit = special.betaincc(a, 0.5, 1 / (1 + square[far]))
            inside[far] = at_limit - (1 - at_limit) * np.expm1(-beyond)
        return np.log(np.maximum(inside, TINY))

    def log_outside(self, u: Array) -> Array:
        # At exactly 1 df, scipy's stdtr has a formula of its own that loses digits near 0.
        df = self.df + 2e-16 * (self.df == 1)
        tail = special.stdtr(df, self._ratio(u) * -(df**0.5))
        if tail.min() > TINY and u.max() < SINH_LIMIT:
            return np.log(2 * tail)
        far = (tail <= TINY) | (u >= SINH_LIMIT)
        result = np.log(2 * np.maximum(tail, TINY))
        result[far] = Student(np.broadcast_to(df, u.shape)[far], 1.0)._log_far_tail(u[far])
        return result

    def _log_far_tail(self, u: Array) -> Array:
        """Return log_outside for t > 35, where its series in 1 / t**2 needs only eight terms.

        P(|T| > t) = 2 pdf(t) (df + t**2) / (df t) * 2F1(1, 1/2; df/2 + 1; -df / t**2).
        """
        argument, series = -(self._ratio(u) ** -2), 1.0
        for k in range(8, 0, -1):
            series = 1 + series * argument * (k - 0.5) / (self.df / 2 + k)
        log_factor = self._log_base(u) - log_sinh(u) - 2 * np.log(unit_of(self.df, 1))
        return LOG_2 + self.log_pdf(u) + log_factor + np.log(series)


class Normal(Law):
    """The law of scale * N(0, 1). Its logarithms overflow to -inf beyond 1e154 scales."""

    least_df = np.inf

    def __init__(self, scale: Floats) -> None:
        self.unit = 2 * scale

    @property
    def tabulated(self) -> Law:
        """The law itself, since its formulas are as fast as a table."""
        return self

    def log_pdf(self, u: Array) -> Array:
        with np.errstate(over="ignore"):
            return LOG_2 - LOG_2PI / 2 - 2 * np.sinh(u) ** 2

    def log_tail(self, u: Array) -> Array:
        with np.errstate(over="ignore"):
            z = 2 * np.sinh(u)
        inside = special.erf(np.minimum(z, 1) / 2**0.5)
        return np.where(z < 1, np.log1p(-inside), LOG_2 + special.log_ndtr(-z))

    def quantile(self, depth: Array) -> Array:
        central = 2**0.5 * special.erfinv(-np.expm1(-np.minimum(depth, 1)))
        return np.arcsinh(np.where(depth < 1, central, -special.ndtri_exp(-depth - LOG_2)) / 2)
