"""The compile cache never runs the wrong code, and mends itself."""

import importlib.util
import sys

import pytest

from smacofpy.runtime import cache, compiling, jit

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
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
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


@pytest.mark.parametrize("kept", [0, 0.99])
def test_a_truncated_file_is_rebuilt(started, tmp_path, kept):
    started()(True, None)
    (file,) = tmp_path.rglob("*.nbc")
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
    monkeypatch.setattr(acceleration, "PLAIN_TRIES", 13)
    assert jit._fingerprint.__wrapped__(driver_compiled.__name__) != before


def test_a_full_disk_costs_only_the_cache(started, monkeypatch, tmp_path):
    def refuse(*_):
        raise OSError("no space left")

    monkeypatch.setattr(cache.Path, "replace", refuse)
    assert started()(True, None) == 2
    assert not list(cache.folders()[0].iterdir())


def test_a_cache_is_read_from_any_folder_and_written_to_the_first_that_allows_it(
    started, monkeypatch, tmp_path
):
    image, user = tmp_path / "image", tmp_path / "user"
    monkeypatch.setattr(cache, "folders", lambda: [image])
    started()(True, None)
    # No folder can be made inside a file, not even by root.
    monkeypatch.setattr(cache, "folders", lambda: [tmp_path / "toy.py" / "cache", user, image])
    later = started()
    assert (later(True, None), later(True, True), compiled(later)) == (2, 3, 1)
    assert len(list(user.glob("*.nbc"))) == 1


@pytest.mark.parametrize("terminal", [True, False])
def test_a_compile_says_so_once_on_a_terminal(started, monkeypatch, capsys, terminal):
    monkeypatch.setenv("SMACOFPY_COMPILE", "always")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    for said in (terminal, False):  # The second process finds the code in the cache.
        compiling.forget()
        assert compiling.worth_compiling(compiling.Kernels("toys", 1.0, 1.0), 1)
        kernel = started()
        assert (kernel(True, None), kernel(True, True)) == (2, 3)
        assert capsys.readouterr().err.count("compiling the code for toys") == said
