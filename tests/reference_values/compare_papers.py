"""Measure the papers' methods against the convolution in 30 digits. Run `make accuracy`."""

import itertools
import warnings

import mpmath
import numpy as np
from scipy import stats

import tconv
from tconv.papers import dickey, fan_berger, patil

SUMS = list(itertools.product([(7, 7), (7, 15), (11, 19)], np.radians([15, 45, 75])))
POINTS = {"d = 0, 1, 2": (0, 1, 2), "d = 5": (5,), "d = 50": (50,)}


@mpmath.workdps(30)
def exact(d: float, df1: int, df2: int, theta: float) -> float:
    def density(y, df, scale):
        height = mpmath.gammaprod([(df + 1) / 2], [df / 2]) / mpmath.sqrt(df * mpmath.pi)
        return height / scale * (1 + (y / scale) ** 2 / df) ** (-(df + 1) / 2)

    sin, cos = mpmath.sin(theta), mpmath.cos(theta)
    edges = sorted({-mpmath.inf, -2, 0, 2, d / 2, d - 2, d, d + 2, mpmath.inf})
    size = density(d, df1, sin) + density(d, df2, cos)  # As quad's tolerance is absolute.
    integral = mpmath.quad(lambda y: density(y, df1, sin) * density(d - y, df2, cos) / size, edges)
    return float(size * integral)


def dilated(d: float, df1: int, df2: int, theta: float) -> float:
    f, h = patil.dilated_t([df1, df2], [np.sin(theta), np.cos(theta)])
    return stats.t.pdf(d, f, scale=1 / h)


METHODS = {
    "behrens_fisher": lambda d, *law: tconv.behrens_fisher(*law).pdf(d),
    "reference.tsum_pdf": lambda d, f1, f2, t: tconv.reference.tsum_pdf(
        d, [f1, f2], [np.sin(t), np.cos(t)]
    ),
    "patil.convolution_density": patil.convolution_density,
    "patil.ruben_density": patil.ruben_density,
    "patil.t_mixture": lambda d, *law: patil.t_mixture(*law).pdf(d),
    "patil.density": patil.density,
    "fan_berger.d_density": lambda d, f1, f2, t: fan_berger.d_density(d, f2 + 1, f1 + 1, t),
    "dickey.behrens_fisher_density": lambda *case: dickey.behrens_fisher_density(*case).value,
    "patil.dilated_t": dilated,
    "patil.hermite_density": patil.hermite_density,
    "patil.delta_density": patil.delta_density,
}


def main() -> None:
    warnings.simplefilter("ignore", tconv.AccuracyWarning)  # The table shows what they warn of.
    groups = [[(d, *df, theta) for d in ds for df, theta in SUMS] for ds in POINTS.values()]
    truths = [[exact(*case) for case in group] for group in groups]
    print("| Density by | " + " | ".join(POINTS) + " |\n" + "|---" * 4 + "|")
    for name, method in METHODS.items():
        values = [np.array([method(*case) for case in group]) for group in groups]
        worst = (np.abs(v / truth - 1).max() for v, truth in zip(values, truths, strict=True))
        print(f"| `{name}` | " + " | ".join(map("{:.1e}".format, worst)) + " |")


if __name__ == "__main__":
    main()
