"""Write chi2sum.json: densities and tails of weighted sums of chi-squared variables.

Run it with ``make reference-values``. It shares no code with the package. It inverts the moment
generating function along a straight ray, in 45 digits, and keeps a value only if two Gauss rules
agree to 16. In the three limiting laws on the sphere, the terms from the 400th on enter by a power
series, whose coefficients are infinite sums taken by Richardson's extrapolation.
"""

import itertools
import json
import math
import random
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import mpmath
from flint import acb, arb, ctx

DECADES = [0.5, 3, 12, 40, 101]
HEAD = 400  # Terms of a limiting law that are taken one by one.


def log_generating(terms: list, series: list, s):
    total = sum(c * s ** (m + 1) for m, c in enumerate(series))
    for w, df, nc in terms:
        rest = 1 - 2 * w * s
        total += nc * w * s / rest - df / 2 * rest.log()
    return total


def saddle(terms: list, decades: float, sigma: float = 0) -> tuple[float, float]:
    """Return s > 0 and x such that Chernoff's bound on the upper tail is 10**-decades."""
    top = max(w for w, _, _ in terms)
    low, high = -40.0, 36.0 if top > 0 else 100.0 if sigma else 560.0
    for _ in range(45):
        t = (low + high) / 2
        s = 0.5 / top / (1 + math.exp(-t)) if top > 0 else math.exp(t)
        rests = [max(1 - 2 * w * s, 1e-17) for w, _, _ in terms]
        rows = list(zip(terms, rests, strict=True))
        x = sum(w * (df + nc / rest) / rest for (w, df, nc), rest in rows)
        log_m = sum(nc * w * s / rest - df / 2 * math.log(rest) for (w, df, nc), rest in rows)
        x, log_m = x + s * sigma**2, log_m + (s * sigma) ** 2 / 2
        low, high = (t, high) if s * x - log_m < decades * math.log(10) else (low, t)
    return s, x


def upper_tail(terms: list, series: list, s: float, x: float) -> list[float]:
    """Return the tail and the density."""
    ctx.dps = 45
    terms = [tuple(map(arb, term)) for term in terms]
    stretched = [(w / (1 - 2 * w * s), df + 2 * nc / (1 - 2 * w * s)) for w, df, nc in terms]
    variance = sum(2 * w * w * df for w, df in stretched) + 2 * sum(series[1:2])
    width = min(s, float(1 / variance.sqrt()))
    top = log_generating(terms, series, acb(s)) - arb(s) * x

    def f(way, t, power):
        z = s + way * width * t
        return (log_generating(terms, series, z) - z * x - top).exp() * (z / s) ** (power - 1)

    def length(way) -> float:
        """Return how far the ray must go, or infinity if the integrand grows on it."""
        t = 1.0
        while (size := abs(f(way, t, 1)).mid()) * t > 1e-24:
            if size > 100:
                return math.inf
            t *= 2
        return t

    end, lean = min((length(acb(lean, 1)), lean) for lean in (-0.6, 0.6))
    way, edges = (
        acb(lean, 1),
        [0, *(2 ** (k / 2) for k in range(-2, 2 * round(math.log2(end)) + 1))],
    )
    sums = []
    for count in (28, 40):
        rule, totals = [arb.legendre_p_root(count, k, True) for k in range(count)], [acb(0)] * 2
        for low, high in itertools.pairwise(map(arb, edges)):
            for node, weight in rule:
                t = (low + high + node * (high - low)) / 2
                term = f(way, t, 1) * weight * (high - low) / 2
                totals = [totals[0] + term / (s + way * width * t), totals[1] + term]
        sums.append([(total * way * width * top.exp()).imag / arb.pi() for total in totals])
    assert all(abs(rough / fine - 1) < 1e-16 for rough, fine in zip(*sums, strict=True)), x
    return [float(value) for value in sums[1]]


def sum_cases(terms: list, sigma: float) -> list[dict]:
    ctx.dps = 45
    rows, series = [], [0, arb(sigma) ** 2 / 2] if sigma else []
    for side, sign in (("sf", 1), ("cdf", -1)):
        turned = [(sign * w, df, nc) for w, df, nc in terms]
        for decades in DECADES if len(terms) < 1000 else DECADES[::4]:
            s, x = saddle(turned, decades, sigma)
            tail, pdf = upper_tail(turned, series, s, x := float(f"{x:.9g}"))
            rows.append({"x": sign * x, "pdf": pdf, side: tail})
    return rows


def sphere_cases(statistic: str) -> list[dict]:
    """Take the limiting law from (2.4) and (2.5) of Keilson et al."""
    mpmath.mp.dps, ctx.dps = 70, 45

    def term(k, odd: int) -> tuple:
        ratio = mpmath.rf(k + 1, -0.5) ** 2 / mpmath.pi
        return ratio / (2 * k - 1) / (2 * k - 1 if odd else 2 * k + 2), 4 * k + 1 - 2 * odd, 0

    parities = {"ajne": [1], "gine": [0], "combined": [0, 1]}[statistic]
    terms = [term(mpmath.mpf(k), odd) for k in range(1, HEAD + 1) for odd in parities]
    series = []
    for m in range(1, 7):

        def part(k, m=m):
            return sum(
                df * (2 * w) ** m / (2 * m) for w, df, _ in (term(k, odd) for odd in parities)
            )

        total = mpmath.nsum(part, [1, mpmath.inf], method="richardson")
        series.append(arb(str(total - sum(part(mpmath.mpf(k)) for k in range(1, HEAD + 1)))))
    rough, rows = [tuple(map(float, term)) for term in terms], []
    for side, sign in (("sf", 1), ("cdf", -1)):
        turned = [(sign * arb(str(w)), int(df), 0) for w, df, _ in terms]
        for decades in DECADES:
            s, x = saddle([(sign * w, df, 0) for w, df, _ in rough], decades)
            x = float(f"{x + sign * float(series[0]):.9g}")
            tail, pdf = upper_tail(
                turned, [c * sign ** (m + 1) for m, c in enumerate(series)], s, x
            )
            rows.append({"x": sign * x, "pdf": pdf, side: tail})
    return rows


def many_terms(name: str) -> list:
    """Return sums that are too long to store, for here and for the tests."""
    if name == "powers":
        return [(k**-2.0, 1.0, 0.0) for k in range(1, 10_001)]
    return [((-1) ** k * 10 ** (-k / 100), 0.5 + k % 3, float(k % 7 == 0)) for k in range(1000)]


def run(job: dict) -> dict:
    if "statistic" in job:
        return job | {"points": sphere_cases(job["statistic"])}
    terms = many_terms(job["name"]) if "name" in job else job["terms"]
    return job | {"points": sum_cases(terms, job.get("sigma", 0))}


def jobs() -> list[dict]:
    rng = random.Random(1983)
    sums = [
        [(1, 0.5, 0)],
        [(1, 0.5, 0), (-1, 0.5, 0)],
        [(1, 0.01, 0), (0.99, 500, 0)],
        [(-1, 1, 0), (1e-3, 1e4, 0)],
        [(1, 1, 1e4), (-0.3, 2, 50)],
        [(1, 1e6, 0), (0.5, 3, 1e6)],
        [(1, 1, 0), (1 - 1e-9, 1, 0), (1e-30, 1, 0)],
        [(k**-1.5, 1, 0) for k in range(1, 21)],
    ]
    for _ in range(40):
        span, negative, noncentral = (
            rng.choice([1, 4, 12]),
            rng.choice([0, 0.4]),
            rng.choice([0, 0.5]),
        )
        sums.append(
            [
                (
                    float(f"{10 ** -rng.uniform(0, span):.4g}") * (-1) ** (rng.random() < negative),
                    rng.choice([1, 1, 2, round(10 ** rng.uniform(-1, 2.5), 2)]),
                    round(10 ** rng.uniform(-2, 2.5), 2) * (rng.random() < noncentral),
                )
                for _ in range(rng.choice([2, 3, 5, 12]))
            ]
        )
    limits = [{"statistic": name} for name in ("ajne", "gine", "combined")]
    return [
        {"name": "powers"},
        {"name": "alternating"},
        *limits,
        *({"terms": terms} for terms in sums),
        *({"terms": terms, "sigma": 10.0 ** rng.randint(-6, 2)} for terms in sums[:24]),
    ]


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        rows = [json.dumps(row) for row in pool.map(run, jobs())]
    Path(__file__).with_name("chi2sum.json").write_text("[\n" + ",\n".join(rows) + "\n]\n")
