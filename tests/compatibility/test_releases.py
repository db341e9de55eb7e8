"""Programs and pickles of every release keep working. `record_release.py` made the records."""

import json
import pickle
import re
from pathlib import Path

import matplotlib.figure
import pytest
from numpy.testing import assert_allclose

from tests.compatibility.record_release import answers, parameters, public_objects

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/signatures.json"))
release = pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)

# The old default rested on a misreading of the paper. It can still be asked for by name.
CORRECTED = {"tconv.papers.dickey.behrens_fisher_density": ["rule changed"]}


def breaks(old, new):
    """List the ways in which a call that suited the `old` parameters could fail with the `new`."""
    found = [f"{name} changed" for name, *rest in old if [name, *rest] not in new]
    added = [row for row in new if row not in old and not row[1].startswith("VAR")]
    found += [f"{name} is required" for name, _, default in added if default is None]
    before, after = ([row for row in rows if "POSITIONAL" in row[1]] for rows in (old, new))
    return found + ["the order changed"] * (after[: len(before)] != before)


def test_the_comparison_sees_each_kind_of_break():
    old = parameters(lambda a, b=1, *, c=2: None)
    assert not breaks(old, parameters(lambda a, b=1, d=0, *, e=0, c=2: None))
    for new in (
        lambda a, b=1: None,
        lambda a, b=2, *, c=2: None,
        lambda a, *, b=1, c=2: None,
        lambda a, d=0, b=1, *, c=2: None,
        lambda a, b=1, *, c=2, d: None,
    ):
        assert breaks(old, parameters(new))


@release
def test_every_public_name_takes_the_calls_that_it_took(folder):
    now = {name: parameters(value) for name, value in public_objects()}
    then = json.loads((folder / "signatures.json").read_text("utf-8"))
    assert set(then) <= set(now)
    found = {name: breaks(old, now[name]) for name, old in then.items() if old is not None}
    assert {name: faults for name, faults in found.items() if faults} == CORRECTED


@release
def test_pickles_open_and_give_the_answers_that_they_gave(folder):
    stored = pickle.loads((folder / "objects.pickle").read_bytes())
    for name, then in json.loads((folder / "answers.json").read_text("utf-8")).items():
        for copy in (stored[name], pickle.loads(pickle.dumps(stored[name]))):
            now = answers(copy)
            for key, value in then.items():
                if isinstance(value, str):
                    assert now[key] == value
                else:
                    assert_allclose(now[key], value, rtol=1e-10, err_msg=f"{name}.{key}")


def test_results_from_before_there_were_reports_have_them_too():
    stored = pickle.loads((HERE / "b9c9fd6/objects.pickle").read_bytes())
    assert stored["test"].bayes_factor(1) == pytest.approx(0.38079793, abs=5e-9)
    for name, rows in (("test", 1), ("tests", 2), ("dunnett", 2), ("uniformity", 1)):
        _, pvalue = result = stored[name]
        frame = result.to_frame()
        assert len(frame) == rows
        assert_allclose(frame["pvalue"], pvalue)
        assert f"{frame['pvalue'].iloc[0]:#.3g}" in str(result)
        assert name == "uniformity" or result.plot(matplotlib.figure.Figure().subplots()).lines
    with pytest.raises(ValueError, match="does not record its kind of statistic"):
        stored["uniformity"].plot()


def test_the_make_targets_remain():
    targets = re.findall(r"^([\w-]+):", (HERE.parents[1] / "Makefile").read_text("utf-8"), re.M)
    kept = "book test test-site course lint lab serve refresh bench accuracy record"
    assert {*kept.split(), "reference-values", "lock", "clean"} <= set(targets)
