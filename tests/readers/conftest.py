import pytest

import smacofpy


@pytest.fixture
def read_text(tmp_path):
    """Save text or bytes as they are, and read them back."""

    def read(content, **options):
        path = tmp_path / "data.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return smacofpy.read(path, **options)

    return read
