"""The array types, work in blocks, and quick extremes."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Complex: TypeAlias = Any  # An array of complex numbers.
Indices: TypeAlias = NDArray[np.intp]
Floats: TypeAlias = Any  # A float, or an array of floats; numpy's stubs cannot follow the union.
# log_f(rows, y) is the finite logarithm of integrand rows[i] at the points y[i].
LogIntegrand: TypeAlias = Callable[[Indices, Array], Array]

BLOCK = 12_000  # Temporaries of this many floats stay in cache, and malloc reuses their memory.


def in_blocks(function: Callable[[slice], Array], size: int, block: int = BLOCK) -> Array:
    """Join function(part) over the consecutive parts of range(size)."""
    if 0 < size <= block:
        return function(slice(0, size))
    result = np.empty(size)
    for start in range(0, size, block):
        part = slice(start, start + block)
        result[part] = function(part)
    return result


# numpy spends a microsecond on each of the next three, even for one number. A scalar probability
# needs about twenty of them.
def largest(a: Floats) -> float:
    """Return numpy.max(a)."""
    return a.item(a.argmax()) if isinstance(a, np.ndarray) else a


def larger(a: Floats, b: Floats) -> Floats:
    """Return numpy.maximum(a, b) for arguments free of NaN."""
    return max(a, b) if isinstance(a, float) and isinstance(b, float) else np.maximum(a, b)


def smaller(a: Floats, b: Floats) -> Floats:
    """Return numpy.minimum(a, b) for arguments free of NaN."""
    return min(a, b) if isinstance(a, float) and isinstance(b, float) else np.minimum(a, b)
