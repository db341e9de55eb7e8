"""Write tsum.json: densities and upper tails of sums of t, in multi-precision arithmetic.

Run it with ``make reference-values``. It shares neither code nor method with tsum. It
inverts the characteristic function along the ray arg(t) = pi/8 by the trapezoidal rule, and carries
enough digits to survive the cancellation in the tail. A value is kept only if the rule agrees to
22 digits with the same rule at half the step.
"""

import json
import math
import random
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from flint import acb, arb, ctx

INF = math.inf
AGREEMENT = 1e-22
BESSEL_LIMIT = 400  # Above this df the mixture of normals is quicker than the Bessel function.

Case = tuple[list[float], list[float], float]


def characteristic_function(df: float, digits: float) -> Callable[[acb], acb]:
    """Return the characteristic function of t(df), continued to |arg t| < pi/4."""
    if df == INF:
        return lambda t: (-t * t / 2).exp()
    a = arb(df) / 2
    root, constant, tolerance = arb(df).sqrt(), 2 / a.gamma(), arb(10) ** -digits

    def bessel_form(t: acb) -> acb:
        z = (root * t).mid()
        for more in (1, 2, 4, 8, 16):
            with ctx.workprec(more * ctx.prec):
                value = constant * (z / 2) ** a * z.bessel_k(a)
            if value.rad() < tolerance:
                break
        return value

    if df <= BESSEL_LIMIT:
        return bessel_form

    # Average exp(-t^2 / 2w) over w = chi2(df) / df, by the trapezoidal rule in log(w).
    depth = digits * math.log(10)
    step = arb(min(math.pi / math.sqrt(df * depth), 2 / depth))
    reach = int((2 * depth / df + 2 * math.sqrt(depth / df)) / float(step))
    logs = [k * step for k in range(-reach, reach + 1)]
    constant = a * a.log() - a.lgamma() + step.log()
    mixture = [(constant + a * (v - v.exp()), (-v).exp() / 2) for v in logs]

    def average(t: acb) -> acb:
        square = t * t
        return sum((weight - square * half_variance).exp() for weight, half_variance in mixture)

    return average


def invert(df: list[float], scale: list[float], x: float, digits: float) -> list[tuple[arb, arb]]:
    """Return (pdf, sf) at x from a rule good to about `digits` decimals, and from half its step."""
    ctx.dps = int(digits) + 40
    factors = [(characteristic_function(f, digits), arb(s)) for f, s in zip(df, scale, strict=True)]
    ray = acb(0, arb.pi() / 8).exp() / (x + max(scale))
    step = arb(1 / digits) / 2
    sums = [[acb(0), acb(0)], [acb(0), acb(0)]]
    k = -int(math.log(digits * math.log(10) / min(*df, 1)) / float(step))
    while True:
        v = k * step
        t = ray * (v - (-v).exp()).exp()
        value = (acb(0, x) * t).exp() * (1 + (-v).exp()) * step
        for function, s in factors:
            value *= function(s * t)
        sums[k % 2][0] += value * t
        sums[k % 2][1] += value
        if k > 0 and abs(value).upper() < arb(10) ** -digits:
            break
        k += 1
    coarse = [2 * part for part in sums[0]]
    fine = [even + odd for even, odd in zip(*sums, strict=True)]
    return [(f.real / arb.pi(), arb(3) / 8 - g.imag / arb.pi()) for f, g in (coarse, fine)]


def evaluate(case: Case) -> dict[str, object]:
    """Compute one case, adding digits until two steps agree."""
    df, scale, x = case
    depth = min(
        (x / s) ** 2 / 2 if f == INF and x < 1e100 else tail_depth(f, x / s)
        for f, s in zip(df, scale, strict=True)
    )
    digits = min(depth / math.log(10), 105) + 30
    for _ in range(4):
        coarse, fine = invert(df, scale, x, digits)
        if all(abs(a / b - 1).upper() < AGREEMENT for a, b in zip(coarse, fine, strict=True)):
            pdf, sf = (value.str(20, radius=False) for value in fine)
            return {"df": [str(f) for f in df], "scale": scale, "x": x, "pdf": pdf, "sf": sf}
        digits *= 1.4
    raise ArithmeticError(f"no agreement for {case}")


def tail_depth(df: float, z: float) -> float:
    """Roughly -log P(t(df) > z)."""
    return df * math.log(math.hypot(1, z / math.sqrt(df))) if df < INF else INF


def point_at(df: list[float], scale: list[float], decades: float) -> float:
    """A point, to four digits, where the upper tail is roughly 10**-decades."""
    depth = decades * math.log(10)
    points = [math.hypot(*scale) * math.sqrt(2 * depth)]
    for f, s in zip(df, scale, strict=True):
        if f < INF:
            points.append(s * math.exp(depth / f) * math.sqrt(-f * math.expm1(-2 * depth / f)))
    return float(f"{max(points):.4g}")


def cases() -> list[Case]:
    """The corners of the promised domain, and a seeded sample of its inside."""
    rng = random.Random(1963)

    def draw(terms: int, least_df: float) -> tuple[list[float], list[float]]:
        def one_df() -> float:
            most = rng.choice([30 * least_df, 30 * least_df, 300 * least_df, 1e9])
            return INF if rng.random() < 0.1 else float(f"{between(least_df, most):.4g}")

        ratio = rng.choice([3, 30, 1000])
        scale = [float(f"{between(1 / ratio, 1):.4g}") for _ in range(terms)]
        return [one_df() for _ in range(terms)], scale

    def between(low: float, high: float) -> float:
        return low * (high / low) ** rng.random()

    corners = [0.5, 1, 4.5, 60, 1e3, 1e9, INF]
    sums = [
        ([f1, f2], scale)
        for f1 in corners
        for f2 in corners
        for scale in ([0.6, 0.8], [0.001, 1.0])
        if f1 <= f2 or scale[0] == 0.001
    ]
    sums += [draw(2, least) for least in (0.5, 0.5, 3, 30) for _ in range(10)]
    sums += [draw(n, least) for n in (3, 4, 5, 7, 10, 20) for least in (0.5, 0.5, 3, 30)]
    sums += [
        ([0.5] * 20, [1.0] * 20),
        ([1e9] * 3, [1.0, 0.5, 0.001]),
        ([0.5, 1e9, INF], [0.001, 1.0, 1.0]),
        ([60, 100, 200, INF], [0.001, 0.3, 1.0, 1.0]),
        ([float(f) for f in range(3, 13)], [1.0] * 10),
    ]
    return [
        (df, scale, point_at(df, scale, decades))
        for df, scale in sums
        for decades in (between(1e-4, 0.3), rng.uniform(0.3, 4), rng.uniform(4, 60), 99)
    ]


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        rows = [json.dumps(row) for row in pool.map(evaluate, cases())]
    Path(__file__).with_name("tsum.json").write_text("[\n" + ",\n".join(rows) + "\n]\n")
