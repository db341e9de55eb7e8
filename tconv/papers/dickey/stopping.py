"""Section 4: the rules that say which terms of an asymptotic series to keep."""

from typing import Literal

import numpy as np

Rule = Literal["smallest", "table5", "neighbours", "all"]


def next_terms(kept: np.ndarray) -> np.ndarray:
    """Mark the terms that are dropped though all those before them are kept."""
    beside = ~kept
    for axis in range(kept.ndim):
        np.moveaxis(beside, axis, 0)[1:] &= np.moveaxis(kept, axis, 0)[:-1]
    return beside


def kept_terms(terms: np.ndarray, rule: Rule, always: int) -> np.ndarray:
    """Mark the terms that `rule` keeps, and those of a total order up to `always`."""
    total_order = np.indices(terms.shape).sum(axis=0)
    if rule == "smallest":
        sums = [abs(terms[total_order == p].sum()) for p in range(len(terms))]
        # Far from the centre the terms first grow. The smallest is sought once they have peaked.
        start = next((p for p in range(len(sums) - 1) if sums[p + 1] < sums[p]), 0)
        return total_order <= max(sums.index(min(sums[start:]), start), always)
    kept, sizes = (total_order <= always) | (rule == "all"), np.abs(terms)
    may_grow = _exceptions(sizes) if rule == "table5" else np.zeros((kept.ndim, *kept.shape), bool)
    for index in np.ndindex(terms.shape):
        before = {k: (*index[:k], q - 1, *index[k + 1 :]) for k, q in enumerate(index) if q}
        kept[index] |= all(
            kept[other] and (sizes[index] <= sizes[other] or may_grow[axis][index])
            for axis, other in before.items()
        )
    return kept


def _exceptions(sizes: np.ndarray) -> np.ndarray:
    """Mark the terms of a double series that may exceed the one above, and the one on the left."""
    above, left = may_grow = np.zeros((2, *sizes.shape), bool)
    if len(sizes) > 1:
        above[1] = sizes[1, 0] > sizes[0, 0]
        if sizes[0, 1] > sizes[0, 0]:
            left[:, 1:] = np.logical_and.accumulate(sizes[:, 1:] > sizes[:, :-1], axis=1)
    return may_grow
