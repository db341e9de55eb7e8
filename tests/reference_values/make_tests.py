"""Write tests.json: simulated samples, and the exact posterior of a contrast of their means at 0.

Run it with ``make reference-values``. The samples are reduced in 50 digits, and the sum of t
variables that results goes to make_tsum.py.
"""

import json
import random
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import mpmath

from tests.reference_values.make_tsum import evaluate

SIZES = [(2, 2), (2, 9), (3, 4), (5, 8), (8, 11), (12, 40), (30, 30)]
SIZES += [(2, 3, 4), (8, 13, 13), (5, 5, 20, 9), (4, 6, 8, 10, 12, 14)]


@mpmath.workdps(50)
def solve(case: tuple[list[list[float]], list[float]]) -> dict[str, object]:
    """Return the contrast over its standard error, and the density and the tail at 0."""
    samples, weights = case
    centre, scales = mpmath.mpf(0), []
    for sample, weight in zip(samples, weights, strict=True):
        n, mean = len(sample), mpmath.fsum(sample) / len(sample)
        centre += weight * mean
        scales.append(
            abs(weight) * mpmath.norm([y - mean for y in sample]) / mpmath.sqrt(n * n - n)
        )
    error = mpmath.norm(scales)
    df, statistic = [len(sample) - 1.0 for sample in samples], float(centre / error)
    law = evaluate((df, [float(scale / error) for scale in scales], abs(statistic)))
    exact = {
        "statistic": statistic,
        "pdf": float(float(law["pdf"]) / error),
        "tail": float(law["sf"]),
    }
    return {"samples": samples, "weights": weights} | exact


def cases() -> list[tuple[list[list[float]], list[float]]]:
    """Samples with unequal spreads, some with constant leading digits, from near to far apart."""
    rng, found = random.Random(1935), []
    for sizes in SIZES:
        for gap in (0.5, -5, 40, 3000):
            origin = rng.choice([0, 1e7])
            means = [origin + gap] + [origin] * (len(sizes) - 1)
            spreads = [10 ** rng.uniform(-1, 0.5) for _ in sizes]
            rows = zip(sizes, means, spreads, strict=True)
            samples = [[round(rng.gauss(m, s), 4) for _ in range(n)] for n, m, s in rows]
            others = [-(0.5**k) for k in range(1, len(sizes) - 1)]
            found.append((samples, [1, *others, -1 - sum(others)]))
    return found


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        rows = [json.dumps(row) for row in pool.map(solve, cases())]
    Path(__file__).with_name("tests.json").write_text("[\n" + ",\n".join(rows) + "\n]\n")
