"""Write budgets.json: densities and tails of uncertainty budgets, in 40 digits or more.

Run it with ``make reference-values``. The package only suggests the points. A budget whose
characteristic function dies quickly is inverted along the real axis, by two Gauss rules that must
agree. Rectangles and triangles have a piecewise polynomial law, which is summed over its corners,
and averaged over one further line of any shape by the tanh-sinh rule.
"""

import itertools
import json
import math
import random
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import mpmath
from flint import arb, ctx
from mpmath import mpf

import tconv

INF = math.inf
TAILS = [0.3, 0.02, 1e-4, 1e-8, 1e-12]
BOUNDED = ["rectangular", "triangular", "arcsine"]


def characteristic(u: float, df: float, shape: str, omega: arb) -> arb:
    z = u * omega
    if shape == "arcsine":
        return (z * arb(2).sqrt()).bessel_j(0)
    if shape == "triangular":
        return (z * arb(1.5).sqrt()).sinc() ** 2
    if shape == "rectangular" and df == INF:
        return (z * arb(3).sqrt()).sinc()
    if shape == "rectangular":
        z, share = z * arb(3).sqrt(), 1 / arb(2 * df).sqrt()
        return ((z * (1 + share)).si() - (z * (1 - share)).si()) / (2 * share * z)
    if df == INF:
        return (-z * z / 2).exp()
    z, half = z * arb(df).sqrt(), arb(df) / 2
    return 2 * (z / 2) ** half * z.bessel_k(half) / half.gamma()


def by_inversion(lines: list, points: list[float]) -> list[tuple[float, float]]:
    ctx.dps = 90
    width = 16 / (max(points) + 4 * math.hypot(*(u for u, _, _ in lines)))
    found = []
    for count in (24, 32):
        rule = [arb.legendre_p_root(count, k, True) for k in range(count)]
        edges = itertools.chain(
            (arb(width) / 2**k for k in range(90, 0, -1)),
            (arb(width) * k for k in itertools.count(1)),
        )
        sums, quiet = [[arb(0), arb(0)] for _ in points], 0
        for low, high in itertools.pairwise(edges):
            size = 0
            for node, weight in rule:
                omega = ((low + high + node * (high - low)) / 2).mid()
                phi = math.prod(characteristic(*line, omega).mid() for line in lines)
                size, term = max(size, abs(float(phi))), phi * weight * (high - low) / 2
                for pair, x in zip(sums, points, strict=True):
                    sin, cos = (omega * x).sin_cos()
                    pair[:] = pair[0] + term * cos, pair[1] + term * sin / omega
            if (quiet := (quiet + 1) * (size < 1e-26)) > 5:
                break
        found.append([(float(a / arb.pi()), float(0.5 - b / arb.pi())) for a, b in sums])
    for rough, fine in zip(*(itertools.chain(*rows) for rows in found), strict=True):
        assert abs(rough / fine - 1) < 1e-12, lines
    return found[1]


def density_of(u: float, df: float, shape: str):
    """Return the density of one line, and the points at which to cut its range."""
    u = mpf(u)
    if shape == "arcsine":
        a = u * mpmath.sqrt(2)
        return lambda y: 1 / (mpmath.pi * mpmath.sqrt(abs(a * a - y * y) or 1)), [-a, a]
    if shape == "rectangular":
        inner, outer = (u * mpmath.sqrt(3) * (1 + k / mpmath.sqrt(2 * df)) for k in (-1, 1))
        cuts = [-outer, -inner, inner, outer]
        return lambda y: mpmath.log(outer / max(abs(y), inner)) / (2 * (outer - inner)), cuts
    cuts = [-mpmath.inf, 0, mpmath.inf, *(k * u * 3**j for k in (-1, 1) for j in range(12))]
    if df == INF:
        return lambda y: mpmath.npdf(y, 0, u), cuts
    df = mpf(df)
    height = 1 / (mpmath.beta(df / 2, 0.5) * mpmath.sqrt(df) * u)
    return lambda y: height * (1 + (y / u) ** 2 / df) ** (-(df + 1) / 2), cuts


@mpmath.workdps(150)
def by_corners(lines: list, points: list[float]) -> list[tuple[float, float]]:
    plain = [line for line in lines if line[2] == "triangular" or line[1:] == (INF, "rectangular")]
    halves = [
        u * mpmath.sqrt(square)
        for u, _, shape in plain
        for square in ([1.5, 1.5] if shape == "triangular" else [3])
    ]
    corners = {mpf(0): 1}
    for a, count in Counter(halves).items():
        moved = Counter()
        for (corner, sign), k in itertools.product(corners.items(), range(count + 1)):
            moved[corner + (count - 2 * k) * a] += sign * (-1) ** k * math.comb(count, k)
        corners = moved

    def polynomial(x, power: int):
        if abs(x) >= max(corners):
            return mpf(x < 0 and power == len(halves))
        total = sum(sign * (c - x) ** power for c, sign in corners.items() if c > x)
        return total / math.factorial(power) / math.prod(2 * a for a in halves)

    def value(x, power: int):
        if len(plain) == len(lines):
            return polynomial(x, power)
        density, cuts = density_of(*lines[-1])
        cuts = sorted({*cuts, *(x - c for c in corners if min(cuts) < x - c < max(cuts))})

        def integrand(y):
            with mpmath.workdps(150):
                return density(y) * polynomial(x - y, power)

        with mpmath.workdps(45):
            total, error = mpmath.quad(integrand, cuts, error=True)
        assert error < 1e-13 * total, lines
        return total

    return [tuple(float(value(mpf(x), len(halves) - k)) for k in (1, 0)) for x in points]


def run(job: tuple) -> dict:
    method, lines = job
    u, df, shape = zip(*lines, strict=True)
    budget = tconv.uncertainty_budget(u, df, shape)
    points = [float(f"{x:.9g}") for x in budget.isf(TAILS)]
    # Nearer than this to the end of the law, the rounding of x itself costs digits.
    points = [x for x in points if x < (1 - 1e-5) * budget.support()[1]]
    if method is by_inversion:  # Its work grows with x.
        points = [x for x in points if x < 150 * budget.combined_uncertainty]
    pdf, sf = zip(*method(lines, points), strict=True)
    return {"u": u, "df": list(map(str, df)), "shape": shape, "x": points, "pdf": pdf, "sf": sf}


def jobs() -> list[tuple]:
    rng = random.Random(101)

    def size(decades: float) -> float:
        return float(f"{10 ** -rng.uniform(0, decades):.3g}")

    def plain(count: int, decades: float) -> list:
        return [(size(decades), INF, rng.choice(BOUNDED[:2])) for _ in range(count)]

    def bounded(count: int, decades: float) -> list:
        dfs = [INF, INF, 2, 8, 50, 1e6]
        return [(size(decades), rng.choice(dfs), rng.choice(BOUNDED)) for _ in range(count)]

    found = [(by_corners, plain(count, span)) for count in (2, 3, 5, 8) for span in (0.1, 3)]
    found += [
        (by_corners, [(1.0, INF, "rectangular")] * k + [(1e-3, INF, "rectangular")] * (30 - k))
        for k in (1, 3, 30)
    ]
    others = [(INF, "arcsine"), *((df, "rectangular") for df in (0.6, 2, 50, 1e9))]
    others += [(df, "normal") for df in (1, 2.5, 9, 300, INF)]
    for other, ratio in itertools.product(others, (1e-3, 0.3, 1e3)):
        lines = plain(rng.choice([1, 2]), 0.5)
        found.append((by_corners, [*lines, (lines[0][0] * ratio, *other)]))
    for count in (1, 2, 4, 12, 27):
        for dfs in ([INF], [4.5], [30, 7.3, INF], [200.5]):
            smooth = [(size(0.8), df, "normal") for df in dfs]
            found.append((by_inversion, smooth + bounded(count, rng.choice([0.5, 3]))))
    found += [(by_inversion, bounded(count, 0.5)) for count in (20, 30)]
    found.append((by_inversion, [(size(0.1), INF, "arcsine") for _ in range(30)]))
    # A nearly normal line, which the small heavy tail beside it overtakes.
    return [
        *found,
        (by_inversion, [(0.06, 2, "rectangular"), (0.012, 2, "normal"), (1.0, 2001, "normal")]),
    ]


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        rows = [json.dumps(row) for row in pool.map(run, jobs())]
    Path(__file__).with_name("budgets.json").write_text("[\n" + ",\n".join(rows) + "\n]\n")
