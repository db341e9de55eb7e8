"""Every speed figure of the project, as a ratio to a peer in the same run. Run `make bench`.

Each time is the best of several rounds on one thread, in which tconv and its peer take turns.
Every call of tconv constructs its distribution afresh, so no table is carried over.
"""

import os

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

import itertools
import math
import platform
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from types import ModuleType
from typing import Any, NamedTuple

import gx2
import numpy as np
import scipy
from scipy import integrate, special, stats

import tconv
from tconv.papers import keilson, patil

DF, SCALE = (4.5, 11.0), (0.6, 0.8)
MAIZE = 20.93, 37.79, 15  # The mean, standard deviation and size behind Fan and Berger's Figure 1.
RANGE = 4, 20  # The k and df of the studentized range.
GROUPS = 12, 7, 8, 9, 10  # The sizes for Dunnett's test, with the control first.
MIN_ROUNDS = 7
SAMPLE_SECONDS = 0.01  # Short, so that some samples escape the machine's other work.
TOTAL_SECONDS = 3.0

Work = Callable[[], object]


class Row(NamedTuple):
    """A measured ratio and the bound that it should meet."""

    work: str
    measure: str
    ratio: float
    low: float = 0
    high: float = math.inf


def time_ratio(first: Work, second: Work) -> float:
    """Return the best time of `first` over the best time of `second`."""
    timers = [timeit.Timer(first), timeit.Timer(second)]
    once = [timer.timeit(1) for timer in timers]
    loops = [math.ceil(SAMPLE_SECONDS / seconds) for seconds in once]
    rounds = max(MIN_ROUNDS, int(TOTAL_SECONDS / np.dot(once, loops)))
    times = [[t.timeit(n) / n for t, n in zip(timers, loops, strict=True)] for _ in range(rounds)]
    ours, theirs = np.min(times, axis=0)
    return float(ours / theirs)


def fresh(method: str, x: object) -> np.ndarray:
    """Construct the standard sum of two terms, and call one method."""
    return getattr(tconv.tsum(DF, SCALE), method)(x)


def quad_loop(points: list[float]) -> list[float]:
    """The convolution density by quad, with the leanest plain Python integrand."""
    (f1, f2), (s1, s2) = DF, SCALE
    constant = float(stats.t.pdf(0, f1) * stats.t.pdf(0, f2)) / (s1 * s2)
    c1, c2, p1, p2 = 1 / (f1 * s1**2), 1 / (f2 * s2**2), -(f1 + 1) / 2, -(f2 + 1) / 2

    def integrand(y: float, x: float) -> float:
        return constant * (1 + c1 * y * y) ** p1 * (1 + c2 * (x - y) * (x - y)) ** p2

    return [integrate.quad(integrand, -np.inf, np.inf, (x,), epsrel=1e-10)[0] for x in points]


def bayes_factors(locs: np.ndarray, scales: np.ndarray) -> np.ndarray:
    """The Bayes factors of Fan and Berger's Figure 1, for every pair of location and scale."""
    posterior = tconv.normal_mean_posterior(*MAIZE, prior_loc=locs[:, None], prior_scale=scales)
    return posterior.bayes_factor(0)


def bayes_factors_by_quad(locs: np.ndarray, scales: np.ndarray) -> np.ndarray:
    """The same by quad, again with the leanest plain Python integrand."""
    mean, std, n = MAIZE
    likelihood = stats.t(n - 1, mean, std / n**0.5)
    constant, c, power = float(likelihood.pdf(mean)) / math.pi, n / (n - 1) / std**2, -n / 2

    def integrand(x: float, loc: float, scale: float) -> float:
        prior = scale / (scale * scale + (x - loc) * (x - loc))
        return constant * (1 + c * (x - mean) * (x - mean)) ** power * prior

    priors = itertools.product(locs.tolist(), scales.tolist())
    marginals = [integrate.quad(integrand, -np.inf, np.inf, p, epsrel=1e-10)[0] for p in priors]
    return likelihood.pdf(0) / np.reshape(marginals, (locs.size, scales.size))


def patil_grid() -> list[np.ndarray]:
    """Patil's 18,720 densities, as d, df1, df2 and theta."""
    pairs = np.array([(f1, f2) for f2 in range(1, 10, 2) for f1 in range(f2, 20, 2)])
    df1, df2 = pairs.T[:, :, None, None]
    return [np.arange(36) / 5, df1, df2, np.radians(np.arange(13) * 7.5)[:, None]]


def patil_grid_by_quad() -> np.ndarray:
    """The same by quad on Patil's (2.1.1), with the leanest plain Python integrand."""
    ds, df1, df2, thetas = (a.ravel().tolist() for a in patil_grid())

    def integrand(w: float, sin: float, cos: float, d: float) -> float:
        x, y = w * cos - d * sin, w * sin + d * cos
        return constant * (1 + x * x / f1) ** power1 * (1 + y * y / f2) ** power2

    values = []
    for f1, f2 in zip(df1, df2, strict=True):
        constant = float(stats.t.pdf(0, f1) * stats.t.pdf(0, f2))
        power1, power2 = -(f1 + 1) / 2, -(f2 + 1) / 2
        for theta, d in itertools.product(thetas, ds):
            point = math.sin(theta), math.cos(theta), d
            values.append(integrate.quad(integrand, -np.inf, np.inf, point, epsrel=1e-10)[0])
    return np.array(values)


def peak_memory(work: Work) -> int:
    """Return the most bytes that `work` holds at once, its result included."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def comparison_rows(rng: np.random.Generator) -> Iterator[Row]:
    """Race the multiple comparisons against scipy's."""

    def call(module: ModuleType, method: str, x: object) -> np.ndarray:
        return getattr(module.studentized_range(*RANGE), method)(x)

    for work, method, x, bound in (
        ("sf at 50 points", "sf", np.linspace(0.5, 8, 50), 30),
        ("one ppf", "ppf", 0.95, 20),
    ):
        theirs, ours = (partial(call, module, method, x) for module in (stats, tconv))
        np.testing.assert_allclose(theirs(), ours(), rtol=1e-6)
        ratio = time_ratio(theirs, ours)
        yield Row(f"`studentized_range`, {work}", "scipy's / time", ratio, low=bound)

    control, *samples = (rng.normal(size=n) for n in GROUPS)

    def intervals(module: ModuleType) -> np.ndarray:
        return module.dunnett(*samples, control=control).confidence_interval()

    np.testing.assert_allclose(intervals(stats), intervals(tconv), atol=0.02)
    ratio = time_ratio(partial(intervals, stats), partial(intervals, tconv))
    yield Row("`dunnett` with intervals, four treatments", "scipy's / time", ratio, low=5)

    groups = [np.random.default_rng(n).normal(size=n) for n in range(6, 16)]

    def all_pairs(module: ModuleType, equal_var: bool) -> list[np.ndarray]:
        result = module.tukey_hsd(*groups, equal_var=equal_var)
        return [result.pvalue, *result.confidence_interval()]

    for work, equal_var in (("10 groups with intervals", True), ("the same, Games–Howell", False)):
        peer, own = (partial(all_pairs, module, equal_var) for module in (stats, tconv))
        np.testing.assert_allclose(peer(), own(), atol=1e-6)
        yield Row(f"`tukey_hsd`, {work}", "scipy's / time", time_ratio(peer, own), low=20)


def other_rows(rng: np.random.Generator) -> Iterator[Row]:
    """Race the functions that have no target against the obvious way to do their work."""
    ts, constant = np.linspace(0.1, 10, 1000), 2 * 2.5**2.5 / math.gamma(2.5)

    def integrand(s: float, t: float) -> float:
        return math.erfc(t * s / 2**0.5) * constant * s**4 * math.exp(-2.5 * s * s)

    groups = tconv.datasets.gravity().values()
    means, stds, sizes = np.transpose([(y.mean(), y.std(ddof=1), y.size) for y in groups])
    kernels = np.transpose([means, sizes / (sizes - 1) / stds**2, -sizes / 2]).tolist()

    def product(x: float, power: int) -> float:
        return x**power * math.prod((1 + c * (x - m) * (x - m)) ** p for m, c, p in kernels)

    def pooled_by_quad() -> float:
        mass, first = (integrate.quad(product, 40, 120, (k,), 0, 0, 1e-10)[0] for k in (0, 1))
        return first / mass

    loadings, sphere = np.linspace(0.3, 0.9, 5), rng.normal(size=(2000, 3))
    shape = np.outer(loadings, loadings) + np.diag(1 - loadings**2)

    def by_matrix() -> float:
        units = sphere / np.linalg.norm(sphere, axis=1, keepdims=True)
        angles = np.arccos((units @ units.T).clip(-1, 1))
        return (1.5 - 2 / np.pi * (angles + np.sin(angles))).sum() / len(units)

    three, weights = [tconv.datasets.gravity()[k] for k in (1, 7, 8)], [1, -0.5, -0.5]

    def contrast_by_draws() -> np.ndarray:
        draws = [y.mean() + stats.sem(y) * rng.standard_t(y.size - 1, 10**6) for y in three]
        return np.quantile(np.dot(weights, draws), [0.025, 0.975])

    summaries = rng.normal(size=20_000), 1, 60, 0, rng.uniform(1, 3, 20_000), 90
    angles, spots = rng.uniform(-90, 90, (2, 10**5)), np.linspace(1, 5, 100)

    def plain_vectors() -> np.ndarray:
        up, around = np.radians(angles)
        level = np.cos(up)
        return np.stack([level * np.cos(around), level * np.sin(around), np.sin(up)], axis=-1)

    races: dict[tuple[str, str], tuple[Callable[[], Any], Callable[[], Any]]] = {
        ("`behrens_fisher_test_from_stats`, 20,000 tests", "Welch's `ttest_ind_from_stats`"): (
            lambda: stats.ttest_ind_from_stats(*summaries, equal_var=False).statistic,
            lambda: tconv.behrens_fisher_test_from_stats(*summaries).statistic,
        ),
        ("`mean_contrast`, 95% interval for 3 samples", "a million Monte Carlo draws"): (
            contrast_by_draws,
            lambda: tconv.mean_contrast(three, weights).interval(0.95),
        ),
        ("`chi_expectation` of 1,000 tails of t", "loop of `quad`"): (
            lambda: [integrate.quad(integrand, 0, np.inf, (t,), epsrel=1e-10)[0] for t in ts],
            lambda: tconv.chi_expectation(lambda s: 2 * special.ndtr(-np.outer(ts, s)), 5).value,
        ),
        ("`common_mean_posterior`, mean for 8 samples", "two calls of `quad`"): (
            pooled_by_quad,
            lambda: tconv.common_mean_posterior(means, stds, sizes).mean(),
        ),
        ("`multivariate_t_probability`, 5 variables", "scipy's randomised `cdf`"): (
            lambda: stats.multivariate_t.cdf(np.full(5, 2), shape=shape, df=9, random_state=0),
            lambda: tconv.multivariate_t_probability(-np.inf, 2, loadings, 9),
        ),
        ("`uniformity_test` of 2,000 points", "the statistic by a matrix of angles"): (
            by_matrix,
            lambda: tconv.uniformity_test(sphere).statistic,
        ),
        ("`uniformity_limit`, cdf at 100 points", "the Laguerre transform"): (
            lambda: keilson.limit_cdf(spots),
            lambda: tconv.uniformity_limit().cdf(spots),
        ),
        ("`unit_vectors` of 100,000 points", "numpy's sines and cosines"): (
            plain_vectors,
            lambda: tconv.unit_vectors(*angles),
        ),
    }
    for (work, peer), (theirs, ours) in races.items():
        np.testing.assert_allclose(theirs(), ours(), rtol=0.03 if "draws" in peer else 2e-3)
        yield Row(work, f"{peer} / time", time_ratio(theirs, ours))


def rows() -> Iterator[Row]:
    """Run the benchmarks."""
    rng = np.random.default_rng(0)
    x, q = rng.uniform(-8, 8, 10**7), rng.random(10**7)
    arguments = {"pdf": x, "cdf": x, "ppf": q}

    for method, bound in (("pdf", 1), ("cdf", 0.5), ("ppf", 1)):
        points = arguments[method][: 10**6]
        peer = partial(getattr(stats.t, method), points, DF[0])
        ratio = time_ratio(partial(fresh, method, points), peer)
        yield Row(f"{method} at 1e6 points", f"time / `scipy.stats.t.{method}`", ratio, high=bound)

    grid = np.linspace(0, 8, 2501)
    np.testing.assert_allclose(quad_loop(grid.tolist()), fresh("pdf", grid), rtol=1e-5)
    ratio = time_ratio(partial(quad_loop, grid.tolist()), partial(fresh, "pdf", grid))
    yield Row("pdf at 2,501 points", "loop of `quad` / time", ratio, low=300)

    ratio = max(
        time_ratio(partial(fresh, "sf", point), partial(stats.t.sf, point, DF[0]))
        for point in (0.3, 2.0, -2.0, 10.0)
    )
    yield Row("one scalar sf (worst of four x)", "time / `scipy.stats.t.sf`", ratio, high=5)

    first, second = rng.normal(size=(20_000, 5)), rng.normal(size=(20_000, 8))
    ratio = time_ratio(
        partial(tconv.behrens_fisher_test, first, second, axis=1),
        partial(stats.ttest_ind, first, second, axis=1, equal_var=False),
    )
    yield Row("20,000 tests", "time / Welch's `ttest_ind`", ratio, high=20)

    df = range(3, 13)
    ratio = time_ratio(
        lambda: np.quantile(sum(rng.standard_t(f, 10**6) for f in df), [0.025, 0.975]),
        lambda: tconv.tsum(df).interval(0.95),
    )
    yield Row("95% interval of 10 terms", "a million Monte Carlo draws / time", ratio, low=10)

    priors = MAIZE[0] + np.linspace(0, 60, 61), np.linspace(2.5, 102.5, 41)
    np.testing.assert_allclose(bayes_factors_by_quad(*priors), bayes_factors(*priors), rtol=1e-4)
    ratio = time_ratio(partial(bayes_factors_by_quad, *priors), partial(bayes_factors, *priors))
    yield Row("2,501 Bayes factors", "loop of `quad` / time", ratio, low=50)

    recurrences = partial(patil.density, *patil_grid())
    np.testing.assert_allclose(patil_grid_by_quad(), recurrences().ravel(), atol=1e-7)
    ratio = time_ratio(patil_grid_by_quad, recurrences)
    yield Row("Patil's 18,720 densities by recurrence", "loop of `quad` / time", ratio, low=100)

    yield from comparison_rows(rng)

    weights, spots = np.arange(1, 21) ** -1.5, np.linspace(0.5, 25, 200)
    by_gx2 = partial(gx2.cdf, spots, weights, np.ones(20), np.zeros(20), 0, 0, side="upper")
    np.testing.assert_allclose(by_gx2(), tconv.chi2sum(weights).sf(spots), atol=1e-5)
    ratio = time_ratio(by_gx2, lambda: tconv.chi2sum(weights).sf(spots))
    yield Row("`chi2sum` of 20 terms, sf at 200 points", "`gx2.cdf` / time", ratio, low=20)

    spots = np.linspace(0.5, 25, 10**6)
    ratio = time_ratio(lambda: tconv.chi2sum(weights).sf(spots), partial(stats.chi2.sf, spots, 4.5))
    yield Row("`chi2sum` of 20 terms, sf at 1e6 points", "time / `scipy.stats.chi2.sf`", ratio)

    sphere = rng.normal(size=(20_000, 3))
    megabytes = peak_memory(partial(tconv.uniformity_test, sphere)) / 1e6
    yield Row("`uniformity_test` of 20,000 points", "peak memory / 1 MB", megabytes, high=200)

    yield from other_rows(rng)

    for method, points in arguments.items():
        large, small = partial(fresh, method, points), partial(fresh, method, points[: 10**6])
        work = f"{method} at 1e7 points"
        # Linear time gives 10; a quarter more allows for the cache and for noise.
        yield Row(work, "time / time at 1e6", time_ratio(large, small), high=12.5)
        yield Row(work, "peak memory / result", peak_memory(large) / points.nbytes, high=4)


def main() -> None:
    """Print the table in Markdown."""
    print(
        f"{platform.machine()}, Python {platform.python_version()}, "
        f"numpy {np.__version__}, scipy {scipy.__version__}\n"
    )
    print("| Work | Ratio | Measured | Target |\n|---|---|---|---|")
    for row in rows():
        target = f"≥ {row.low}" if row.low else f"≤ {row.high}" if row.high < math.inf else "none"
        missed = "" if row.low <= row.ratio <= row.high else " (missed)"
        print(f"| {row.work} | {row.measure} | {row.ratio:.3g} | {target}{missed} |", flush=True)


if __name__ == "__main__":
    main()
