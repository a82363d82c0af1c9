"""Every download here is from a server on the loopback interface."""

import gzip
import hashlib
import socket

import pytest

from smacofpy import SmacofError, SmacofWarning, datasets
from smacofpy.datasets import download
from tests.datasets.mirror import ARCHIVED, CURRENT, INDEX, release
from tests.datasets.support import command, md5_list, rda, square, tarball


@pytest.fixture
def files(monkeypatch, tmp_path):
    """A made-up release, pinned in place of the real one."""
    made = {f"data/{n}.rda": rda(tmp_path, **{n: square(2.0)}) for n in ("helm", "toy")}
    pins = {"data/helm.rda": hashlib.sha256(made["data/helm.rda"]).hexdigest()}
    monkeypatch.setattr(download, "PINNED_SHA256", pins)
    return made


@pytest.fixture
def refused(mirror, no_copy):
    """Check that a fetch fails, and leaves an earlier download and nothing else."""

    def check(message):
        no_copy.mkdir()
        (no_copy / "smacof.tar.gz").write_bytes(b"earlier")
        with pytest.raises(SmacofError, match=message):
            datasets.fetch(mirror.url)
        assert [path.read_bytes() for path in no_copy.iterdir()] == [b"earlier"]

    return check


def test_the_real_files_pass_the_real_pins(real_files, mirror):
    mirror.publish(release(real_files))
    datasets.fetch(mirror.url)
    assert datasets.load("helm").shape == (16, 10, 10)
    assert datasets.load("rectangles").shape == (2, 16, 16)


def test_command_fills_the_cache(mirror, files, no_copy, capsys):
    mirror.publish(release(files))
    status, out, err = command(capsys, "data", "fetch", "--mirror", mirror.url + "/")
    assert (status, err) == (0, "")
    assert str(no_copy) in out
    assert [path.name for path in no_copy.iterdir()] == ["smacof.tar.gz"]
    assert datasets.load("toy").frame.loc["1", "2"] == 2
    assert "toy" in command(capsys, "data", "list")[1]


def test_mirror_on_disk(files, no_copy, tmp_path):
    contrib = tmp_path / "src" / "contrib"
    contrib.mkdir(parents=True)
    (contrib / "PACKAGES").write_text("Package: smacof\nVersion: 2.1-7\n")
    (contrib / "smacof_2.1-7.tar.gz").write_bytes(release(files))
    datasets.fetch(tmp_path.as_uri())
    assert datasets.load("toy").shape == (2, 2)


def test_index_checksum(mirror, files, refused):
    mirror.publish(release(files))
    mirror.files[CURRENT] += b"\0"
    refused("the mirror's index says")


@pytest.mark.parametrize("change", ["altered", "lost", "added"])
def test_own_md5_list(mirror, files, refused, change):
    files["MD5"] = md5_list(files)
    if change == "lost":
        del files["data/toy.rda"]
    else:
        files["data/toy.rda" if change == "altered" else "data/toy2.rda"] = b"other"
    mirror.publish(tarball(files))
    refused("own MD5 list disagrees with data/toy")


def test_pinned_checksum(mirror, files, refused):
    mirror.publish(release(files | {"data/helm.rda": b"other"}))
    refused(r"helm\.rda has the SHA-256 sum")


def test_pinned_file_missing(mirror, files, refused):
    mirror.publish(release({"data/toy.rda": files["data/toy.rda"]}))
    refused(r"helm\.rda is missing")


def test_not_a_tarball(mirror, refused):
    mirror.publish(b"<html>Sign in</html>")
    refused("not a readable source tarball")


def test_broken_connection(mirror, files, refused):
    mirror.publish(release(files))
    mirror.cut_short = CURRENT
    refused("broke off")


def test_oversized_download(mirror, files, refused, monkeypatch):
    mirror.publish(release(files))
    monkeypatch.setattr(download, "_MAX_BYTES", 300)
    refused("too large")


def test_not_a_mirror(refused):
    refused("PACKAGES: HTTP 404")


def test_nonsense_version(mirror, refused):
    mirror.files[INDEX] = b"Package: smacof\nVersion: latest\n"
    refused("the version 'latest'")


@pytest.mark.parametrize("listed", [True, False])
def test_falls_back_on_the_pinned_release(mirror, files, listed):
    mirror.publish(release(files | {"data/helm.rda": b"revised"}))
    if not listed:
        mirror.files[INDEX] = b"Package: other\nVersion: 1.0\n"
    mirror.files[ARCHIVED] = release(files)
    assert datasets.fetch(mirror.url).read_bytes() == mirror.files[ARCHIVED]


@pytest.mark.parametrize("absent", [404, 403])
def test_mirror_with_only_a_compressed_index(mirror, files, absent):
    mirror.publish(release(files))
    mirror.absent = absent
    mirror.files[INDEX + ".gz"] = gzip.compress(mirror.files.pop(INDEX))
    assert datasets.fetch(mirror.url).read_bytes() == mirror.files[CURRENT]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<html>Sign in</html>", "cannot be unpacked"),
        (gzip.compress(b"Package: smacof")[:-12], "cannot be unpacked"),
        (gzip.compress(bytes(5000)), "unpacks to over"),
    ],
    ids=["no gzip", "cut short", "too large"],
)
def test_bad_compressed_index(mirror, refused, monkeypatch, content, message):
    monkeypatch.setattr(download, "_MAX_BYTES", 1000)
    mirror.files[INDEX + ".gz"] = content
    refused(rf"PACKAGES\.gz {message}")


def test_listed_release_has_moved_to_the_archive(mirror, files):
    mirror.publish(package := release(files))
    mirror.files[ARCHIVED.replace("2.1-7", "9.0-1")] = mirror.files.pop(CURRENT)
    assert datasets.fetch(mirror.url).read_bytes() == package


def test_moved_release_is_still_held_to_the_index(mirror, files, refused):
    mirror.publish(release(files))
    mirror.files[ARCHIVED.replace("2.1-7", "9.0-1")] = mirror.files.pop(CURRENT) + b"\0"
    refused("the mirror's index says")


@pytest.mark.parametrize("place", [ARCHIVED, CURRENT.replace("9.0-1", "2.1-7")])
def test_listed_release_is_gone_but_the_pinned_one_is_there(mirror, files, place):
    mirror.publish(release(files))
    mirror.files[place] = mirror.files.pop(CURRENT)
    assert datasets.fetch(mirror.url).read_bytes() == mirror.files[place]


def test_no_release_anywhere(mirror, files, refused):
    mirror.publish(release(files))
    del mirror.files[CURRENT]
    refused(r"smacof_9\.0-1\.tar\.gz: HTTP 404")


def test_warns_of_what_it_could_not_verify(mirror, files):
    mirror.publish(tarball(files), md5=False)
    with pytest.warns(SmacofWarning, match="no MD5 sums"):
        datasets.fetch(mirror.url)


def test_no_server_is_one_line(no_copy, capsys, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held but not listening, so connections are refused
        url = f"http://127.0.0.1:{ours.getsockname()[1]}"
        status, out, err = command(capsys, "data", "fetch", "--mirror", url)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert err.startswith(f"error: cannot download {url}")


def test_cache_folder_that_cannot_be_made(mirror, no_copy):
    no_copy.write_text("a file")
    with pytest.raises(SmacofError, match="Set SMACOFPY_CACHE"):
        datasets.fetch(mirror.url)
