"""Section 2 for odd n: interpolation between the exact formulas for n - 1 and n + 1."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import Array, Floats
from tconv.papers.cancellation import Tracked
from tconv.papers.fan_berger.approximations import exact_or_fallback, unstable_region
from tconv.papers.fan_berger.arguments import Quantity, as_arrays, as_odd, check_quantity


def cauchy_interpolated(
    quantity: Quantity, n: int, w: ArrayLike, z: ArrayLike, s: ArrayLike = 1.0
) -> Floats:
    """Approximate `cauchy_exact` for odd n, by (32), (41) or (47).

    It warns in the `excluded_region`. It also warns where a neighbour lies in its `unstable_region`
    and so, as the paper directs, is replaced by `cauchy_fallback`.

    Elsewhere the paper puts the error below 2.5%: relative for the marginal and for the standard
    deviation, and in standard deviations for the shift. That bound fails at some points for n = 3,
    5 and 7, and for larger n when √w is below 0.01. It warns in those cases too.

    The weight β of the shift seems to be damaged in our copy. We use a repaired form, which is
    inferred from the paper's Table 2; the book's page on this paper compares the two.

    Examples
    --------
    >>> from tconv.papers import fan_berger
    >>> w, z = fan_berger.standardize(15, 2, 20.93, 37.79, 0, 20)
    >>> print(f"{fan_berger.cauchy_interpolated('marginal', 15, w, z, 37.79):.6f}")
    0.008211
    """
    excluded = excluded_region(quantity, n, w, z)
    n, (w, z, s) = int(n), as_arrays(w=w, z=z, s=s)
    if np.any(excluded):
        warn(f"the interpolation of the {quantity} is not to be used in its excluded region")
    else:
        check_bound(n, w)
    if any(np.any(unstable_region(quantity, *point)) for point in _neighbours(n, w, z)):
        warn(f"near w = 1 and z = 0, the interpolation of the {quantity} rests on the fallback")
    return interpolate(quantity, n, w, z, s).checked(f"the {quantity}", np.isnan(z))


@np.errstate(all="ignore")
def interpolate(quantity: Quantity, n: int, w: Array, z: Array, s: Array) -> Tracked:
    """Return (32), (41) or (47) from checked arguments."""
    below, above = (exact_or_fallback(quantity, *point, s) for point in _neighbours(n, w, z))
    weight = _WEIGHTS[quantity](n, np.sqrt(w), np.abs(z))
    return weight * below + (1 - weight) * above


def check_bound(n: int, w: Array) -> None:
    """Warn where the error can exceed 2.5% outside the excluded region."""
    if ((n <= 7) | (w < 1e-4)).any():
        warn("for n <= 7 or w < 1e-4, the interpolation can be off by more than the paper's 2.5%")


def _neighbours(n: int, w: Array, z: Array) -> list[tuple[int, Array, Array]]:
    """Return n - 1 and n + 1, each with the w and z that leave the prior as it is."""
    stretches = {even: (n - 1) / (even - 1) for even in (n - 1, n + 1)}
    return [(even, w * stretch, z * np.sqrt(stretch)) for even, stretch in stretches.items()]


def excluded_region(quantity: Quantity, n: int, w: ArrayLike, z: ArrayLike) -> Floats:
    """Tell where the paper advises against `cauchy_interpolated`: (33), (43) or (49), for odd n.

    These are mostly narrow priors far from the data, where the posterior can have two modes.

    Examples
    --------
    >>> from tconv.papers import fan_berger
    >>> fan_berger.excluded_region("marginal", 5, 0.01, [1, 4])
    array([False,  True])
    """
    check_quantity(quantity)
    n, (w, z) = as_odd("n", n), as_arrays(w=w, z=z)
    root, z = np.sqrt(w), np.abs(z)
    if quantity == "marginal":
        return (root < 3 / 10 ** (n // 3)) & (z > 1.9 + n // 5 + root)
    if quantity == "shift":
        narrow = root <= 1.53 * np.exp(-n / 2.82) - 0.027
        return narrow & (z >= (2.25 * n - 5.25) * root + 3 - 0.1 * n)
    if n == 3:
        return ((root <= 1) & (z >= 3.3)) | (root >= 6)
    return (root < (2 + abs(n - 8) / 3) / 10 ** ((n - 2) // 3)) & (z > 1.3 + 0.1 * n + 10 * root)


def _alpha(n: int, root: Array, z: Array) -> Floats:
    if n == 3:
        return np.where((root <= 1) & (z >= 1.5), 0.28 + 0.18 / (1 + z), 0.43)
    usual = (np.sqrt(n + 1) - np.sqrt(n)) / (np.sqrt(n + 1) - np.sqrt(n - 1))
    return np.where((root <= 1 / 10 ** (n // 4)) & (z >= 1.5), 0.38, usual)


def _beta(n: int, root: Array, z: Array) -> Floats:
    if n == 3:
        return 0.225 + 0.15 / (1 + root)
    below, at, above = ((k - 1) / (np.sqrt(k) * (k - 3)) for k in (n - 1, n, n + 1))
    usual = (at - above) / (below - above)  # (42)
    # Inferred from Table 2: our copy has 10 in place of 100, and z in place of max(z, 2.4).
    narrow = (root <= 100 / 10 ** ((n - 1) // 2)) & (z <= 6.8 + 0.1 * (n // 7) - 10 * usual)
    return np.where(narrow, 0.68 + 0.01 * (n // 7) - 0.1 * np.maximum(z, 2.4), usual)


def _gamma(n: int, root: Array, z: Array) -> Floats:
    if n == 3:
        return np.maximum(0.15, 0.28 - 0.032 * root)
    if n == 5:
        wide = 0.33 / (1 + 0.2 * np.maximum(z - 4, 0)) + 0.001 * root
        return np.where(root <= 0.2, 1 / (2.4 + 0.5 * root), wide)
    usual = (n - 1) * (n - 4) * (n * n - n + 2) / (2 * n * (n - 3) * (n * n - 2 * n + 2))  # (48)
    narrow = (root < 0.7 * 4 ** (4 - (n + 1) / 2)) & (z > 3 / (n - 5) + 1.8)
    return np.where(narrow, 0.31 + 0.01 * (n - 7), usual)


_WEIGHTS = {"marginal": _alpha, "shift": _beta, "variance": _gamma}
