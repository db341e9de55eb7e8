"""Every speed figure of the project, as a ratio to a peer in the same run. Run `make bench`.

All work runs on one thread. Every call of tconv constructs its distribution afresh, so no table is
carried over.
"""

import os

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

import itertools
import math
import platform

import analyses
import batches
import numpy as np
import one_law
import scipy


def main() -> None:
    """Print the table in Markdown."""
    print(
        f"{platform.machine()}, Python {platform.python_version()}, "
        f"numpy {np.__version__}, scipy {scipy.__version__}\n"
    )
    print("| Work | Ratio | Measured | Target |\n|---|---|---|---|")
    for row in itertools.chain(one_law.rows(), analyses.rows(), batches.rows()):
        target = f"≥ {row.low}" if row.low else f"≤ {row.high}" if row.high < math.inf else "none"
        missed = "" if row.low <= row.ratio <= row.high else " (missed)"
        print(f"| {row.work} | {row.measure} | {row.ratio:.3g} | {target}{missed} |", flush=True)


if __name__ == "__main__":
    main()
