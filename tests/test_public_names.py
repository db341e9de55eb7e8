"""The public names are kept for good, so each must be meant, documented and alike in its rules."""

import inspect
import pickletools
import re
from pathlib import Path
from pickle import dumps

import pandas as pd
import pytest

import tconv
from tconv.papers import fan_berger, patil
from tconv.papers import kabaila_ranathunga as kr

BOOK = Path(__file__).parents[1] / "book"
PAPERS = [getattr(tconv.papers, name) for name in tconv.papers.__all__]


def test_the_api_pages_document_exactly_the_names_that_the_package_offers():
    pages = "".join(page.read_text("utf-8") for page in BOOK.glob("api/*.md"))
    documented = set(re.findall(r"\.\. auto\w+:: tconv\.(\w+)", pages))
    assert documented == {name for name in dir(tconv) if not name.startswith("_")}


@pytest.mark.parametrize("module", [tconv, *PAPERS], ids=lambda module: module.__name__)
def test_every_public_function_has_an_example_and_a_place_on_the_page_that_measures_it(module):
    paper = module.__name__.rpartition(".")[2]
    page = (BOOK / ("accuracy.md" if module is tconv else f"papers/{paper}.ipynb")).read_text(
        "utf-8"
    )
    for name in module.__all__:
        if inspect.isfunction(function := getattr(module, name)):
            assert ">>>" in function.__doc__, name
            assert f"`{name}`" in page or f".{name}(" in page, name


@pytest.mark.parametrize("module", [tconv, *PAPERS], ids=lambda module: module.__name__)
def test_help_shows_signatures_without_numpys_expanded_types(module):
    for name in set(module.__all__) - {"datasets", "AccuracyWarning"}:
        assert "numpy._typing" not in str(inspect.signature(getattr(module, name))), name


@pytest.mark.parametrize(
    "dist",
    [
        tconv.tsum([1, 2]),
        tconv.behrens_fisher(1, 2, 0.3),
        tconv.chi2sum([1, 2]),
        tconv.studentized_range(3, 4),
        tconv.normal_mean_posterior(0, 1, 5, prior_loc=0, prior_scale=1),
        tconv.common_mean_posterior([0, 1], 1, 5),
    ],
    ids=lambda dist: type(dist).__name__,
)
def test_a_pickled_distribution_holds_its_arguments_and_no_private_state(dist):
    dist.sf([1.0] * 200)
    words = {word for _, word, _ in pickletools.genops(dumps(dist)) if isinstance(word, str)}
    assert not words & set(vars(dist))


@pytest.mark.parametrize(
    "call",
    [
        lambda a, b: tconv.behrens_fisher(a, b, 0.5),
        lambda a, b: tconv.behrens_fisher_test([1, 2], [3, 5]).posterior_odds(a, b),
        lambda a, b: patil.delta_density(0, a, b, 0.5),
        lambda a, b: patil.generating_function(a, b, 1, 1, 0),
        lambda a, b: fan_berger.inverse_gamma(5, a, b, 1),
        lambda a, b: kr.coverage(5, a, b),
        lambda a, b: kr.coverage_change(a, 5, b, 0),
        lambda a, b: kr.trimming_bound(-a, b, 5),
    ],
)
def test_series_whose_labels_differ_are_not_matched_by_position(call):
    series = pd.Series({"a": 0.6, "b": 0.7})
    call(series, series)
    with pytest.raises(ValueError, match="must be in the order of"):
        call(series, series[::-1])
