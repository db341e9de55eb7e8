"""Each paper's methods as the paper gives them, limits and all, for the chapters to study.

Where a method cancels or is out of its range it says so. It hands over to another only where its
documentation says that it does. For real work, use the names at the top level of `tconv`.
"""

from tconv.papers import dickey, fan_berger, kabaila_ranathunga, keilson, patil

__all__ = ["dickey", "fan_berger", "kabaila_ranathunga", "keilson", "patil"]
