"""The gallery leaves nothing out. tests/test_docs.py runs its scripts and finds its pictures."""

import re
from pathlib import Path

from smacofpy.models import every_model
from smacofpy.plots.kinds import KINDS

PAGE = Path(__file__).parents[2] / "docs/examples/gallery.md"
PICTURED = re.findall(r"```python\n([^`]*)```\n\n!\[.*\]\((.*)\)", PAGE.read_text(encoding="utf-8"))
SCRIPTS = "".join(script for script, _ in PICTURED)


def test_every_model_has_a_picture():
    assert [name for name in every_model() if f"smacofpy.{name}(" not in SCRIPTS] == []


def test_every_kind_of_plot_has_a_picture():
    assert [kind for kind in KINDS if f'.plot("{kind}"' not in SCRIPTS] == []


def test_the_pictures_are_small_and_each_has_its_own_file():
    sizes = {picture: (PAGE.parent / picture).stat().st_size for _, picture in PICTURED}
    assert len(sizes) == len(PICTURED)
    assert max(sizes.values()) < 40_000
