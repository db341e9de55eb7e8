"""Reading the lines of a budget as people type them."""

import re
from typing import Any, NamedTuple

import numpy as np

from tconv.inputs import as_floats, joint_mask, quoted
from tconv.inputs.labels import are_positions, is_frame, require_same_labels
from tconv.numerics.arrays import Array

MAX_LINES = 1000
LEAST_DF = 0.5  # With fewer, a rectangle's half-width could be negative.

# Each spelling, in small letters and with nothing but letters left.
SHAPES = {
    "normal": ("normal", "gaussian", "gauss", "t", "student", "studentt", "studentst"),
    "rectangular": ("rectangular", "rectangle", "rect", "uniform"),
    "triangular": ("triangular", "triangle"),
    "arcsine": ("arcsine", "arcsin", "ushaped", "ushape", "u"),
}
_SHAPE_OF = {spelling: shape for shape, spellings in SHAPES.items() for spelling in spellings}


class Columns(NamedTuple):
    """The checked columns of a budget, with an entry for each line."""

    u: Array
    df: Array
    shape: np.ndarray
    sensitivity: Array
    value: Array
    names: list[Any]


def as_columns(names: Any, **given: Any) -> Columns:
    """Check the arguments of `uncertainty_budget`. An error names its line."""
    if is_frame(given["u"]):
        raise ValueError("u must be one column; pass each column of the table as its own argument")
    axes = require_same_labels(**given, names=names)
    entries = {name: _entries(name, column) for name, column in given.items()}
    lengths = {name: len(column) for name, column in entries.items()}
    if names is not None:
        names = _entries("names", names)
        lengths["names"] = len(names)
    count = max(lengths.values())
    if not (set(lengths.values()) <= {1, count} and count == lengths.get("names", count)):
        raise ValueError(
            f"each column must have one entry for each line, or just one; got {lengths}"
        )
    if not 0 < count <= MAX_LINES or not lengths["u"]:
        raise ValueError(f"a budget must have from 1 to {MAX_LINES} lines; got {lengths['u']}")
    if names is None:
        labels = axes[-1].labels if axes else None
        named = labels and len(labels) == count and not are_positions(labels)
        names = labels if named else [f"line {i + 1}" for i in range(count)]

    mask = joint_mask(given["u"], given["sensitivity"], given["value"])
    absent = np.broadcast_to(False if mask is None else mask, count)
    rows = zip(
        names,
        absent,
        *(column * (count // len(column)) for column in entries.values()),
        strict=True,
    )
    u, df, shape, sensitivity, value = map(
        np.array, zip(*(_line(*row) for row in rows), strict=True)
    )
    return Columns(u, df, shape, sensitivity, value, list(names))


def _entries(name: str, column: Any) -> list[Any]:
    """Return the entries of a column as Python objects; a masked one becomes None."""
    array = column if np.ma.isMaskedArray(column) else np.asarray(column, dtype=object)
    if array.ndim > 1:
        raise ValueError(f"{name} must have one entry for each line; got shape {array.shape}")
    return array.reshape(-1).tolist()


def _line(
    name: Any, absent: bool, u: Any, df: Any, shape: Any, sensitivity: Any, value: Any
) -> tuple[float, float, str, float, float]:
    if absent:
        return 0.0, np.inf, "normal", 0.0, 0.0

    def number(column: str, entry: Any) -> float:
        if type(entry) in (float, int) and abs(entry) < 1e308:
            return float(entry)
        return float(as_floats(f"{column} of {name!r}", [entry]).item())

    def refuse(column: str, allowed: str, got: str) -> ValueError:
        return ValueError(f"{column} of {name!r} must be {allowed}; got {got}")

    numbers = {"u": number("u", u), "sensitivity": number("sensitivity", sensitivity)}
    numbers["value"] = number("value", value)
    for column, entry in numbers.items():
        if not np.isfinite(entry) or (column == "u" and entry < 0):
            allowed = "finite and not negative" if column == "u" else "finite"
            raise refuse(column, allowed, quoted(np.float64(entry)))

    # A column with blanks or an infinity sign in it comes from a file as text.
    if isinstance(df, str):
        try:
            df = float(df.strip().replace("∞", "inf") or "inf")
        except ValueError:
            raise refuse("df", "a number, or empty for infinite", repr(df)) from None
    df = np.inf if np.isnan(df := number("df", df)) else df
    if numbers["u"] == 0:  # Such a line is left out, so it needs neither a shape nor a df.
        df, shape = max(df, LEAST_DF), shape if _known(shape) else "normal"
    if df < LEAST_DF:
        raise refuse("df", f"at least {LEAST_DF}, or empty for infinite", repr(df))
    if not (known := _known(shape)):
        raise refuse("shape", f"one of {', '.join(map(repr, SHAPES))}", repr(shape))
    return numbers["u"], df, known, numbers["sensitivity"], numbers["value"]


def _known(shape: Any) -> str | None:
    letters = re.sub(r"[\s\-‐–_'’.]", "", shape.lower()) if isinstance(shape, str) else ""
    return _SHAPE_OF.get(letters.removesuffix("distribution"))
