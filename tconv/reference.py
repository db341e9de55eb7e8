"""The defining integrals, by scipy's adaptive quadrature: slow, plain, and independent of tconv.

These are the yardstick of the book's chapters. For two terms they integrate the convolution in
pieces that isolate its peaks, and so keep a relative error of about 1e-10 in the tails. For any
other number they invert the characteristic function, with an absolute error of about 1e-11. Either
way they warn where fewer than six digits are sure, as for x beyond 1e140 or df below 0.05.
"""

from __future__ import annotations

import itertools
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, special

__all__ = ["tsum_cdf", "tsum_pdf", "tsum_sf"]

Function = Callable[[float], float]
Terms = list[tuple[float, float]]

_TOLERANCE = 1e-11
_MAX_X = 1e140  # In units of the largest scale.
_MAX_BESSEL_DF = 200  # Beyond this, scipy's Bessel function overflows where it is needed.


def tsum_pdf(x: ArrayLike, df: ArrayLike, scale: ArrayLike = 1.0) -> Any:
    """Return the density of ``sum(scale[i] * t(df[i]))`` at `x`, by numerical integration.

    Parameters
    ----------
    x : array_like
        The points; each costs an integral.
    df, scale : array_like
        The terms of one sum. With other than two terms, each df is at most 200 or is ``inf``.

    Returns
    -------
    float or ndarray
        The density, in the shape of `x`.

    Examples
    --------
    >>> from tconv import reference
    >>> print(f"{reference.tsum_pdf(1e4, [4.5, 11], [0.6, 0.8]):.8e}")
    2.37129671e-22
    """
    return _integrate(_floats(x), df, scale, is_density=True)


def tsum_sf(x: ArrayLike, df: ArrayLike, scale: ArrayLike = 1.0) -> Any:
    """Return the probability that the sum exceeds `x`. The arguments are those of `tsum_pdf`.

    Examples
    --------
    >>> from tconv import reference
    >>> print(f"{reference.tsum_sf(3, [1, 1, 1]):.8f}")
    0.25000000
    """
    return _integrate(_floats(x), df, scale, is_density=False)


def tsum_cdf(x: ArrayLike, df: ArrayLike, scale: ArrayLike = 1.0) -> Any:
    """Return the probability that the sum is at most `x`. The arguments are those of `tsum_pdf`.

    Examples
    --------
    >>> from tconv import reference
    >>> print(f"{reference.tsum_cdf(-1e4, [1, 1], 0.5**0.5):.5e}")
    4.50158e-05
    """
    return _integrate(-_floats(x), df, scale, is_density=False)


def _floats(value: ArrayLike) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(value, dtype=float), np.nan)


def _terms(df: ArrayLike, scale: ArrayLike) -> tuple[Terms, float]:
    """Return the terms whose scale is not zero, divided by the largest scale, and that scale."""
    df, scale = np.broadcast_arrays(np.atleast_1d(_floats(df)), np.abs(_floats(scale)))
    if df.ndim != 1 or not (df > 0).all():
        raise ValueError(f"df must be a list of positive numbers; got {df.tolist()}")
    if not (np.isfinite(scale).all() and scale.any()):
        raise ValueError(f"scale must be finite and not all zero; got {scale.tolist()}")
    size = float(scale.max())
    if ((scale > 0) & (scale < 1e-100 * size)).any():
        raise ValueError(f"scale must be zero or within 1e100 of the largest; got {scale.tolist()}")
    terms = [(float(f), float(s) / size) for f, s in zip(df, scale, strict=True) if s > 0]
    if len(terms) != 2 and any(_MAX_BESSEL_DF < f < math.inf for f, _ in terms):
        raise ValueError(
            f"df must be at most {_MAX_BESSEL_DF} or inf unless there are two terms; "
            f"got {df.tolist()}"
        )
    return terms, size


def _integrate(x: np.ndarray, df: ArrayLike, scale: ArrayLike, is_density: bool) -> Any:
    """Return the density or the upper tail at each x."""
    terms, size = _terms(df, scale)
    method = _convolve if len(terms) == 2 else _invert
    result = np.full(x.shape, np.nan)
    for index, point in np.ndenumerate(x):
        distance = abs(float(point)) / size
        value, error = 0.0, (0.0 if math.isinf(point) else math.inf)
        if distance <= _MAX_X:
            value, error = method(distance, terms, is_density)
        elif math.isnan(point):
            continue
        value = max(value, 0.0)
        if point < 0 and not is_density:
            value = 1 - value
        if not error <= 1e-6 * value:
            message = f"quadrature may have fewer than six correct digits at |x| = {abs(point):g}"
            warnings.warn(message, integrate.IntegrationWarning, stacklevel=3)
        result[index] = value / size if is_density else value
    return result[()]


def _density(df: float, scale: float) -> Function:
    if df == math.inf:
        return lambda y: math.exp(-(y / scale) * (y / scale) / 2) / (scale * math.sqrt(2 * math.pi))
    peak = special.poch(df / 2, 0.5) / (scale * math.sqrt(df * math.pi))
    return lambda y: peak * math.exp(-(df + 1) / 2 * math.log1p((y / scale) * (y / scale) / df))


def _upper_tail(df: float, scale: float) -> Function:
    return lambda y: special.stdtr(df, -y / scale)


def _quad(integrand: Function, edges: list[float], **options: Any) -> tuple[float, float]:
    """Integrate between each pair of neighbouring edges; return the value and its error."""
    parts = [
        integrate.quad(integrand, a, b, epsrel=_TOLERANCE, limit=200, full_output=1, **options)
        for a, b in itertools.pairwise(edges)
    ]
    return math.fsum(part[0] for part in parts), math.fsum(part[1] for part in parts)


def _convolve(x: float, terms: Terms, is_density: bool) -> tuple[float, float]:
    """Integrate f(y) g(x - y), on each side of x / 2 in the distance from the nearer peak."""
    f, g = _density(*terms[0]), (_density if is_density else _upper_tail)(*terms[1])
    width = min(scale * min(df, 1) ** 0.5 for df, scale in terms)
    # In v = asinh(distance / width) both peaks are about one unit wide and the tails exponential.
    middle = math.asinh(x / 2 / width)
    end = min(math.asinh((x + 20) / width) + 32 / min(terms[0][0], terms[1][0]), 700)
    edges = np.linspace(-end, middle, math.ceil((end + middle) / 2) + 1).tolist()

    def integrand(v: float) -> float:
        y = width * math.sinh(v)
        return (f(y) * g(x - y) + f(x - y) * g(y)) * width * math.cosh(v)

    value, error = _quad(integrand, edges, epsabs=0)
    # Soon after _MAX_X the squares overflow, and the integrand is taken for zero.
    lost = _upper_tail(terms[0][0], 1.0)(_MAX_X) / (max(x, 1) if is_density else 1)
    return value, error + lost


def _characteristic(df: float, t: float) -> float:
    if df == math.inf:
        return math.exp(-t * t / 2)
    z, a = math.sqrt(df) * t, df / 2
    bessel = special.kve(a, z)
    if bessel == math.inf:  # Only near t = 0, where the variance decides.
        return math.exp(-t * t / 2 * df / (df - 2)) if df > 2 else 1.0
    return 2 * math.exp(math.log(bessel) - z + a * math.log(z / 2) - math.lgamma(a))


def _invert(x: float, terms: Terms, is_density: bool) -> tuple[float, float]:
    """Invert the characteristic function: Fourier's integral, or that of Gil-Pelaez."""

    def phi(t: float) -> float:
        return math.prod(_characteristic(df, scale * t) for df, scale in terms)

    end = 40 / min(min(df, 1) ** 0.5 for df, _ in terms)
    # Below the first edge, t and x t are so small that phi may be taken for 1.
    edges = (end * 4.0 ** np.arange(-28 - math.ceil(math.log1p(x) / math.log(4)), 1)).tolist()
    if is_density:
        value, error = _quad(phi, edges, weight="cos", wvar=x, epsabs=1e-14)
        return (value + edges[0]) / math.pi, error + 1e-14
    value, error = _quad(lambda t: phi(t) / t, edges, weight="sin", wvar=x, epsabs=1e-14)
    return 0.5 - (value + special.sici(x * edges[0])[0]) / math.pi, error + 1e-14
