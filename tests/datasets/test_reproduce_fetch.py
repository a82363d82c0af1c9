"""``reproduce --fetch``, against a server on the loopback interface."""

import json

import pytest

from tests.datasets.mirror import release
from tests.datasets.support import command


def test_the_summary_ends_with_the_remedy(no_copy, capsys):
    status, out, _ = command(capsys, "reproduce", "individual")
    assert status == 0
    assert out.endswith("run: smacofpy reproduce --fetch\n")
    assert not no_copy.exists()


@pytest.mark.slow
def test_fetch_leaves_nothing_that_needs_data(real_files, mirror, no_copy, capsys):
    mirror.publish(release(real_files))
    fetching = ("reproduce", "individual", "--json", "--fetch", "--mirror", mirror.url)
    status, out, err = command(capsys, *fetching)
    assert (status, json.loads(out)["counts"]["needs data"]) == (0, 0)
    assert str(no_copy) in err
    mirror.files.clear()  # a second run has no need of the mirror
    assert command(capsys, *fetching) == (0, out, "")


def test_a_damaged_download_is_replaced(real_files, mirror, no_copy, capsys):
    mirror.publish(package := release(real_files))
    no_copy.mkdir()
    (no_copy / "smacof.tar.gz").write_bytes(package[:100])
    status, out, _ = command(capsys, "reproduce", "regions", "--fetch", "--mirror", mirror.url)
    assert (status, (no_copy / "smacof.tar.gz").read_bytes()) == (0, package)
    assert out.startswith("Verified and saved")


def test_a_failed_download_stops_before_the_work(mirror, capsys):
    status, out, err = command(capsys, "reproduce", "--fetch", "--mirror", mirror.url)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert err.startswith(f"error: cannot download {mirror.url}")


def test_a_mirror_without_fetch_is_wrong_usage(mirror, capsys):
    status, out, err = command(capsys, "reproduce", "--mirror", mirror.url)
    assert (status, out) == (2, "")
    assert "fetch" in err
