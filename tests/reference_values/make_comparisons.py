"""Write comparisons.json: the studentized range, Dunnett's tail and multivariate t probabilities.

Run it with ``make reference-values``. It shares no code with the package. It sums the textbook
double integrals, as they stand, in multi-precision arithmetic. Each sum is halved until the rule
at twice its step agrees to 13 digits, which leaves the rule itself about twice as many.
"""

import json
import math
import random
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

from flint import arb, ctx

INF = math.inf


def integral(f, step: float, low: float, high: float, floor: float = 0) -> arb:
    """Integrate f over the line. It has no peak outside (low, high) but its only one."""
    value = cache(lambda x: f(arb(x)).mid())
    while True:
        first = math.floor(low / step)
        terms = {k: value(k * step) for k in range(first, math.ceil(high / step) + 1)}
        for k, way in ((first, -1), (max(terms), 1)):
            top = max(terms.values())
            while terms[k] > 1e-20 * top:
                k += way
                terms[k] = value(k * step)
                top = max(top, terms[k])
        fine = sum(terms.values()) * step
        coarse = sum(term for k, term in terms.items() if k % 2) * 2 * step
        if abs(fine - coarse).mid() <= 1e-13 * fine.mid() + floor:
            return fine.mid()
        step /= 2


def density(z):
    return (-z * z / 2).exp() / (2 * arb.pi()).sqrt()


def above(z):
    return (z / arb(2).sqrt()).erfc() / 2


def between(low, high):
    if not (low > -INF and high < INF):
        return above(low) if low > -INF else above(-high) if high < INF else arb(1)
    return above(low) - above(high) if low + high > 0 else above(-high) - above(-low)


def over_chi(function, df: float, log_point: float = 0.0, start: float = 0.0) -> arb:
    """Average function(log_point + log S), on a lattice that different calls share."""
    if df == INF:
        return function(arb(log_point))
    a = arb(df) / 2

    def integrand(t):
        v = t - log_point
        return 2 * (a * (a.log() + 2 * v - (2 * v).exp()) - a.lgamma()).exp() * function(t)

    step = 2.0 ** math.floor(math.log2(min(0.125, 0.5 / math.sqrt(df))))
    return integral(integrand, step, log_point + start, log_point + start + step)


def range_cases(k: float) -> list[dict]:
    ctx.dps = 50

    @cache
    def inner(name: str, t: float) -> arb:
        w = arb(t).exp()
        if t < -30:  # The leading power is exact to 26 digits.
            cdf = arb(k).sqrt() * (w / (2 * arb.pi()).sqrt()) ** (k - 1)
            return {"cdf": cdf, "sf": 1 - cdf, "pdf": (k - 1) * cdf}[name]
        if w > 45:  # Only one pair can be so far apart.
            pair = w / arb(2).sqrt()
            sf = k * (k - 1) * above(pair)
            return {"cdf": 1 - sf, "sf": sf, "pdf": k * (k - 1) * density(pair) * pair}[name]

        def integrand(z):
            if name == "sf":
                share = above(z + w) / above(z)
                return k * density(z) * above(z) ** (k - 1) * -((k - 1) * (-share).log1p()).expm1()
            if name == "cdf":
                return k * density(z) * between(z, z + w) ** (k - 1)
            return k * (k - 1) * w * density(z) * density(z + w) * between(z, z + w) ** (k - 2)

        return integral(integrand, 0.25, -float(w) / 2 - 0.1, -float(w) / 2 + 0.1)

    rng, rows = random.Random(k), []
    middle = 2 * math.sqrt(2 * math.log(k)) - 1.3
    for df in (0.5, 1, 2.5, 12, 60, 1000, 1e6, INF):
        for decades in (rng.uniform(0.3, 3), rng.uniform(3, 20), 52):
            depth = decades * math.log(10)
            width = math.sqrt(2 * df * math.expm1(2 * depth / df)) if df < INF else 2 * depth**0.5
            for x in (middle * math.exp(-depth / (k - 1)), math.hypot(middle, width)):
                t = round(math.log(x) * 1024) / 1024  # The point is exp(t).
                row = {"kind": "range", "k": k, "df": str(df), "x": math.exp(t)}
                for name in ("pdf", "cdf" if x < middle else "sf"):
                    value = over_chi(
                        lambda s, name=name: inner(name, float(s)), df, t, min(0, 4 - t)
                    )
                    row[name] = float(value / (arb(t).exp() if name == "pdf" else 1))
                rows.append(row)
    return rows


def rectangle(lower, upper, loadings, shifts, df, outside=False) -> float:
    """Return the probability of a rectangle, or of what lies outside it."""
    owns = [(1 - arb(loading) ** 2).sqrt() for loading in loadings]
    finite = [abs(x) for x in (*lower, *upper) if abs(x) < INF]

    def given_scale(v):
        s = v.exp()

        def integrand(z):
            product = arb(1)
            for low, high, loading, shift, own in zip(
                lower, upper, loadings, shifts, owns, strict=True
            ):
                ends = [
                    x if abs(x) == INF else (x * s - shift - loading * z) / own for x in (low, high)
                ]
                product *= between(*map(arb, ends))
            return density(z) * (1 - product if outside else product)

        reach = min(float(s) * max(finite), 30) if outside else 0
        return integral(integrand, 0.25, -reach - 0.1, reach + 0.1, 1e-90 * outside)

    return float(over_chi(given_scale, float(df), start=min(0, math.log(8 / max(finite)))))


def rectangle_case(case: dict) -> list[dict]:
    ctx.dps = 40
    limits = ([float(x) for x in case[key]] for key in ("lower", "upper"))
    value = rectangle(*limits, case["loadings"], case["noncentrality"], case["df"])
    return [case | {"probability": value}]


def dunnett_case(case: dict) -> list[dict]:
    ctx.dps = 100
    control, *sizes = case["sizes"]
    loadings = [(arb(n) / (n + control)).sqrt() for n in sizes]
    count, t = len(sizes), case["t"]
    lower = [-t if case["alternative"] == "two-sided" else -INF] * count
    df = sum(case["sizes"]) - count - 1
    return [case | {"pvalue": rectangle(lower, [t] * count, loadings, [0] * count, df, True)}]


def jobs() -> list[tuple]:
    rng = random.Random(1955)
    found = [(range_cases, k) for k in (2, 2.5, 3, 10, 100, 10_000)]
    for df in (0.5, 3, 17.5, 300, INF):
        for far in (0, 0, 1, 1):
            count = rng.choice([2, 3, 4])
            size = 1 if not far else 13 if df == INF else math.sqrt(df * math.expm1(2 * 90 / df))
            lower = [
                float(f"{size * rng.uniform(0.3 if far else -2, 1):.3g}") for _ in range(count)
            ]
            upper = [x + size * rng.choice([1e-6, 0.5, 3, INF]) for x in lower]
            lower[0] = lower[0] if upper[0] == INF else rng.choice([lower[0], -INF])
            case = {
                "kind": "rectangle",
                "lower": [*map(str, lower)],
                "upper": [*map(str, upper)],
                "loadings": [round(rng.uniform(-0.6, 0.97), 3) for _ in range(count)],
                "noncentrality": [rng.choice([0, round(rng.gauss(0, 2), 2)]) for _ in range(count)],
                "df": str(df),
            }
            found.append((rectangle_case, case))
    designs = [[6, 4, 5], [2, 1, 1, 3], [3, 30, 2], [40, 5, 5, 5, 9], [200, 300, 100]]
    for sizes in designs:
        df = sum(sizes) - len(sizes)
        far = float(f"{math.sqrt(df * math.expm1(2 * 115 / df)):.4g}")
        points = [("two-sided", 2.5), ("two-sided", far), ("greater", -0.7), ("greater", far)]
        found += [
            (dunnett_case, {"kind": "dunnett", "sizes": sizes, "alternative": side, "t": t})
            for side, t in points
        ]
    return found


def run(job: tuple) -> list[dict]:
    return job[0](job[1])


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        rows = [json.dumps(row) for part in pool.map(run, jobs()) for row in part]
    Path(__file__).with_name("comparisons.json").write_text("[\n" + ",\n".join(rows) + "\n]\n")
