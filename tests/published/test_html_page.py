import pytest
from matplotlib.figure import Figure

from smacofpy import SmacofError
from smacofpy.plots.pages.html import Cell, Page

AWKWARD = '<b class="x">R&D</b>'


def full_page(format="svg"):
    figure = Figure()
    figure.subplots().plot([0, 1])
    page = Page(AWKWARD)
    page.heading(AWKWARD)
    page.heading("Second")
    page.paragraph(AWKWARD, "note")
    page.preformatted(AWKWARD)
    with page.details(AWKWARD), page.gallery():
        page.table([AWKWARD, "n"], [[AWKWARD, 1], [Cell(AWKWARD, "bad"), 2]], numbers=[1])
        page.figure(figure, AWKWARD, format)
    return page


def test_text_is_escaped_everywhere():
    html = full_page().render()
    assert "<b " not in html
    assert html.count("&lt;b class=&quot;x&quot;&gt;R&amp;D&lt;/b&gt;") == 12
    assert '<td class="number">2</td>' in html


@pytest.mark.parametrize("format", ["svg", "png"])
def test_the_same_page_gives_the_same_bytes(format):
    html = full_page(format).render()
    assert f"data:image/{format}" in html
    assert html == full_page(format).render()


def test_save(tmp_path):
    Page("Zürich 東京").save(tmp_path / "page.html")
    assert "<h1>Zürich 東京</h1>" in (tmp_path / "page.html").read_text(encoding="utf-8")
    with pytest.raises(SmacofError, match="cannot write"):
        Page("lost").save(tmp_path / "absent" / "page.html")
