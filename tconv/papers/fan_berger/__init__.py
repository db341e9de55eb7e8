r"""Fan and Berger (1989): the integral of a product of two t kernels, by residues.

.. math:: I^k_{n,m}(w, z) = \int_{-\infty}^{\infty}
          \frac{\xi^k \, d\xi}{\sqrt{w}\,(1 + \xi^2)^{n/2}\,(1 + (\xi + z)^2 / w)^{m/2}}

The letters and the numbers of the formulas are the paper's: n and m are one more than the degrees
of freedom. They are single whole numbers, up to 200 in an exact formula. All other arguments
broadcast, and a point or location that is NaN or masked gives NaN. Where our copy is damaged, the
functions follow the forms on the book's page for this paper.

An exact formula that has lost more than 6 of its 16 digits, and an approximation outside its range,
issue an `~tconv.AccuracyWarning` and still return their own value. For a Cauchy prior, `algorithm`
chooses among them as the paper does.
"""

from tconv.papers.fan_berger.applications import (
    Posterior,
    behrens_fisher_density,
    common_mean,
    d_density,
    inverse_gamma,
    posterior,
    standardize,
)
from tconv.papers.fan_berger.approximations import cauchy_fallback, cauchy_series, unstable_region
from tconv.papers.fan_berger.assembled import algorithm
from tconv.papers.fan_berger.cauchy import cauchy_exact, cauchy_rho
from tconv.papers.fan_berger.interpolation import cauchy_interpolated, excluded_region
from tconv.papers.fan_berger.recursions import product_integrals_by_recursion, second_integral
from tconv.papers.fan_berger.residues import digits_lost, product_integrals

__all__ = [
    "Posterior",
    "algorithm",
    "behrens_fisher_density",
    "cauchy_exact",
    "cauchy_fallback",
    "cauchy_interpolated",
    "cauchy_rho",
    "cauchy_series",
    "common_mean",
    "d_density",
    "digits_lost",
    "excluded_region",
    "inverse_gamma",
    "posterior",
    "product_integrals",
    "product_integrals_by_recursion",
    "second_integral",
    "standardize",
    "unstable_region",
]
