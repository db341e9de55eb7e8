"""Measure uncertainty budgets against the values in budgets.json. Run `make accuracy`."""

import json
from pathlib import Path

import numpy as np

import tconv


def load() -> list[dict]:
    return json.loads(Path(__file__).with_name("budgets.json").read_text())


def errors(case: dict) -> list[float]:
    """Return the largest relative errors of the density, the tail and the quantile."""
    budget = tconv.uncertainty_budget(case["u"], case["df"], case["shape"])
    x, pdf, sf = (np.array(case[name]) for name in ("x", "pdf", "sf"))
    ratios = budget.pdf(x) / pdf, [budget.sf(x), budget.cdf(-x)] / sf, budget.isf(sf) / x
    return [np.abs(ratio - 1).max() for ratio in ratios]


def main() -> None:
    print(
        "| Budgets | Cases | Points | Least tail | pdf | Tails | Quantiles |\n" + "|---" * 7 + "|"
    )
    for name, smooth in (("With a normal or t line", True), ("Bounded lines alone", False)):
        group = [case for case in load() if ("normal" in case["shape"]) == smooth]
        worst = " | ".join(map("{:.1e}".format, np.max([errors(case) for case in group], axis=0)))
        tails = np.concatenate([case["sf"] for case in group])
        print(f"| {name} | {len(group)} | {tails.size} | {tails.min():.0e} | {worst} |")


if __name__ == "__main__":
    main()
