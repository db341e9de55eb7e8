"""Keilson, Petrondas, Sumita and Wellner (1983): the Laguerre transform, and points on a sphere.

The statistics "ajne", "gine" and "combined" are the paper's Y odd, Y even and Y. Formulas have the
paper's numbers; where our copy is damaged, the functions follow the book's page for this paper.

The error of the Laguerre transform is absolute. For small probabilities, use `tconv.chi2sum` and
`tconv.uniformity_limit`.
"""

from tconv.papers.keilson.finite import exact_cdf, exact_point, simulated_points, smoothed_points
from tconv.papers.keilson.laguerre import Laguerre
from tconv.papers.keilson.limits import (
    cumulant,
    limit_cdf,
    limit_pdf,
    limit_ppf,
    limit_transform,
    tail_asymptote,
    tail_constants,
    weights,
)

__all__ = [
    "Laguerre",
    "cumulant",
    "exact_cdf",
    "exact_point",
    "limit_cdf",
    "limit_pdf",
    "limit_ppf",
    "limit_transform",
    "simulated_points",
    "smoothed_points",
    "tail_asymptote",
    "tail_constants",
    "weights",
]
