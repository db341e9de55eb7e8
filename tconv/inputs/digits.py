"""Digits that a float cannot hold, and spreads that are nothing but rounding."""

from fractions import Fraction
from typing import Any

import numpy as np

from tconv.inputs import mask_of
from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import Array, Floats

EPS = np.finfo(float).eps
WHOLE = 2.0**53  # From here on, not every whole number is a float.
ROUNDINGS = 4  # A standard deviation of no more roundings than this may be made of them alone.


def lost_digits(given: Any, values: Array) -> Array | None:
    """Return what was lost when `given` became the floats `values`, or None if nothing was.

    Long integers, decimals, fractions and long doubles can all lose digits.
    """
    given = _unmasked(given)
    dtype = np.asarray(given).dtype
    exact = dtype.kind == "O" or dtype.itemsize > 8
    # A list or a table that mixes integers with floats comes out of numpy as floats.
    mixed = dtype.kind != "f" or not isinstance(given, np.ndarray)
    if not (exact or (mixed and (np.abs(values) >= WHOLE).any())):
        return None
    if hasattr(given, "iloc"):
        given = given.astype(object)
    elif hasattr(given, "null_count"):  # polars
        given = given.rows() if values.ndim == 2 else given.to_list()
    lost = [
        0.0
        if isinstance(entry, float) or not np.isfinite(value)
        else float(_as_fraction(entry, value) - Fraction(value))
        for entry, value in zip(np.asarray(given, dtype=object).flat, values.flat, strict=True)
    ]
    return np.reshape(lost, values.shape) if any(lost) else None


def _unmasked(given: Any) -> Any:
    if mask_of(given) is None:
        return given
    return given.data if isinstance(given, np.ma.MaskedArray) else [*map(_unmasked, given)]


def _as_fraction(entry: Any, value: float) -> Fraction:
    if isinstance(entry, np.integer):
        return Fraction(int(entry))
    return Fraction(*getattr(entry, "as_integer_ratio", value.as_integer_ratio)())


def rounding_of(given: Any, values: Array, lost: Array | None) -> Array:
    """Return about the most by which each value may have been rounded before we got it."""
    if lost is not None:
        return EPS * np.abs(lost)
    dtype = np.asarray(_unmasked(given)).dtype
    relative = (
        0 if dtype.kind in "iub" else np.finfo(np.float32).eps if dtype == np.float32 else EPS
    )
    with np.errstate(under="ignore"):
        return relative * np.abs(values)


def rounding_in_summary(
    given_mean: Any, given_std: Any, mean: Array, std: Array, nobs: Array
) -> Array:
    """Return the rounding of the observations behind a summary, where it can have made `std`.

    Rounded observations that differ at all have a standard deviation of at least a rounding over
    the root of their number. A far smaller one was given exactly, and so was an integer.
    """
    rounding = rounding_of(given_mean, mean, lost_digits(given_mean, mean))
    computed = rounding_of(given_std, std, None) > 0
    return np.where(computed & (std >= rounding / (8 * nobs)), rounding, 0)


def warn_of_rounding(error: Floats, rounding: Floats) -> None:
    """Warn where a standard `error` is no more than the one that `rounding` alone would give."""
    if count := np.count_nonzero(blurred := (error > 0) & (error / ROUNDINGS <= rounding)):
        where = f" in {count} of {blurred.size} cases" if blurred.size > 1 else ""
        warn(
            f"the observations differ only by rounding{where}, so the result means nothing; if "
            "the differences are real, subtract the common leading digits before they are rounded",
            RuntimeWarning,
        )


def warn_of_lost_digits(name: str, given: Any, values: Array, scale: Floats) -> None:
    """Warn if a location has more digits than a float, and they count beside the `scale`."""
    lost = None if isinstance(given, float) else lost_digits(given, values)
    if lost is not None and (np.abs(lost) > 1e-10 * scale).any():
        warn(f"{name} has more digits than a float holds; subtract its leading digits first")
