"""Chapter 8: one dilated t in place of the sum."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import interpolate

from tconv import datasets
from tconv.numerics.arrays import Floats
from tconv.papers.patil.arguments import ANY_DF, as_problem, as_terms_above


class DilatedT(NamedTuple):
    """The sum times ``h`` is close to a t variable with ``f`` degrees of freedom."""

    f: Floats
    h: Floats


@np.errstate(divide="ignore", over="ignore", under="ignore")
def dilated_t(df: ArrayLike, scale: ArrayLike) -> DilatedT:
    """Match one Student t to ``sum(scale[i] * t(df[i]))`` in its second and fourth cumulants.

    These are (8.1.3) and (8.1.4), for any number of terms along the last axis. Every df must exceed
    4, and may be infinite. The approximation is ``scipy.stats.t(f, scale=1 / h)``.

    Examples
    --------
    >>> from tconv.papers import patil
    >>> print("f = {:.4f}, h = {:.4f}".format(*patil.dilated_t([7, 10], [0.8, 0.6])))
    f = 10.0119, h = 0.9635
    """
    df, scale, size = as_terms_above(df, scale, 4, "for the fourth cumulant to exist")
    variances = scale**2 * (1 + 2 / (df - 2))
    total = variances.sum(axis=-1)
    f = 4 + total**2 / (variances**2 / (df - 4)).sum(axis=-1)
    return DilatedT(f=f, h=np.sqrt((1 + 2 / (f - 2)) / total) / size)


def df_correction(df1: ArrayLike, df2: ArrayLike, theta: ArrayLike) -> Floats:
    """Return the empirical Δf of Table 4, for two terms with df of 6 or more.

    For two-sided levels from 0.01 to 0.05, add it to the f of `dilated_t`, and leave h as it is.
    It is 0 if both df exceed 8. Between the entries we interpolate linearly in the angle and in the
    reciprocal of the larger df.

    Examples
    --------
    >>> from math import pi
    >>> from tconv.papers import patil
    >>> patil.df_correction([6, 24, 24], [6, 8, 9], pi / 4).round(2)
    array([0.4, 0.8, 0. ])
    """
    allowed = f"at least 6, where Table 4 begins ({ANY_DF})"
    _, df1, df2, sin, cos = as_problem(0, df1, df2, theta, lambda f: f >= 6, allowed)
    table = datasets.printed_table("patil_table4")
    reciprocals, degrees = 1 / table["f1"][::7], table["theta_deg"][:7]
    lookup = interpolate.RegularGridInterpolator(
        (reciprocals, degrees), table["delta_f"].reshape(-1, 7)
    )
    # The table has the smaller df second; exchanging the terms reflects the angle.
    angle = np.degrees(np.where(df1 >= df2, np.arctan2(sin, cos), np.arctan2(cos, sin)))
    correction = lookup(np.stack([1 / np.maximum(df1, df2), angle], axis=-1)).reshape(angle.shape)
    return correction * (np.minimum(df1, df2) <= 8)


@np.errstate(divide="ignore", over="ignore", under="ignore")
def welch_df(df: ArrayLike, scale: ArrayLike, *, satterthwaite: bool = False) -> Floats:
    """Return Welch's degrees of freedom for the sum, whose scale he takes to add in squares.

    By default this is his formula of 1947, as section 8.1 quotes it. With `satterthwaite` it is
    the Welch–Satterthwaite formula of today's software, which lacks the terms + 2 and − 2.

    Examples
    --------
    >>> from tconv.papers import patil
    >>> print(patil.welch_df([5, 5], 1), patil.welch_df([5, 5], 1, satterthwaite=True))
    12.0 10.0
    """
    df, scale, _ = as_terms_above(df, scale, 0, "")
    shift = 0 if satterthwaite else 2
    return (scale**2).sum(axis=-1) ** 2 / (scale**4 / (df + shift)).sum(axis=-1) - shift
