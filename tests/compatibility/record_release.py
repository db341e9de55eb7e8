"""Record what a release promises: its public signatures, and some pickles with their answers.

Run it with that release first on the path, and name the folder that is to hold the record:

    git archive COMMIT tconv | tar -x -C release
    PYTHONPATH=release python tests/compatibility/record_release.py tests/compatibility/COMMIT
"""

import inspect
import json
import pickle
import sys
from pathlib import Path

import numpy as np

import tconv


def public_objects():
    """Yield every public name with its object, the members of classes included."""
    modules = [tconv, tconv.datasets, tconv.reference, tconv.book]
    modules += [getattr(tconv.papers, name) for name in tconv.papers.__all__]
    for module in modules:
        own = [n for n, v in vars(module).items() if inspect.getmodule(v) is module]
        for name in getattr(module, "__all__", [n for n in own if n[0] != "_"]):
            value = getattr(module, name)
            yield f"{module.__name__}.{name}", value
            if inspect.isclass(value) and not issubclass(value, Warning):
                for member in dir(value):
                    if member[0] != "_" and not hasattr(tuple, member):
                        yield f"{module.__name__}.{name}.{member}", getattr(value, member)


def parameters(value):
    """Return the name, kind and default of each parameter, or None if there is no call."""
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Warning)):
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(value).parameters.values()
    ]


def examples():
    """Return one or two of every kind of distribution and result."""
    x, y, z = [12, 15, 11, 19], [3, 6, 4, 8, 5], [7, 9, 14]
    prior = {"prior_loc": 0, "prior_scale": [1, 20], "variance_prior": (2, 3)}
    return {
        "tsum": tconv.tsum([[3, 8, np.inf], [2, 4, 5]], [1, -2, 0.5], 1),
        "behrens_fisher": tconv.behrens_fisher(3, 4.5, 0.5),
        "chi2sum": tconv.chi2sum([6, -3, 1], 2, [0, 1, 0]),
        "studentized_range": tconv.studentized_range(3, 12),
        "normal_mean": tconv.normal_mean_posterior(2, 3, 9, **prior),
        "common_mean": tconv.common_mean_posterior(np.ma.masked_equal([1, 2, 0, 7], 0), 2, 5),
        "contrast": tconv.mean_contrast([x, y, z], [1, -0.5, -0.5]),
        "test": tconv.behrens_fisher_test(x, y),
        "tests": tconv.behrens_fisher_test_from_stats(
            [3, np.nan], 2, 8, 0, 4, 11, alternative="greater"
        ),
        "dunnett": tconv.dunnett(x, z, control=y),
        "uniformity": tconv.uniformity_test(np.eye(3), rng=0),
        "expectation": tconv.chi_expectation(np.cos, 5),
        "interval": tconv.behrens_fisher_test(x, y).confidence_interval(),
    }


def answers(stored):
    """Ask an object for all that it holds, as plain numbers and text."""
    names = getattr(stored, "_fields", getattr(stored, "__dataclass_fields__", ()))
    found = {name: getattr(stored, name) for name in names if name[0] != "_"}
    calls = {"sf": 2, "ppf": 0.1, "confidence_interval": 0.9, "posterior_odds": 0.1}
    found |= {name: getattr(stored, name)(x) for name, x in calls.items() if hasattr(stored, name)}
    return {name: np.asarray(value).tolist() for name, value in found.items()}


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir()
    (folder / "objects.pickle").write_bytes(pickle.dumps(examples()))
    records = {
        "signatures": {name: parameters(value) for name, value in public_objects()},
        "answers": {name: answers(value) for name, value in examples().items()},
    }
    for name, record in records.items():
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items()]
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
