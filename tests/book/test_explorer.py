"""The frames of an explorer. Its sliders are tested in a browser, in tests/site."""

import pytest
from matplotlib.figure import Figure

from tconv.book import Explorer


def test_each_combination_is_drawn_on_cleared_axes_and_text_is_escaped():
    figure, calls = Figure(figsize=(1, 1)), []
    axes = figure.subplots()

    def draw(a, b):
        calls.append((a, b, len(axes.lines)))
        axes.plot([0, a])

    page = Explorer(figure, draw, {"a < b": [1, 2], "b": ["x", "y"]}, 'a "line"')._repr_html_()
    assert calls == [(1, "x", 0), (1, "y", 0), (2, "x", 0), (2, "y", 0)]
    assert (page.count('<img alt="a &quot;line&quot;"'), page.count("a &lt; b")) == (4, 1)


@pytest.mark.parametrize("values", [[], [1], range(201)])
def test_too_few_or_too_many_frames_are_refused(values):
    with pytest.raises(ValueError, match="from 2 to 200 frames"):
        Explorer(Figure(), print, {"a": values}, "")
