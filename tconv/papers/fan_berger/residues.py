"""Theorem 4.1.

The paper writes each term as a power of r times a cosine or a sine of a multiple of v or v'. We
take real and imaginary parts of powers of r exp(iv) and r exp(iv') instead. The terms are the same,
and no arccosine loses half their digits near z = 0.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tconv.numerics.arrays import Array, Floats
from tconv.papers.cancellation import Tracked
from tconv.papers.fan_berger.arguments import as_arrays, as_even

Triangle = list[list[float]]

TINY = 1e-280  # A smaller result may have lost digits to underflow on the way.


def product_integrals(n: int, m: int, w: ArrayLike, z: ArrayLike) -> tuple[Floats, Floats]:
    """Return the integrals I⁰ and I¹ by Theorem 4.1, for even n and m.

    The formula divides by powers of r, where r² = (w + z² − 1)² + 4z². It cancels as r approaches
    0, at w = 1 and z = 0, and for large n and m on a wide region; `digits_lost` says how much. At
    r = 0 itself the theorem has a formula of its own.

    Parameters
    ----------
    n, m : int
        Twice the orders of the poles: even, from 2 to 200.
    w, z : array_like
        The squared width of the second kernel, which is positive, and minus its centre.

    Examples
    --------
    >>> from tconv.papers import fan_berger
    >>> print("{:.9f} {:.9f}".format(*fan_berger.product_integrals(6, 4, 2.3, 0.7)))
    0.505190357 -0.089109369
    """
    w, z = as_arrays(w=w, z=z)
    i0, i1 = integrals(as_even("n", n), as_even("m", m), w, z)
    return i0.checked("I0", np.isnan(z)), i1.checked("I1", np.isnan(z))


def digits_lost(n: int, m: int, w: ArrayLike, z: ArrayLike) -> Floats:
    """Return the decimal digits that Theorem 4.1 loses in I⁰, out of about 16.

    This is log₁₀ of the sum of the sizes of its terms over the size of their sum, and at most 16.
    It needs no true value, and is seldom too small by more than a digit. Above about 14, take it
    that nothing is left, as the sum is then itself rounding error.

    Examples
    --------
    >>> from tconv.papers import fan_berger
    >>> fan_berger.digits_lost(16, 2, 1, [2, 0.2, 0.02]).round()
    array([ 0.,  5., 12.])
    """
    w, z = as_arrays(w=w, z=z)
    i0 = integrals(as_even("n", n), as_even("m", m), w, z)[0]
    with np.errstate(all="ignore"):
        lost = np.fmin(np.log10(i0.size / np.abs(i0.value)), 16).clip(0)
    return np.where(np.isnan(z), np.nan, lost)[()]


@np.errstate(all="ignore")
def integrals(n: int, m: int, w: Array, z: Array) -> tuple[Tracked, Tracked]:
    """Return I0 and I1 from checked arguments."""
    p, q, root, distance = m // 2, n // 2, np.sqrt(w), np.abs(z)
    first = 1 / ((z * z + (w - 1)) + distance * 2j)  # exp(-iv) / r
    second = 1 / ((z * z - (w - 1)) + distance * root * 2j)  # exp(-iv') / r
    psi, psi_star = _pole(p, q, w * first, first, 1 - distance * 1j)
    phi, phi_star = _pole(q, p, second, w * second, 1 - distance / root * 1j)
    i0 = np.pi * (psi / root + phi)
    i1 = np.pi * np.sign(z) * (root * phi_star - psi_star / root - distance * phi)
    lost = Tracked(0.0, np.where(np.abs(i0.value) < TINY, np.inf, 0))
    also_lost = Tracked(0.0, np.where((np.abs(i1.value) < TINY) & (z != 0), np.inf, 0))
    i0, i1 = i0 + lost, i1 + lost + also_lost
    merged = (w == 1) & (z == 0)
    return i0.where(merged, special.beta((n + m - 1) / 2, 0.5)), i1.where(merged, 0.0)


def zeroth(n: int, m: int, w: Array, z: Array) -> Tracked:
    """Return I0, also where one kernel is absent since n or m is 0."""
    if n and m:
        return integrals(n, m, w, z)[0]
    return Tracked.of(special.beta((n + m - 1) / 2, 0.5) / (np.sqrt(w) if n else 1))


def _pole(p: int, q: int, x: Floats, y: Floats, lever: Floats) -> tuple[Tracked, Tracked]:
    """Return the real part of the sums in A and B, and the imaginary part of the starred ones.

    With s = k - j, a term is x**(p + j) * y**s times B(k, j), or times y * lever * A(k, j).
    """
    size_x, size_y = np.abs(x), np.abs(y)
    sine = np.minimum((p + q) * np.abs(x.imag) / size_x, 1)  # Bounds that of each multiple of v.
    parts = []
    for starred in (False, True):
        a, b = _coefficients(p, q, starred)
        value = x**p * (_double_sum(b, x, y) + y * lever * _double_sum(a, x, y))
        size_a, size_b = (
            size_x**p * _double_sum([[abs(c) for c in row] for row in rows], size_x, size_y)
            for rows in (a, b)
        )
        own, other = (sine, 1) if starred else (1, sine)
        size = size_b * own + size_a * size_y * (own + np.abs(lever.imag) * other)
        parts.append(Tracked(value.imag if starred else value.real, size))
    return parts[0], parts[1]


def _double_sum(rows: Triangle, x: Floats, y: Floats) -> Floats:
    """Return the sum of rows[s][j] * y**s * x**j by Horner's rule."""
    total = 0.0
    for row in rows[::-1]:
        inner = 0.0
        for coefficient in row[::-1]:
            inner = inner * x + coefficient
        total = total * y + inner
    return total


@cache
def _coefficients(p: int, q: int, starred: bool) -> tuple[Triangle, Triangle]:
    """Return A(s + j, j) and B(s + j, j) of Appendix A, for j <= s, computed exactly."""

    def common(s: int, j: int) -> int:
        gamma = math.comb(s, j) * math.prod(range(2 * (p + j) + 1, 2 * (p + s), 2))
        return (-1) ** (s + j) * 2 ** (s + j) * math.prod(range(p, p + s + j)) * gamma

    def a(s: int, j: int) -> float:
        ways = math.comb(2 * q - 2 * s - 3, q - 1) * Fraction(4) ** (s + 2 - q)
        star = Fraction(2 * s + 1, 2 * q - 2 * s - 3) if starred else 1
        return float(-star * ways * (p + s + j) * common(s, j) / math.factorial(2 * s + 1))

    def b(s: int, j: int) -> float:
        ways = math.comb(2 * q - 2 * s - 2, q - 1) * Fraction(4) ** (s + 1 - q)
        star = Fraction(s, q - s - 1) if starred and q > 1 else 1
        return float(star * ways * common(s, j) / math.factorial(2 * s))

    return (
        [[a(s, j) for j in range(s + 1)] for s in range(q // 2)],
        [[b(s, j) for j in range(s + 1)] for s in range((q + 1) // 2)],
    )
