"""Filling the cache from a CRAN mirror."""

import gzip
import hashlib
import io
import re
import zlib
from pathlib import Path

from ..docstrings import filled
from ..errors import SmacofError, warn
from ..files import replacing
from . import cran

DEFAULT_MIRROR = "https://cloud.r-project.org"
# The files that the papers' numbers were reproduced from, and the release to fall back on.
PINNED_SHA256 = {
    "data/helm.rda": "2e6f68cd21049bcb04ad343a023c924a8a6ed788ffe0dbfd531a1802c9f0865b",
    "data/perception.rda": "1bd1fc337d871533c4b2cc14fe29c5b6e2c989c5da56a4862ec2383ec9de4e93",
}
PINNED_RELEASE = "2.1-7"
_MAX_BYTES = 64 * 2**20
_TIMEOUT_SECONDS = 60


class _NotFound(SmacofError):
    """The mirror answered, but has no such file."""


class _OtherData(SmacofError):
    """A sound release whose data are not the pinned ones."""


@filled
def fetch(mirror: str = DEFAULT_MIRROR) -> Path:
    """Download the source of CRAN's smacof, so that `load` finds its data sets.

    The tarball must agree with the MD5 sum in the mirror's index, its data files with its own
    MD5 list, and Helm's and the rectangles' files with SHA-256 sums kept here. Only then does it
    take the place of an earlier download. This is the package's only use of the network.

    Parameters
    ----------
    mirror : str
        The address of a CRAN mirror, as for R's ``download.packages(repos = ...)``.

    Returns
    -------
    Path
        The cached tarball, in ``SMACOFPY_CACHE`` or else the user's cache folder.

    See Also
    --------
    load : Load a data set.
    available : See which data sets are on this machine.

    References
    ----------
    $deleeuw2009

    Examples
    --------
    Call it once, with no argument, and ``load("helm")`` works from then on. A mirror of your own
    needs its whole address:

    >>> import smacofpy
    >>> smacofpy.datasets.fetch("my-mirror")
    Traceback (most recent call last):
    smacofpy.errors.SmacofError: mirror must begin with https://, http:// or file://, ...
    """
    if not isinstance(mirror, str) or not re.match(r"(?i)(https?|file)://.", mirror):
        raise SmacofError(f"mirror must begin with https://, http:// or file://, not {mirror!r}")
    contrib = f"{mirror.rstrip('/')}/src/contrib"
    target = cran.cache_file()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SmacofError(
            f"cannot make the cache folder {target.parent}: {error.strerror}. "
            f"Set {cran.CACHE_VARIABLE} to a folder that you can write"
        ) from error
    listed = _index_entry(contrib)
    releases = {listed[0]: listed[1]} if listed else {}
    releases.setdefault(PINNED_RELEASE, None)
    refusals: list[SmacofError] = []
    for version, md5 in releases.items():
        # A mirror's index can lag behind the move of a release to the archive.
        for folder in (contrib, f"{contrib}/Archive/smacof"):
            try:
                _store(f"{folder}/smacof_{version}.tar.gz", md5, target)
            except _NotFound as refusal:
                refusals.append(refusal)
            except _OtherData as refusal:
                refusals.append(refusal)
                break
            else:
                return target
    raise next((refusal for refusal in refusals if isinstance(refusal, _OtherData)), refusals[0])


def _index(contrib: str) -> bytes:
    """The mirror's list of packages, which it may keep only in compressed form."""
    try:
        return _download(f"{contrib}/PACKAGES")
    except _NotFound as absence:
        url = f"{contrib}/PACKAGES.gz"
        try:
            packed = _download(url)
        except _NotFound:
            raise absence from None
    try:
        index = gzip.GzipFile(fileobj=io.BytesIO(packed)).read(_MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise SmacofError(f"{url} cannot be unpacked ({error}): try another mirror") from error
    if len(index) > _MAX_BYTES:
        raise SmacofError(f"{url} unpacks to over {_MAX_BYTES >> 20} MB: try another mirror")
    return index


def _index_entry(contrib: str) -> tuple[str, str | None] | None:
    """The version and MD5 sum under which the mirror lists smacof."""
    index = _index(contrib).decode("utf-8", "replace")
    for record in re.split(r"\n\s*\n", index):
        fields = dict(re.findall(r"(?m)^(\w+):[ \t]*(\S+)", record))
        # A record with a Path is a copy kept for one version of R.
        if fields.get("Package") == "smacof" and "Path" not in fields:
            version = fields.get("Version", "")
            if not re.fullmatch(r"\d+([.-]\d+)+", version):
                raise SmacofError(
                    f"{contrib}/PACKAGES gives smacof the version {version!r}: try another mirror"
                )
            return version, fields.get("MD5sum")
    return None


def _store(url: str, md5: str | None, target: Path) -> None:
    content = _download(url)
    if md5 is not None and _md5(content) != md5.lower():
        raise SmacofError(
            f"{url} has the MD5 sum {_md5(content)}, but the mirror's index says {md5}. "
            "Nothing was saved: try again, or try another mirror"
        )
    with replacing(target) as scratch:
        scratch.write_bytes(content)
        try:
            files = cran.read_package(scratch)
        except SmacofError as error:
            raise SmacofError(f"{url} is {error}. Nothing was saved: try another mirror") from error
        _check_own_list(url, files)
        _check_pins(url, files)
    if md5 is None and "MD5" not in files:
        warn(f"{url} comes with no MD5 sums, so only helm and perception could be verified")


def _check_own_list(url: str, files: dict[str, bytes]) -> None:
    if "MD5" not in files:
        return
    lines = re.findall(r"(?m)^([0-9a-f]{32}) [ *](.+?)\r?$", files["MD5"].decode(errors="replace"))
    promised = {name: digest for digest, name in lines if cran.is_data_file(name)}
    found = {name: _md5(content) for name, content in files.items() if name != "MD5"}
    if wrong := sorted({name for name, _ in promised.items() ^ found.items()}):
        raise SmacofError(
            f"in {url}, the package's own MD5 list disagrees with {', '.join(wrong)}. "
            "Nothing was saved: try another mirror"
        )


def _check_pins(url: str, files: dict[str, bytes]) -> None:
    for name, pinned in PINNED_SHA256.items():
        digest = hashlib.sha256(files[name]).hexdigest() if name in files else None
        if digest != pinned:
            state = f"has the SHA-256 sum {digest}, not {pinned}" if digest else "is missing"
            raise _OtherData(
                f"in {url}, {name} {state}. Nothing was saved. To use that release unverified, "
                f"download it yourself and set {cran.DATA_VARIABLE} to the file"
            )


def _md5(content: bytes) -> str:
    return hashlib.md5(content, usedforsecurity=False).hexdigest()


def _download(url: str) -> bytes:
    from http.client import HTTPException
    from urllib.error import HTTPError
    from urllib.request import urlopen

    advice = f"Check the mirror's address, or set {cran.DATA_VARIABLE} to a copy of smacof's source"
    try:
        with urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
            content: bytes = response.read(_MAX_BYTES + 1)
            promised = int(response.headers.get("Content-Length", 0))
    except HTTPError as error:
        error.close()
        # Object stores answer 403 for a file that they lack.
        kind = _NotFound if error.code in (403, 404, 410) else SmacofError
        raise kind(f"cannot download {url}: HTTP {error.code} {error.reason}. {advice}") from error
    except (OSError, HTTPException, ValueError) as error:
        reason = getattr(error, "reason", error)
        kind = _NotFound if isinstance(reason, FileNotFoundError) else SmacofError
        raise kind(f"cannot download {url}: {reason}. {advice}") from error
    if len(content) > _MAX_BYTES:
        raise SmacofError(f"{url} is over {_MAX_BYTES >> 20} MB, too large to be right. {advice}")
    if len(content) < promised:
        raise SmacofError(f"{url} broke off after {len(content)} of {promised} bytes: try again")
    return content
