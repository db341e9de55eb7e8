"""Lemma 4.1 and Theorem 4.3: relations between integrals of neighbouring orders."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from tconv.numerics.arrays import Array, Floats
from tconv.papers.cancellation import Tracked
from tconv.papers.fan_berger.arguments import as_arrays, as_even
from tconv.papers.fan_berger.residues import integrals, zeroth


@np.errstate(all="ignore")
def second_integral(n: int, m: int, w: ArrayLike, z: ArrayLike) -> Floats:
    """Return I² by Lemma 4.1, for even n and m. It also cancels for large w or z.

    Examples
    --------
    >>> from tconv.papers import fan_berger
    >>> print(f"{fan_berger.second_integral(2, 2, 1, 0):.6f}")  # pi / 2
    1.570796
    """
    n, m, (w, z) = as_even("n", n), as_even("m", m), as_arrays(w=w, z=z)
    i0, i1 = integrals(n, m, w, z)
    return (w * zeroth(n, m - 2, w, z) - (w + z * z) * i0 - 2 * z * i1).checked("I2", np.isnan(z))


@np.errstate(all="ignore")
def product_integrals_by_recursion(
    n: int, m: int, w: ArrayLike, z: ArrayLike
) -> tuple[Floats, Floats]:
    """Return I⁰ and I¹ by the recursions of Theorem 4.3, for even n and m.

    They start from Theorem 4.1 at n = 2 and m = 2. Each step divides by 1 + z² − w, so they cancel
    near that whole curve and fail on it. I¹ also cancels for small z; at z = 0 it is 0.

    Examples
    --------
    >>> from tconv.papers import fan_berger
    >>> print("{:.9f} {:.9f}".format(*fan_berger.product_integrals_by_recursion(6, 4, 2.3, 0.7)))
    0.505190357 -0.089109369
    """
    n, m, (w, z) = as_even("n", n), as_even("m", m), as_arrays(w=w, z=z)
    minus, plus = Tracked.of(1 - w) - z * z, Tracked.of(1 - w) + z * z
    # A row holds I0 for one m and n = 0, 2, 4, ...; each needs one more entry of those before it.
    older, row = ([zeroth(k, order, w, z) for k in range(2, n + m, 2)] for order in (0, 2))
    older, row = [Tracked.of(np.nan), *older], [zeroth(0, 2, w, z), *row]
    for order in range(4, m + 1, 2):
        new = [zeroth(0, order, w, z), zeroth(2, order, w, z)]
        for k in range(2, len(row) - 1):  # The step whose sum over k is part ii.
            lower = (2 * k - order + 2) * row[k] - 2 * k * (minus * row[k + 1] + w * older[k + 1])
            new.append((new[-1] + w / (order - 2) * lower) / plus)
        older, row = row, new
    i0 = row[n // 2]
    i1 = first_from_zeroths(i0, older[n // 2], row[n // 2 - 1], w, z)
    return i0.checked("I0", np.isnan(z)), i1.checked("I1", np.isnan(z))


def first_from_zeroths(
    i0: Tracked, lower_m: Tracked, lower_n: Tracked, w: Array, z: Array
) -> Tracked:
    """Return I1 from I0 at (n, m), (n, m - 2) and (n - 2, m): part i of Theorem 4.3."""
    return (((Tracked.of(1 - w) - z * z) * i0 + w * lower_m - lower_n) / (2 * z)).where(z == 0, 0.0)
