"""The posterior of a normal mean, under a t prior or from several samples."""

from __future__ import annotations

from collections.abc import Mapping, Set, Sized
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tconv.distributions.base import written_call
from tconv.distributions.tproduct.distribution import MAX_FACTORS, MAX_RATIO, TProduct
from tconv.distributions.tsum.distribution import tsum
from tconv.inference.alternatives import Alternative, check_alternative
from tconv.inference.samples import check_nobs
from tconv.inputs import DF_ALLOWED, MIN_DF, as_masked, require
from tconv.inputs.batches import (
    Batch,
    as_batch,
    as_batch_of_terms,
    as_points,
    not_finite,
    standing_in,
)
from tconv.inputs.digits import rounding_in_summary, warn_of_lost_digits, warn_of_rounding
from tconv.numerics.accuracy import check_cancellation
from tconv.numerics.arrays import Array, Floats

MAX_NOBS = 1e15  # Beyond this, rounding alone could move a log likelihood by more than 1.


class normal_mean_posterior(TProduct):
    r"""The posterior of the mean of a normal sample, under a Student t prior.

    .. math:: p(\mu) = \frac{l(\mu)\,\pi(\mu)}{m}, \qquad m = \int l(\mu)\,\pi(\mu)\,d\mu

    The likelihood :math:`l` is the density of ``mean + std / sqrt(nobs) * t(nobs - 1)``, which is
    what remains when the unknown variance has been integrated out. The prior :math:`\pi` is the
    density of ``prior_loc + prior_scale * t(prior_df)``. The result behaves like a frozen
    distribution of ``scipy.stats``, with the methods of `tsum`. The arguments broadcast to a batch.

    Parameters
    ----------
    mean, std, nobs : array_like
        The sample's mean, standard deviation (with divisor n − 1) and size (at least 2).
    prior_loc, prior_scale : array_like
        The centre and the scale of the prior, in the units of the data.
    prior_df : array_like, optional
        The prior's degrees of freedom: 1 for a Cauchy prior, ``inf`` for a normal one.
    variance_prior : pair of array_like, optional
        ``(shape, scale)`` of an inverse gamma prior on the variance of one observation, as in
        ``scipy.stats.invgamma(shape, scale=scale)``. By default the prior is flat in the logarithm
        of the variance, and ``std`` must then be positive.

    Raises
    ------
    ValueError
        For an impossible or missing parameter, and beyond these limits: `nobs` or the shape of
        1e15, and a mean or scale 1e100 times the smaller of the standard error and `prior_scale`.
        In a batch, a member with a missing parameter or too few data is NaN, and warns.

    Notes
    -----
    The model is that of Fan and Berger (1989), section 1.1.1. As there, :math:`l` is scaled to
    integrate to 1 over :math:`\mu`. So marginal likelihoods compare priors on the mean for one
    sample and one `variance_prior`; they cannot compare priors on the variance.

    The log marginal likelihood, the mean (in posterior standard deviations) and the relative
    variance, density and tails are good to 1e-10, also when the posterior has two modes.

    Examples
    --------
    Darwin's 15 differences in height, under a Cauchy prior whose quartiles are −20 and 20:

    >>> from tconv import datasets, normal_mean_posterior
    >>> y = datasets.darwin()
    >>> posterior = normal_mean_posterior(y.mean(), y.std(ddof=1), 15, prior_loc=0, prior_scale=20)
    >>> print("{:.2f}, {:.1f} to {:.1f}".format(posterior.mean(), *posterior.interval(0.95)))
    16.66, -2.6 to 36.4
    >>> print(f"{posterior.bayes_factor(0):.4f}")
    0.5784
    """

    def __init__(
        self,
        mean: ArrayLike,
        std: ArrayLike,
        nobs: ArrayLike,
        *,
        prior_loc: ArrayLike,
        prior_scale: ArrayLike,
        prior_df: ArrayLike = 1,
        variance_prior: tuple[ArrayLike, ArrayLike] | None = None,
    ) -> None:
        raw = {"mean": mean, "std": std, "nobs": nobs}
        raw |= {"prior_loc": prior_loc, "prior_scale": prior_scale, "prior_df": prior_df}
        variance = _as_variance_prior(variance_prior)
        arrays, batch = as_batch(**raw, **variance)
        given = {name: a.copy() for name, a in zip(raw | variance, arrays, strict=True)}
        _check_sample(given, batch, may_be_constant=bool(variance))
        centre, df = given["prior_loc"], given["prior_df"]
        batch.require("prior_loc", centre, np.isfinite(centre), "finite")
        for name in ("prior_scale", *variance):
            value = given[name]
            batch.require(name, value, (value > 0) & (value < np.inf), "positive and finite")
        for name in list(variance)[:1]:
            require(name, given[name], ~(given[name] > MAX_NOBS), "at most 1e15")
        batch.require("prior_df", df, df >= MIN_DF, DF_ALLOWED)
        self._given: dict[str, Any] = {name: given[name] for name in raw}
        if variance:
            self._given["variance_prior"] = tuple(given[name] for name in variance)

        void, shape = self._adopt(batch), batch.shape
        mean, std, nobs, prior_loc, prior_scale, prior_df, *alpha_beta = (
            standing_in(void, a, 2) for a in given.values()
        )
        df, error = nobs - 1, std / np.sqrt(nobs)
        if variance:  # Fan and Berger's (7) and (8), without squares that could overflow.
            alpha, beta = alpha_beta
            df = df + 2 * alpha
            error = np.hypot(
                error * np.sqrt((nobs - 1) / df), np.sqrt(beta) * np.sqrt(2 / nobs / df)
            )
        self._likelihood, self._prior = (df, error, mean), (prior_df, prior_scale, prior_loc)
        df, scale, centre = (
            np.stack([np.broadcast_to(a, shape) for a in pair], axis=-1)
            for pair in zip(self._likelihood, self._prior, strict=True)
        )
        _check_range("mean, prior_loc, prior_scale and the standard error", scale, centre)
        for name in ("mean", "prior_loc"):
            warn_of_lost_digits(name, raw[name], given[name], scale.min(axis=-1))
        if not variance:
            warn_of_rounding(
                std, rounding_in_summary(raw["mean"], raw["std"], given["mean"], std, nobs)
            )
        super().__init__(df, scale, centre, np.ones(df.shape, dtype=bool))

    def __repr__(self) -> str:
        return written_call("normal_mean_posterior", **self._given)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._pickled(partial(normal_mean_posterior, **self._given))

    def bayes_factor(self, null: ArrayLike, *, alternative: Alternative = "two-sided") -> Floats:
        r"""Return the Bayes factor in favour of :math:`\mu` = `null`, against the prior.

        It is :math:`l(\text{null}) / m`: values above 1 favour the null. Many packages report the
        reciprocal, and put their prior on the mean in units of the unknown standard deviation.

        Parameters
        ----------
        null : array_like
            The value of the mean under the null hypothesis, broadcast with the batch.
        alternative : {"two-sided", "less", "greater"}, optional
            The whole prior, or only its part below or above `null`, scaled to integrate to 1.

        Returns
        -------
        float or ndarray
            The factor. Where it would overflow or underflow, use `log_bayes_factor`.
        """
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(self.log_bayes_factor(null, alternative=alternative))

    def log_bayes_factor(
        self, null: ArrayLike, *, alternative: Alternative = "two-sided"
    ) -> Floats:
        """Return the natural logarithm of `bayes_factor`, also where that underflows."""
        check_alternative(alternative)
        (point,) = as_points(self._shape, self._axes, null=null)
        require("null", point, ~np.isinf(point), "finite")
        null = as_masked("null", null)  # Its labels have been checked.
        at_null = _one_term(*self._likelihood).logpdf(null)
        if alternative == "two-sided":
            return at_null - self._log_marginal
        side = "logcdf" if alternative == "less" else "logsf"
        before, after = (getattr(law, side)(null) for law in (_one_term(*self._prior), self))
        check_cancellation("the Bayes factor against so improbable a side", after)
        with np.errstate(invalid="ignore"):
            return (at_null - self._log_marginal) + (before - after)


class common_mean_posterior(TProduct):
    r"""The posterior of the mean that several normal samples share, each with its own variance.

    .. math:: p(\mu) \propto \prod_i \left(1 + \frac{n_i (\mu - \bar y_i)^2}{(n_i - 1) s_i^2}
              \right)^{-n_i/2}

    The priors on the mean and on the logarithms of the variances are flat (Fan and Berger 1989,
    section 1.1.2). The result behaves like a frozen distribution of ``scipy.stats``, with the
    methods of `tsum`.

    Parameters
    ----------
    means, stds, nobs : array_like
        Each sample's mean, positive standard deviation (with divisor n − 1) and size (at least 2).
        They broadcast. The samples lie along the last axis; any leading axes are a batch, whose
        rows may differ in length. A sample with a masked entry is left out. For standard errors
        with any degrees of freedom, use `from_errors`.

    Raises
    ------
    ValueError
        For an impossible or missing parameter, for fewer than 2 samples, and beyond these limits:
        1,000 samples, `nobs` of 1e15, and a mean or standard error 1e100 times the least of those
        errors. In a batch, a member with a missing parameter or too few data is NaN, and warns.

    Notes
    -----
    The model takes for granted that the samples have one mean. If they disagree sharply, the
    posterior does not cover them all: it sides with some, or has several modes.

    The marginal likelihood is the integral of the product of the samples' t densities. A flat prior
    has no definite height, so there is no Bayes factor. The accuracy is that of
    `normal_mean_posterior`.

    Examples
    --------
    >>> from tconv import common_mean_posterior, datasets
    >>> series = datasets.gravity().values()
    >>> posterior = common_mean_posterior(
    ...     [y.mean() for y in series], [y.std(ddof=1) for y in series], [len(y) for y in series]
    ... )
    >>> print(f"{posterior.mean():.2f} {posterior.std():.2f}")
    78.83 0.79
    """

    def __init__(self, means: ArrayLike, stds: ArrayLike, nobs: ArrayLike) -> None:
        self._pool({"means": means, "stds": stds, "nobs": nobs})

    @classmethod
    def from_errors(
        cls, values: ArrayLike, errors: ArrayLike, df: ArrayLike
    ) -> common_mean_posterior:
        r"""Return the posterior from results that come as a value, a standard error and its df.

        .. math:: p(\mu) \propto \prod_i \left(1 + \frac{(\mu - \text{values}_i)^2}
                  {\text{df}_i \; \text{errors}_i^2} \right)^{-(\text{df}_i + 1)/2}

        Parameters
        ----------
        values, errors : array_like
            Each laboratory's result and its standard error, or standard uncertainty. They broadcast
            with `df`, and the laboratories lie along the last axis.
        df : array_like
            The degrees of freedom of each error: positive real numbers, with ``inf`` for an error
            that is known exactly.

        Examples
        --------
        If every error is known exactly, the posterior is normal, around the weighted mean:

        >>> from tconv import common_mean_posterior
        >>> posterior = common_mean_posterior.from_errors([10, 15], [1, 2], float("inf"))
        >>> print(f"{posterior.mean():.6f} {posterior.var():.6f}")
        11.000000 0.800000
        """
        posterior = object.__new__(cls)
        posterior._pool({"values": values, "errors": errors, "df": df})
        return posterior

    def _pool(self, raw: dict[str, ArrayLike]) -> None:
        arrays, mask, count, batch = as_batch_of_terms(
            raw, {}, MAX_FACTORS, "samples on their last axis", least=2
        )
        shape, centre_name = (*batch.shape, count), next(iter(raw))
        used = np.full(shape, True if mask is None else ~mask)
        few = f"{', '.join(raw)} must hold from 2 to {MAX_FACTORS} samples on their last axis"
        batch.set_aside(used.sum(axis=-1) < 2, few, used.sum(axis=-1))
        given = dict(zip(raw, arrays, strict=True))
        if mask is not None:
            # A sample that is left out takes the numbers of one that is used, and gets no weight.
            stand_in = np.where(used, np.arange(count), used.argmax(axis=-1)[..., None])
            for name, value in given.items():
                given[name] = np.take_along_axis(np.broadcast_to(value, shape), stand_in, axis=-1)
        if "nobs" in raw:
            _check_sample(given, batch, may_be_constant=False, terms=True)
        else:
            _check_results(given, batch)
        void = self._adopt(batch)
        self._given = {name: np.full(shape, value) for name, value in given.items()}
        centre, spread, size = (standing_in(void, a, 2, terms=True) for a in self._given.values())
        if not used.all():
            self._given[centre_name] = np.ma.array(self._given[centre_name], mask=~used)

        df, errors = (size - 1, spread / np.sqrt(size)) if "nobs" in raw else (size, spread)
        _check_range(f"{centre_name} and the standard errors", errors, centre)
        if mask is None:
            warn_of_lost_digits(centre_name, raw[centre_name], arrays[0], errors)
        if "stds" in raw:
            given_stds = raw["stds"] if mask is None else arrays[1]  # Ragged rows make no array.
            warn_of_rounding(
                spread, rounding_in_summary(arrays[0], given_stds, centre, spread, size)
            )
        super().__init__(df, errors, centre, used if void is None else used | void[..., None])

    def __repr__(self) -> str:
        method = "" if "nobs" in self._given else ".from_errors"
        return written_call(f"common_mean_posterior{method}", **self._given)

    def __reduce__(self) -> tuple[Any, ...]:
        make = common_mean_posterior if "nobs" in self._given else common_mean_posterior.from_errors
        return self._pickled(make, *self._given.values())


def _one_term(df: Array, scale: Array, loc: Array) -> tsum:
    return tsum(np.expand_dims(df, -1), np.expand_dims(scale, -1), loc)


def _check_sample(
    given: dict[str, Array], batch: Batch, may_be_constant: bool, terms: bool = False
) -> None:
    """Check a mean, a standard deviation and a size, which come first in that order."""
    (mean_name, mean), (std_name, std), (_, nobs), *_ = given.items()
    batch.require(mean_name, mean, np.isfinite(mean), "finite", not_finite, terms)
    check_nobs("nobs", nobs, batch, terms)
    require("nobs", nobs, ~(nobs > MAX_NOBS), "at most 1e15")
    valid = (std >= 0) & (std < np.inf)
    batch.require(std_name, std, valid, "finite and not negative", _not_negative, terms)
    if not may_be_constant:
        why = "positive, since a constant sample has no posterior without a prior on its variance"
        batch.require(std_name, std, std > 0, why, _not_negative, terms)


def _check_results(given: dict[str, Array], batch: Batch) -> None:
    values, errors, df = given.values()
    batch.require("values", values, np.isfinite(values), "finite", not_finite, terms=True)
    valid = (errors > 0) & (errors < np.inf)
    batch.require("errors", errors, valid, "positive and finite", _not_negative, terms=True)
    batch.require("df", df, df >= MIN_DF, DF_ALLOWED, terms=True)


def _not_negative(spread: Array) -> np.ndarray:
    """Excuse a spread that is zero, infinite or missing, as bad data can make it."""
    return ~(spread < 0)


def _as_variance_prior(pair: Any) -> dict[str, ArrayLike]:
    """Return the shape and scale under their names, and nothing for None."""
    if pair is None:
        return {}
    if (
        isinstance(pair, Mapping | Set)
        or not (np.iterable(pair) and isinstance(pair, Sized))
        or len(pair) != 2
    ):
        raise ValueError(f"variance_prior must be None or a pair (shape, scale); got {pair!r}")
    names = "the shape in variance_prior", "the scale in variance_prior"
    return dict(zip(names, pair, strict=True))


def _check_range(names: str, scale: Array, centre: Array) -> None:
    size = np.maximum(scale, np.abs(centre))
    least = scale.min(axis=-1, keepdims=True)
    valid = (size / MAX_RATIO <= least) & (least > 0)
    require(names, size, valid, "at most 1e100 times the smallest standard error or scale")
