"""The examples of the README and of docs/ run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import smacofpy
from tests.datasets.support import command

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(p for p in ROOT.glob("docs/**/*.md") if p.stem != "index")]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(text(p))], ids=lambda p: p.name)
@pytest.mark.slow
def test_examples_run(page, tmp_path, monkeypatch, capsys, drawn):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SMACOFPY_DATA", raising=False)
    monkeypatch.setenv("SMACOFPY_CACHE", str(tmp_path / "cache"))
    namespace = {"__name__": "example"}
    for language, code in BLOCK.findall(text(page)):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
            plt.close("all")
            continue
        for line in re.findall(r"^\$ smacofpy (.*)", code.replace("\\\n", " "), re.MULTILINE):
            status, _, err = command(capsys, *shlex.split(line, comments=True))
            assert status == 0, f"smacofpy {line}\n{err}"
            assert not drawn or drawn["configuration"].has_data()
            drawn.clear()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", BLOCK.sub("", text(page)))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    assert [p for p in PAGES[1:] if p.relative_to(ROOT).as_posix() not in text(PAGES[0])] == []


def test_every_public_name_loads_and_is_documented():
    manual = "".join(map(text, PAGES))
    names = [name for name in smacofpy.__all__ if getattr(smacofpy, name).__doc__]
    assert names == smacofpy.__all__
    assert [name for name in names if not re.search(rf"\b{name}\b", manual)] == []
