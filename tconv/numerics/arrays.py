"""The array type, and work in blocks."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Floats: TypeAlias = Any  # A float, or an array of floats; numpy's stubs cannot follow the union.

BLOCK = 12_000  # Temporaries of this many floats stay in cache, and malloc reuses their memory.


def in_blocks(function: Callable[[slice], Array], size: int) -> Array:
    """Join function(part) over the consecutive parts of range(size)."""
    if 0 < size <= BLOCK:
        return function(slice(0, size))
    result = np.empty(size)
    for start in range(0, size, BLOCK):
        part = slice(start, start + BLOCK)
        result[part] = function(part)
    return result
