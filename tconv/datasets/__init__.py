"""Small real data sets, and tables as the papers print them. Each call returns fresh arrays."""

from importlib import resources

import numpy as np

from tconv.inputs import require_choice
from tconv.numerics.arrays import Array

__all__ = ["gravity", "printed_table"]

_TABLES = ("patil_table1", "patil_table5")


def gravity() -> dict[int, Array]:
    """Return eight series of measurements of the acceleration due to gravity.

    The National Bureau of Standards made these 81 measurements in Washington from May 1934 to July
    1935 with a reversible pendulum, changing the apparatus between series.

    Returns
    -------
    dict
        Maps the number of each series, 1 to 8, to its measurements. A value v stands for
        980 + v / 1000 cm/s².

    Notes
    -----
    The data are ``gravity`` of the R package boot (Angelo Canty and Brian Ripley; licence
    "Unlimited"), which takes them from N. Cressie (1982), *Journal of the American Statistical
    Association* 77, 754–759. Its help page gives the unit as cm/s²; the values fit gravity on Earth
    only as thousandths of that.

    Examples
    --------
    >>> from tconv import datasets
    >>> datasets.gravity()[1]
    array([76., 82., 83., 54., 35., 46., 87., 68.])
    """
    table = _read("gravity")
    return {int(k): table["g"][table["series"] == k] for k in np.unique(table["series"])}


def printed_table(name: str, *, as_text: bool = False) -> dict[str, np.ndarray]:
    """Return columns of a paper's table as our scanned copy reads, misprints included.

    Parameters
    ----------
    name : str
        ``"patil_table1"``
            The densities in Table 1 of Patil (1963): ``f1``, ``f2``, ``theta_deg``, ``d`` and
            ``density``.
        ``"patil_table5"``
            The two-sided percentage points in Table 5 there, which come from Fisher and Yates
            (1957): ``f1``, ``f2``, ``theta_deg``, ``p`` and ``d_p``.
    as_text : bool, optional
        Give the entries as strings, which keep the number of digits printed.

    Returns
    -------
    dict
        Maps each column's name to an array; ``pandas.DataFrame`` accepts it.

    Examples
    --------
    >>> from tconv import datasets
    >>> datasets.printed_table("patil_table1")["density"][:3]
    array([0.3536 , 0.1925 , 0.06804])
    >>> print(datasets.printed_table("patil_table5", as_text=True)["d_p"][1])
    2.440
    """
    require_choice("name", name, _TABLES)
    return _read(name, str if as_text else float)


def _read(name: str, kind: type = float) -> dict[str, np.ndarray]:
    header, *rows = (resources.files(__name__) / f"{name}.csv").read_text("utf-8").splitlines()
    columns: np.ndarray = np.array([row.split(",") for row in rows]).T.astype(kind)
    return dict(zip(header.split(","), columns, strict=True))
