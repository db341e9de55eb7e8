"""Section 2 for even n: the exact formulas under a Cauchy prior, where m = 2."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from tconv.numerics.arrays import Floats
from tconv.papers.fan_berger.applications import summaries
from tconv.papers.fan_berger.arguments import Quantity, as_arrays, as_even, check_quantity
from tconv.papers.fan_berger.recursions import first_from_zeroths
from tconv.papers.fan_berger.residues import integrals, zeroth
from tconv.papers.student import t_constant

ODD_N = "for odd n, use cauchy_interpolated or algorithm"


def cauchy_exact(
    quantity: Quantity, n: int, w: ArrayLike, z: ArrayLike, s: ArrayLike = 1.0
) -> Floats:
    """Return a summary of the posterior under a Cauchy prior, for a sample of even size n.

    Parameters
    ----------
    quantity : {"marginal", "shift", "variance"}
        The marginal likelihood g (Theorem 2.1); the posterior mean less the sample mean, h
        (Theorem 2.2 and (40)); or the posterior variance d (Lemma 2.2).
    n : int
        The size of the sample.
    w, z : array_like
        As `standardize` gives them for m = 2.
    s : array_like, optional
        The sample's standard deviation.

    Examples
    --------
    >>> from tconv.papers import fan_berger
    >>> print(f"{fan_berger.cauchy_exact('marginal', 6, 1, 0):.6f}")  # sqrt(5/6) / pi, by (26)
    0.290576
    """
    check_quantity(quantity)
    n, (w, z, s) = as_even("n", n, ODD_N), as_arrays(w=w, z=z, s=s)
    return summaries(n, 2, w, z, s)[quantity].checked(f"the {quantity}", np.isnan(z))


@np.errstate(all="ignore")
def cauchy_rho(n: int, w: ArrayLike, z: ArrayLike, *, by_lemma: bool = False) -> Floats:
    """Return ρ, the marginal times the shift, by Theorem 2.2 or `by_lemma` 2.1, for even n.

    The lemma is neater, but cancels for small z. Its printed form has no meaning at n = 2, where we
    use Theorem 4.3, from which it comes.

    Examples
    --------
    >>> from tconv.papers import fan_berger
    >>> print(f"{fan_berger.cauchy_rho(6, 2, 0.5):.8f}")
    -0.01507581
    >>> print(f"{fan_berger.cauchy_rho(6, 2, 0.5, by_lemma=True):.8f}")
    -0.01507581
    """
    n, (w, z) = as_even("n", n, ODD_N), as_arrays(w=w, z=z)
    i0, i1 = integrals(n, 2, w, z)
    if by_lemma:
        i1 = first_from_zeroths(i0, zeroth(n, 0, w, z), zeroth(n - 2, 2, w, z), w, z)
    return (t_constant(n - 1) * np.sqrt(n - 1) / np.pi * i1).checked("rho", np.isnan(z))
