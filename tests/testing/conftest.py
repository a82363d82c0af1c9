import pytest

from tests.port.conftest import live_r  # noqa: F401


@pytest.fixture
def without_cran_data(monkeypatch, tmp_path):
    monkeypatch.delenv("SMACOFPY_DATA", raising=False)
    monkeypatch.setenv("SMACOFPY_CACHE", str(tmp_path / "cache"))
