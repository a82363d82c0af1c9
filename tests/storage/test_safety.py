"""Damaged and oversized saved fits, and the files that saving replaces."""

import io
import json
import os
import stat
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import smacofpy
from smacofpy import SmacofError, load
from smacofpy.files import replacing
from smacofpy.storage import archive
from tests.capped import capped

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


@pytest.fixture(scope="module")
def fit():
    return smacofpy.mds([3, 5, 4, 4, 5, 3], weightmat=[1, 2, 3, 4, 5, 6], bounds=(2, 6))


@pytest.fixture
def path(tmp_path, fit):
    fit.save(tmp_path / "fit.smacof")
    return tmp_path / "fit.smacof"


def rezipped(path, target, packing=zipfile.ZIP_STORED, header=None, members=None):
    """A copy with other entries in its header, and other members. None leaves one out."""
    with zipfile.ZipFile(path) as old:
        found = {name: old.read(name) for name in old.namelist()} | (members or {})
    found["fit.json"] = json.dumps(json.loads(found["fit.json"]) | (header or {}))
    with zipfile.ZipFile(target, "w", packing) as new:
        for name, content in found.items():
            if content is not None:
                new.writestr(name, content)
    return target


def array_header(length):
    file = io.BytesIO()
    fields = {"descr": "<f8", "fortran_order": False, "shape": (length,)}
    np.lib.format.write_array_header_1_0(file, fields)
    return file.getvalue()


@pytest.mark.parametrize("listed", [True, False], ids=["arrays listed", "as first released"])
@pytest.mark.slow
def test_a_changed_bit_is_refused_or_harmless(path, fit, listed):
    if not listed:
        rezipped(path, path, header={"arrays": None})
    sound, refused = path.read_bytes(), 0
    start = sound.index(b"weights.npy")
    listing = sound.index(b"PK\x01\x02")
    # All of one array, and of the zip's listing, which has no checksum.
    for place in [*range(start - 30, start + 200), *range(listing, len(sound))]:
        damaged = bytearray(sound)
        damaged[place] ^= 1 << place % 8
        path.write_bytes(damaged)
        try:
            loaded = load(path)
        except SmacofError as error:
            refused += "is damaged" in str(error)
            assert "is damaged" in str(error), place  # noqa: PT017
        else:
            assert_array_equal(loaded.weightmat, fit.weightmat, err_msg=str(place))
            assert_array_equal(loaded.dhat, fit.dhat, err_msg=str(place))
    assert refused > 400


@pytest.mark.parametrize("name", [b"weights.npx", b"veights.npy"])
@pytest.mark.parametrize("listed", [True, False])
def test_a_renamed_array_is_missed(path, name, listed):
    rezipped(path, path, header={} if listed else {"arrays": None})
    path.write_bytes(path.read_bytes().replace(b"weights.npy", name))
    with pytest.raises(SmacofError, match="is damaged"):
        load(path)


@pytest.mark.parametrize(
    "members",
    [
        {"weights.npy": None},
        {"weights.npy": array_header(1) + bytes(8)},
        {"delta.npy": array_header(6).replace(b"}", b"(") + bytes(48)},
    ],
    ids=["absent", "another shape", "unclosed header"],
)
def test_a_wrong_array_with_a_right_checksum_is_refused(path, members):
    with pytest.raises(SmacofError, match="is damaged"):
        load(rezipped(path, path, members=members))


def test_a_fit_that_was_zipped_anew_opens(path, fit):
    rezipped(path, path, zipfile.ZIP_DEFLATED, members={"parameters/": b"", "notes.txt": b"mine"})
    assert load(path).coordinates.equals(fit.coordinates)


@pytest.mark.slow
def test_limits_come_before_allocation(path, tmp_path):
    names = ("bomb", "large", "shape", "range", "bzip2")
    files = {name: tmp_path / f"{name}.smacof" for name in names}
    for name, packing, megabytes in ("bomb", zipfile.ZIP_DEFLATED, 128), ("large", 0, 48):
        rezipped(path, files[name], members={"history.npy": None})
        with (
            zipfile.ZipFile(files[name], "a", packing, compresslevel=1) as new,
            new.open("history.npy", "w") as member,
        ):
            member.write(array_header(megabytes * 2**17))
            for _ in range(megabytes):
                member.write(bytes(2**20))
    rezipped(path, files["shape"], members={"delta.npy": array_header(2**28)})
    labels = {"names": [None], "range": [0, 2 * 10**9, 1]}
    rezipped(path, files["range"], header={"labels": labels})
    rezipped(path, files["bzip2"], zipfile.ZIP_BZIP2)
    attempts = [f"smacofpy.load({str(file)!r})" for file in (*files.values(), path)]
    said = capped(attempts, prepare=attempts[-1], megabytes=40, seconds=3)
    assert "would unpack to 134 MB, over the limit" in said[0]
    assert "needs 50 MB of memory" in said[1]
    assert ("ulimit -v" in said[1], "damaged" in said[1]) == (True, False)
    assert "has 0 bytes for the shape (268435456,)" in said[2]
    assert "do not match its labels" in said[3]
    assert ("packed by method 12" in said[4], said[5]) == (True, "done")


def test_running_out_of_memory_is_not_called_damage(path, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(archive, "read_array", exhausted)
    with pytest.raises(SmacofError, match=r"^there is not enough memory to open"):
        load(path)


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o400])
def test_saving_keeps_a_files_mode(path, fit, mode):
    path.chmod(mode)
    fit.save(path)
    assert stat.S_IMODE(path.stat().st_mode) == mode
    with replacing(path) as scratch:
        scratch.write_text("private while it is written")
        assert stat.S_IMODE(scratch.stat().st_mode) == 0o600


@posix
@pytest.mark.parametrize("present", [True, False])
def test_saving_goes_through_a_link(tmp_path, fit, present):
    (tmp_path / "store").mkdir()
    link, target = tmp_path / "link.smacof", tmp_path / "store" / "real"
    if present:
        target.write_text("old")
    link.symlink_to("store/real")
    fit.save(link)
    assert (link.is_symlink(), load(target).stress) == (True, fit.stress)
    assert os.listdir(tmp_path / "store") == ["real"]


@posix
def test_a_pipe_is_written_to_and_stays(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with replacing(pipe) as target:
        assert target == pipe
    assert pipe.is_fifo()


def test_the_home_folder_is_expanded(tmp_path, fit, monkeypatch):
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(tmp_path))
    fit.save("~/x.smacof")
    assert os.listdir(tmp_path) == ["x.smacof"]
    assert load("~/x.smacof").stress == fit.stress
