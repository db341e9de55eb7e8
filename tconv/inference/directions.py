"""From a user's angles or coordinates to unit vectors."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tconv.inputs import as_arguments, as_floats, joint_mask, mask_of, require
from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import Array
from tconv.numerics.special import power_of_two

TURN = 6.3  # Radians, with room for rounding.


def unit_vectors(latitude: ArrayLike, longitude: ArrayLike) -> Array:
    """Convert latitudes and longitudes, in degrees, to unit vectors along a new last axis.

    The z axis points to latitude 90, and the x axis to latitude and longitude 0. The arguments
    broadcast. NaN gives NaN, and a masked entry gives a masked vector.

    Warns
    -----
    UserWarning
        If three or more points lie where radians, or right ascensions in hours, would put them.

    Examples
    --------
    >>> from tconv import unit_vectors
    >>> unit_vectors([0, 30], 90).round(3)
    array([[0.   , 1.   , 0.   ],
           [0.   , 0.866, 0.5  ]])
    """
    up, around = as_arguments(latitude=latitude, longitude=longitude)[0].values()
    require("latitude", up, ~(np.abs(up) > 90), "in degrees, from -90 to 90")
    require("longitude", around, ~np.isinf(around), "finite")
    up, around = np.broadcast_arrays(up + 0 * around, around)
    _check_units(up, around)
    around = np.fmod(around, 360)
    level = special.cosdg(up)
    parts = level * special.cosdg(around), level * special.sindg(around), special.sindg(up)
    result = np.stack(parts, axis=-1) + 0.0  # No negative zeros.
    if (mask := joint_mask(latitude, longitude)) is not None:
        return np.ma.array(result, mask=np.full(result.shape, mask[..., None]))
    return result


def _check_units(up: Array, around: Array) -> None:
    """Warn if so-called degrees fill only the range of radians, or of hours."""
    known = ~np.isnan(up)
    up, around = up[known], around[known]
    if up.size < 3 or not np.ptp(around):
        return
    west, east, tall = around.min(), around.max(), np.ptp(up) > 45
    if max(-west, east) <= TURN and np.abs(up).max() <= TURN / 2:
        slip = "both look like radians; convert them with numpy.degrees"
    elif max(-west, east) <= TURN and tall:
        slip = "longitude looks like radians; convert it with numpy.degrees"
    elif west >= 0 and east <= 24 and (tall or (up.size >= 10 and east - west > 20)):
        slip = "longitude looks like right ascension in hours; multiply it by 15"
    elif up.size >= 10 and np.abs(up).max() <= TURN / 4 and np.ptp(up) > 2:
        slip = "latitude looks like radians; convert it with numpy.degrees"
    else:
        return
    warn(f"latitude and longitude were read as degrees, but {slip}", UserWarning)


def as_directions(points: ArrayLike) -> Array:
    """Return the rows of `points` that are not masked, scaled to unit length."""
    vectors = as_floats("points", points)
    if vectors.ndim != 2 or vectors.shape[1] != 3:
        raise ValueError(
            f"points must have shape (n, 3), with one row of x, y and z for each; got "
            f"{vectors.shape} (tconv.unit_vectors converts latitude and longitude)"
        )
    mask = mask_of(points)
    used = np.ones(len(vectors), bool) if mask is None else ~mask.any(axis=1)
    largest = np.abs(vectors).max(axis=1)
    for fault, bad in (("is not finite", ~np.isfinite(largest)), ("is zero", largest == 0)):
        if (rows := np.flatnonzero(bad & used)).size:
            got = vectors[rows[0]].tolist()
            raise ValueError(f"points must be directions, but row {rows[0]} {fault}: {got}")
    if (count := used.sum()) < 2:
        raise ValueError(f"points must hold at least 2 directions; got {count}")
    with np.errstate(under="ignore"):
        vectors = vectors[used] / power_of_two(largest[used, None])
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
