"""Three or more terms: Fourier inversion in the body, and convolution wherever that gives up."""

import numpy as np

from tconv.distributions.tsum.characteristic import log_characteristic
from tconv.distributions.tsum.convolution import law_of_sum
from tconv.distributions.tsum.law import Law
from tconv.distributions.tsum.student import unit_of
from tconv.distributions.walk import Latest, fill_gaps
from tconv.numerics.arrays import Array, Indices
from tconv.numerics.fourier import WORK, Inversion

CUTOFF = 1e-15
LEAST_DF = 0.5  # With fewer, the body of the law is too wide for the inversion.
FARTHEST = 10.0  # In u. It is far beyond the body, and keeps sinh(u) finite.


@np.errstate(under="ignore")
def characteristic_of_sums(df: Array, scale: Array, omega: Array) -> Array:
    """Return the characteristic function of each row's sum; a term with no scale is left out."""
    total = np.zeros((len(df), omega.size))
    row, column = np.nonzero(scale)
    step = max(WORK // omega.size, 1)
    for start in range(0, row.size, step):
        i, j = row[start : start + step], column[start : start + step]
        logs = log_characteristic(df[i, j], np.outer(scale[i, j], omega))
        sums, first = np.unique(i, return_index=True)
        total[sums] += np.add.reduceat(logs, first)
    return np.exp(total)


class LongSums(Law):
    """Sums whose terms lie in the rows of `df` and `scale`, with finite df in increasing order."""

    def __init__(self, df: Array, scale: Array) -> None:
        self._terms, width = (df, scale), np.hypot.reduce(scale, axis=1)
        unit = np.hypot.reduce(unit_of(df, scale), axis=1)
        # A batch has an entry for each point, which indexing the law selects. One sum needs none.
        pick = slice(None) if len(df) > 1 else 0
        self._row, self.least_df = np.arange(len(df))[pick], df[pick, 0]
        self.unit, self._stretch = unit[pick], (unit / width)[pick]

        def phi(rows: Indices, omega: Array) -> Array:
            return characteristic_of_sums(df[rows], scale[rows] / width[rows, None], omega)

        def envelope(rows: Indices, omega: Array) -> Array:
            return np.where(df[rows, :1] >= LEAST_DF, phi(rows, omega), 1)

        self._body, self._latest = Inversion(phi, envelope, CUTOFF), Latest[Law]()

    @property
    def tabulated(self) -> Law:
        """A table must be smooth to its last digits, so it reads the convolution alone."""
        return self._convolution(0).tabulated

    def log_pdf(self, u: Array) -> Array:
        density = self._body.density(self._rows(u), self._in_widths(u)) * self._stretch
        return fill_gaps(
            np.log(density), self._row, u, lambda i, u: self._convolution(i).log_pdf(u)
        )

    def log_tail(self, u: Array) -> Array:
        inside = self._body.inside(self._rows(u), self._in_widths(u))
        return fill_gaps(
            np.log1p(-inside), self._row, u, lambda i, u: self._convolution(i).log_tail(u)
        )

    def quantile(self, depth: Array) -> Array:
        x = self._body.half_width(self._rows(depth), -np.expm1(-depth))
        u = np.arcsinh(x / self._stretch)
        return fill_gaps(u, self._row, depth, lambda i, depth: self._convolution(i).quantile(depth))

    def _rows(self, points: Array) -> Indices:
        return np.broadcast_to(self._row, points.shape)

    def _in_widths(self, u: Array) -> Array:
        return np.where(u < FARTHEST, np.sinh(np.minimum(u, FARTHEST)) * self._stretch, np.inf)

    def _convolution(self, row: int) -> Law:
        df, scale = (a[row] for a in self._terms)
        return self._latest.get(
            row, lambda: law_of_sum(df[scale > 0].tolist(), scale[scale > 0].tolist())
        )
