import pytest


@pytest.fixture
def no_copy(monkeypatch, tmp_path):
    """A machine with no copy of CRAN's smacof. Returns its cache folder, not yet made."""
    monkeypatch.delenv("SMACOFPY_DATA", raising=False)
    monkeypatch.setenv("SMACOFPY_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"
