"""Settings for the examples in docstrings. tests/conftest.py has those of the tests."""

import sys

import pytest


@pytest.fixture(autouse=True)
def _leave_nothing_behind(request):
    """An example may write files and open figures, as its reader would."""
    is_example = isinstance(request.node, pytest.DoctestItem)
    if is_example:
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
    yield
    if is_example and (pyplot := sys.modules.get("matplotlib.pyplot")):
        pyplot.close("all")
