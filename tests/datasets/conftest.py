import threading
from pathlib import Path

import pytest

from tests.datasets.mirror import Mirror
from tests.datasets.support import cran_or_skip


@pytest.fixture
def no_copy(monkeypatch, tmp_path):
    """A machine with no copy of CRAN's smacof. Returns its cache folder, not yet made."""
    monkeypatch.delenv("SMACOFPY_DATA", raising=False)
    monkeypatch.setenv("SMACOFPY_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def mirror(monkeypatch, no_copy):
    monkeypatch.setenv("no_proxy", "*")
    with Mirror() as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()


@pytest.fixture
def real_files():
    sources = cran_or_skip().source
    paths = [Path(sources[name]) for name in ("helm", "perception")]
    if any(path.suffix != ".rda" for path in paths):
        pytest.skip("needs SMACOFPY_DATA to be a folder")
    return {f"data/{path.name}": path.read_bytes() for path in paths}
