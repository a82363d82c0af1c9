"""The compile cache never runs the wrong code, and mends itself."""

import importlib.util
import sys

import numba
import pytest

from smacofpy.runtime import jit

SOURCE = """
FACTOR = {factor}

def count(has_y, has_z):
    dimensions = 1
    if has_y is not None:
        dimensions += 1
    if has_z is not None:
        dimensions += 1
    return FACTOR * dimensions
"""


@pytest.fixture
def started(tmp_path, monkeypatch):
    """Makes the kernel as a new process would, with the cache that earlier ones left."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    (tmp_path / "toy.py").write_text(SOURCE.format(factor=1))

    def start(**constants):
        spec = importlib.util.spec_from_file_location("toy", tmp_path / "toy.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "toy", module)
        spec.loader.exec_module(module)
        vars(module).update(constants)
        jit._fingerprint.cache_clear()
        return jit.Kernel(module.count)

    yield start
    jit._fingerprint.cache_clear()


def compiled(kernel):
    return sum(kernel._run.stats.cache_misses.values())


def test_a_crossed_cache_is_rebuilt(started, tmp_path):
    first = started()
    assert (first(True, None), first(True, True)) == (2, 3)
    flat, solid = sorted(tmp_path.rglob("*.nbc"))
    flat.write_bytes(solid.read_bytes())
    for expected in (1, 0):
        later = started()
        assert (later(True, None), later(True, True)) == (2, 3)
        assert compiled(later) == expected


@pytest.mark.parametrize("kept", [0, 0.5])
@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_truncated_file_is_rebuilt(started, tmp_path, files, kept):
    started()(True, None)
    (file,) = tmp_path.rglob(files)
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    for expected in (1, 0):
        later = started()
        assert (later(True, None), compiled(later)) == (2, expected)


def test_the_key_covers_constants_from_elsewhere_and_flags(started, monkeypatch):
    assert started()(True, None) == 2
    assert started(FACTOR=10)(True, None) == 20
    monkeypatch.setitem(jit.OPTIONS, "fastmath", {"nsz"})
    later = started()
    assert (later(True, None), compiled(later)) == (2, 1)


def test_the_key_covers_the_files_that_a_kernel_calls_into(monkeypatch):
    from smacofpy.engine.solver import acceleration, driver_compiled

    before = jit._fingerprint.__wrapped__(driver_compiled.__name__)
    monkeypatch.setattr(acceleration, "_PLAIN_TRIES", 13)
    assert jit._fingerprint.__wrapped__(driver_compiled.__name__) != before


def test_a_full_disk_costs_only_the_cache(started, monkeypatch, tmp_path):
    def refuse(*_):
        raise OSError("no space left")

    monkeypatch.setattr(jit._CheckedFiles, "_open_for_write", refuse)
    assert started()(True, None) == 2
    assert not list(tmp_path.rglob("*.nbc"))
