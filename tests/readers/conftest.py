import pytest

import smacofpy


@pytest.fixture(autouse=True)
def _commands_only_fit(no_quick_look):
    """These tests run ``smacofpy fit`` to see what it has read."""


@pytest.fixture
def read_text(tmp_path):
    """Save text or bytes as they are, and read them back."""

    def read(content, **options):
        path = tmp_path / "data.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return smacofpy.read(path, **options)

    return read
