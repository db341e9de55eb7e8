"""Exact distributions of sums of Student t variables, and the inference that rests on them."""

import importlib
from types import ModuleType

from tconv import datasets
from tconv.distributions.tsum.distribution import behrens_fisher, tsum
from tconv.inference.contrast import mean_contrast
from tconv.inference.posteriors import common_mean_posterior, normal_mean_posterior
from tconv.inference.two_samples import (
    BehrensFisherResult,
    behrens_fisher_test,
    behrens_fisher_test_from_stats,
)
from tconv.numerics.accuracy import AccuracyWarning

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "BehrensFisherResult",
    "behrens_fisher",
    "behrens_fisher_test",
    "behrens_fisher_test_from_stats",
    "common_mean_posterior",
    "datasets",
    "mean_contrast",
    "normal_mean_posterior",
    "tsum",
]


def __getattr__(name: str) -> ModuleType:
    # Loaded on first use, since they serve the book and most programs never need them.
    if name in ("papers", "reference"):
        return importlib.import_module(f"tconv.{name}")
    raise AttributeError(f"module 'tconv' has no attribute {name!r}")
