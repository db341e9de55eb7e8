"""The checks that the thesis's functions share."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from tconv.inputs import as_angle, as_floats, as_terms, common_shape, require
from tconv.numerics.arrays import Array

ANY_DF = "tconv.behrens_fisher takes any df"


def as_problem(
    d: ArrayLike,
    df1: ArrayLike,
    df2: ArrayLike,
    theta: ArrayLike,
    valid: Callable[[Array], np.ndarray],
    allowed: str,
) -> list[Array]:
    """Return d, df1, df2, sin(theta) and cos(theta), broadcast. NaN in d passes."""
    arrays = {"d": as_floats("d", d), "df1": as_floats("df1", df1), "df2": as_floats("df2", df2)}
    for name in ("df1", "df2"):
        with np.errstate(invalid="ignore"):
            require(name, arrays[name], valid(arrays[name]), allowed)
    angle = as_angle("theta", theta)
    shape = common_shape(**{name: a.shape for name, a in arrays.items()}, theta=angle.shape)
    cos = np.cos(angle) * (angle < np.pi / 2)  # cos(pi/2) rounds to 6e-17.
    return [np.broadcast_to(a, shape) for a in (*arrays.values(), np.sin(angle), cos)]


def by_pair(df1: Array, df2: Array) -> Iterator[tuple[int, int, np.ndarray]]:
    """Yield each pair of whole df below 1000 that occurs, and the mask of its places."""
    keys = (1000 * df1 + df2).astype(int)
    for key in np.unique(keys).tolist():
        yield *divmod(key, 1000), keys == key


def as_terms_above(df: ArrayLike, scale: ArrayLike, least: int, why: str) -> tuple[Array, ...]:
    """Return df, the scales over the largest one, and that one. An absent term has infinite df."""
    df, scale = as_terms(df, scale)
    df, size = np.where(scale == 0, np.inf, df), np.abs(scale).max(axis=-1)
    require("scale", size, size > 0, "other than zero for at least one term")
    require("df", df, df > least, f"above {least} {why} (tconv.tsum takes any df)")
    return df, scale / size[..., None], size
