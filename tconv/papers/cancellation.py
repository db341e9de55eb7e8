"""Arithmetic that keeps count of the digits that it loses to cancellation."""

from dataclasses import dataclass

import numpy as np

from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import Floats

MAX_LOSS = 1e6  # A hundred roundings of terms this much larger than a result leave it 8 digits.


@dataclass(frozen=True)
class Tracked:
    """A value, and the size that it would have had if none of its terms had cancelled."""

    value: Floats
    size: Floats

    __array_ufunc__ = None  # Makes numpy leave ``array * tracked`` to this class.

    @classmethod
    def of(cls, x: Floats) -> "Tracked":
        """Take a number as it is, and return a Tracked unchanged."""
        return x if isinstance(x, Tracked) else cls(x, np.abs(x))

    def __add__(self, other: Floats) -> "Tracked":
        other = self.of(other)
        return Tracked(self.value + other.value, self.size + other.size)

    def __sub__(self, other: Floats) -> "Tracked":
        return self + -1.0 * self.of(other)

    def __mul__(self, other: Floats) -> "Tracked":
        other = self.of(other)
        value = self.value * other.value
        size = self.size * np.abs(other.value) + np.abs(self.value) * other.size - np.abs(value)
        return Tracked(value, size)

    __rmul__ = __mul__

    def __truediv__(self, other: Floats) -> "Tracked":
        other = self.of(other)
        return self * Tracked(1 / other.value, other.size / other.value / other.value)

    def where(self, condition: Floats, other: Floats) -> "Tracked":
        """Return `other` where the condition holds, and self elsewhere."""
        other = self.of(other)
        value = np.where(condition, other.value, self.value)
        return Tracked(value, np.where(condition, other.size, self.size))

    def checked(self, what: str, missing: Floats = False) -> Floats:
        """Return the value, with a warning if it has lost digits where no input is `missing`."""
        sound = (self.size / MAX_LOSS <= np.abs(self.value)) & np.isfinite(self.value)
        if count := np.count_nonzero(doubtful := ~(sound | missing)):
            where = f" at {count} of {np.size(sound)} points" if np.ndim(sound) else ""
            with np.errstate(all="ignore"):
                ratio = np.where(np.isinf(self.value), np.inf, self.size / np.abs(self.value))
            lost = np.log10(np.max(ratio, where=doubtful, initial=1))
            extent = f"have lost {lost:.0f} of its 16 digits" if lost < 14 else "be all wrong"
            warn(f"{what} cancels or is out of range{where}, and may {extent}")
        return np.asarray(self.value)[()]
