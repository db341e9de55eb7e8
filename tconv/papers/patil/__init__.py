r"""Patil (1963): exact forms and approximations for the Behrens–Fisher distribution.

.. math:: d = t(\text{df2}) \cos\theta - t(\text{df1}) \sin\theta, \qquad 0 \le \theta \le \pi/2

The angle is in radians. The exact forms rest on the integrals

.. math:: C_{u,v} = \frac{1}{\pi} \int_{-\infty}^{\infty}
          \frac{dw}{(1 + \alpha^2 w^2)^u \, (1 + \beta^2 (w + e)^2)^v},

where u = (df1 + 1)/2, v = (df2 + 1)/2, α = cos θ / √df1, β = sin θ / √df2 and
e = d / (sin θ cos θ). Formulas have the numbers of the thesis; where our copy is damaged, the
functions follow the book's page for the thesis. Arguments broadcast, unless a function says
otherwise.

Degrees of freedom outside a method's range raise ValueError. An exact form that has lost more than
6 of its 16 digits issues an `~tconv.AccuracyWarning`. The approximations do not warn: they are
fair for moderate d only, and chapters 7 and 8 measure by how much they miss.
"""

from tconv.papers.patil.closed_forms import TMixture, closed_form, t_mixture
from tconv.papers.patil.cumulants import cumulant, moment
from tconv.papers.patil.dilated import DilatedT, df_correction, dilated_t, welch_df
from tconv.papers.patil.even import even_density, harmonic_density
from tconv.papers.patil.expansions import delta_density, hermite_density
from tconv.papers.patil.integrals import convolution_density, ruben_cdf, ruben_density
from tconv.papers.patil.recurrences import density, generating_function

__all__ = [
    "DilatedT",
    "TMixture",
    "closed_form",
    "convolution_density",
    "cumulant",
    "delta_density",
    "density",
    "df_correction",
    "dilated_t",
    "even_density",
    "generating_function",
    "harmonic_density",
    "hermite_density",
    "moment",
    "ruben_cdf",
    "ruben_density",
    "t_mixture",
    "welch_df",
]
