"""Write posteriors.json: products of t densities, integrated in multi-precision arithmetic.

Run it with ``make reference-values``. It shares neither code nor method with the package. It cuts
the line at every centre and at every stationary point, which are roots of a polynomial with
rational coefficients, and integrates each monotone piece by the tanh-sinh rule. A value is kept
only if halving the step leaves it unchanged to 22 digits.
"""

import json
import math
import random
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path

from flint import arb, ctx, fmpq, fmpq_poly

INF = math.inf
AGREEMENT = 1e-22
SPREADS = (-40, -3, -0.2, 1, 9, 1e6)  # The points, in standard deviations from the mean.


def exact(x: float) -> fmpq:
    return fmpq(*float(x).as_integer_ratio())


def factors(case: dict) -> list[tuple[fmpq | None, fmpq, fmpq]]:
    """Return (df, squared scale, centre) of each factor, with None for infinite df."""
    if "values" in case:
        results = zip(case["values"], case["errors"], map(float, case["df"]), strict=True)
        return [(exact(f) if f < INF else None, exact(e) ** 2, exact(y)) for y, e, f in results]
    if "means" in case:
        samples = zip(case["means"], case["stds"], case["nobs"], strict=True)
        return [(exact(n - 1), exact(s) ** 2 / exact(n), exact(y)) for y, s, n in samples]
    n, prior_df = exact(case["nobs"]), float(case["prior_df"])
    shape, scale = map(exact, case["variance_prior"] or (0, 0))
    df = n - 1 + 2 * shape
    square = ((n - 1) * exact(case["std"]) ** 2 + 2 * scale) / (n * df)
    prior = exact(case["prior_scale"]) ** 2, exact(case["prior_loc"])
    return [
        (df, square, exact(case["mean"])),
        (exact(prior_df) if prior_df < INF else None, *prior),
    ]


def log_product(terms):
    """Return the logarithm of the product of the densities, as a function."""
    constant, parts = arb(0), []
    for df, square, centre in terms:
        width = arb(square * (2 if df is None else df))
        power = None if df is None else arb((df + 1) / 2)
        constant -= (width * arb.pi()).log() / 2
        constant += 0 if df is None else power.lgamma() - arb(df / 2).lgamma()
        parts.append((power, width, arb(centre)))

    def function(x):
        total = constant
        for power, width, centre in parts:
            square = (x - centre) * (x - centre) / width
            total -= square if power is None else power * square.log1p()
        return total

    return function


def stationary_points(terms) -> list[arb]:
    top, bottom = fmpq_poly([0]), fmpq_poly([1])
    for df, square, centre in terms:
        gap = fmpq_poly([-centre, 1])
        below = fmpq_poly([square]) if df is None else (df * square + gap * gap) / (df + 1)
        top, bottom = top * below + gap * bottom, bottom * below
    return [root.real.mid() for root, _ in top.complex_roots() if root.imag == 0]


def pieces(log_f, cuts: list[arb], level: int) -> list[list[arb]]:
    """Return the integrals of f, x f and x^2 f before, between and after the cuts."""
    step, span = arb(2) ** -level, cuts[-1] - cuts[0]
    grid = [k * step for k in range(-5 << level, 9 << level)]
    rule = [((2 * t.sinh()).exp(), 2 * t.cosh() * step) for t in grid]
    finite = rule[: 10 << level]
    nodes = [[(cuts[0] - span * e, span * e * d) for e, d in rule]]
    for a, b in pairwise(cuts):
        nodes.append([((a + b * e) / (1 + e), (b - a) * e * d / (1 + e) ** 2) for e, d in finite])
    nodes.append([(cuts[-1] + span * e, span * e * d) for e, d in rule])
    sums = []
    for piece in nodes:
        logs = [log_f(x).mid() for x, _ in piece]
        least = max(logs) - 10**5
        terms = [(x, w * y.exp()) for (x, w), y in zip(piece, logs, strict=True) if y > least]
        sums.append([sum((x**k * term).mid() for x, term in terms) for k in range(3)])
    return sums


def summary(log_f, cuts: list[arb], points: list[float], level: int) -> dict[str, list[arb]]:
    cuts = sorted([*cuts, *map(arb, points)])
    cuts = [cuts[0], *(b for a, b in pairwise(cuts) if b > a)]
    sums = pieces(log_f, cuts, level)
    mass, first, second = (sum(column) for column in zip(*sums, strict=True))
    before = [sum(cut <= x for cut in cuts) for x in points]
    return {
        "log_marginal": [mass.log()],
        "posterior_mean": [first / mass],
        "posterior_var": [second / mass - (first / mass) ** 2],
        "logpdf": [log_f(arb(x)) - mass.log() for x in points],
        "logcdf": [(sum(piece[0] for piece in sums[:k]) / mass).log() for k in before],
        "logsf": [(sum(piece[0] for piece in sums[k:]) / mass).log() for k in before],
    }


def evaluate(case: dict) -> dict:
    ctx.dps = 90
    terms = factors(case)
    log_f = log_product(terms)
    cuts = [*stationary_points(terms), *(arb(centre) for *_, centre in terms)]
    rough = summary(log_f, cuts, [float(cuts[0]) + math.sqrt(float(terms[0][1]))], 6)
    mean, std = float(rough["posterior_mean"][0]), math.sqrt(float(rough["posterior_var"][0]))
    points = [mean + spread * std for spread in SPREADS]
    coarse = summary(log_f, cuts, points, 5)
    for level in range(6, 12):
        fine = summary(log_f, cuts, points, level)
        sizes = {"posterior_mean": std, "posterior_var": std**2}
        if all(
            abs(a - b).mid() < AGREEMENT * sizes.get(key, 1)
            for key in fine
            for a, b in zip(coarse[key], fine[key], strict=True)
        ):
            values = {key: [float(value) for value in row] for key, row in fine.items()}
            return {"arguments": case, "x": points, **values}
        coarse = fine
    raise ArithmeticError(f"no agreement for {case}")


def cases() -> list[dict]:
    rng = random.Random(1989)

    def between(low: float, high: float) -> float:
        return float(f"{low * (high / low) ** rng.random():.4g}")

    def one(n, df, width, t, variance_prior=None) -> dict:
        """A sample t standard errors from a prior whose scale is `width` of them."""
        error = 1 / math.sqrt(n)
        sample = {"mean": t * error, "std": 1.0, "nobs": n, "variance_prior": variance_prior}
        return sample | {"prior_loc": 0.0, "prior_scale": width * error, "prior_df": str(df)}

    def balanced(n, df, t) -> dict:
        """A prior so narrow that the posterior has two modes of about equal mass."""
        log_likelihood = -n / 2 * math.log1p(t * t / (n - 1))
        return one(n, df, t * math.exp((log_likelihood + math.log(t)) / df) / math.sqrt(df), t)

    sizes, dfs = (2, 3, 15, 400, 2000, 10**6, 10**9), (0.05, 0.5, 1, 4.5, 60, 1e6, INF)
    found = [one(n, df, between(1e-3, 1e3), between(0.1, 300)) for n in sizes for df in dfs]
    found += [one(n, df, between(1e-8, 1e8), between(1e-3, 1e4)) for n in sizes for df in dfs]
    found += [one(2000, df, math.sqrt(1000), 60) for df in (1, INF)]
    found += [
        one(n, df, math.sqrt((n - 1) / df) * (1 + r), r * math.sqrt(n - 1))  # At and near r = 0.
        for n, df in ((2, 1), (14, 1), (15, 1), (16, 3), (46, 1), (2000, 1))
        for r in (0, 1e-12, 1e-6, 1e-2)
    ]
    found += [balanced(n, df, t) for n in (3, 15, 400, 10**6) for df in (1, 7.5) for t in (4, 12)]
    found += [
        one(n, df, between(0.01, 10), between(0.1, 30), [between(0.1, 1e3), between(0.01, 100)])
        for n in (2, 5, 40)
        for df in (1, 3.3, INF)
    ]
    # Equal samples, on either side of the gap at which one mode becomes two.
    found += [
        {"means": [0.0, gap * 2 * math.sqrt((n - 1) / n)], "stds": [1.0, 1.0], "nobs": [n, n]}
        for n in (2, 30, 5000)
        for gap in (0.99, 1.0, 1.01, 1.5, 1e3)
    ]
    for count in (2, 3, 3, 4, 5, 8, 20):
        for scatter in (0.3, 3, 100):
            most = rng.choice([5, 30, 3000])
            found.append(
                {
                    "means": [round(rng.gauss(0, scatter), 3) for _ in range(count)],
                    "stds": [between(0.03, 30) for _ in range(count)],
                    "nobs": [round(between(2, most)) for _ in range(count)],
                }
            )
    # Two modes so close that one panel of a Gauss rule can hold both.
    found.append(
        {
            "means": [0.8893, 1.7376, 0.13324, -0.46693, -0.96456, -0.0546],
            "stds": [2.314, 0.0969, 0.066336, 0.084929, 0.71618, 1.107],
            "nobs": [1596, 1008, 376, 242, 4436, 2],
        }
    )
    for count in (2, 3, 5, 12):
        for scatter in (0.3, 3, 30):
            for choices in ([INF], [INF, 0.05, 2.5, 1e20], [0.6, 0.9, 7.3, 1e4]):
                found.append(
                    {
                        "values": [round(rng.gauss(0, scatter), 3) for _ in range(count)],
                        "errors": [between(0.1, 10) for _ in range(count)],
                        "df": [str(df) for df in (choices[0], *rng.choices(choices, k=count - 1))],
                    }
                )
    return found


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        rows = [json.dumps(row) for row in pool.map(evaluate, cases())]
    Path(__file__).with_name("posteriors.json").write_text("[\n" + ",\n".join(rows) + "\n]\n")
