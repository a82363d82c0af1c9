"""Finding and reading the user's copy of CRAN's smacof. Nothing here uses the network."""

import os
import tarfile
import zlib
from pathlib import Path, PurePosixPath

from ..errors import SmacofError
from ..runtime.cache import user_folder

DATA_VARIABLE = "SMACOFPY_DATA"
CACHE_VARIABLE = "SMACOFPY_CACHE"
HOW_TO_GET = (
    "Run `smacofpy data fetch` to download CRAN's smacof package once, or set "
    f"{DATA_VARIABLE} to its source tarball (smacof_*.tar.gz) or to a folder of its .rda files"
)
_MAX_UNPACKED_BYTES = 256 * 2**20


class DataUnavailable(SmacofError):
    """A data set of CRAN's smacof is not on this machine. The message says how to get it.

    See Also
    --------
    fetch : Download those data sets.

    Examples
    --------
    >>> import smacofpy
    >>> try:
    ...     helm = smacofpy.datasets.load("helm")
    ... except smacofpy.datasets.DataUnavailable:
    ...     helm = None
    """


def cache_file() -> Path:
    """Where `fetch` keeps the verified tarball."""
    if chosen := os.environ.get(CACHE_VARIABLE):
        return Path(chosen).expanduser() / "smacof.tar.gz"
    return user_folder() / "smacof.tar.gz"


def named_copy() -> Path | None:
    """The path in ``SMACOFPY_DATA``, if that is set."""
    named = os.environ.get(DATA_VARIABLE)
    return Path(os.path.expanduser(named)) if named else None


def data_files() -> dict[str, tuple[Path, bytes | None]]:
    """Each data set's file, with its content if that file is a tarball.

    ``SMACOFPY_DATA`` comes before the cache.
    """
    found: dict[str, tuple[Path, bytes | None]] = {}
    for place in (named_copy(), cache_file()):
        if place is not None and place.exists():
            found = _files_at(place) | found
    return found


def places_searched() -> str:
    """Where `data_files` looked, for a message."""
    named, cache = named_copy(), cache_file()
    if named is None:
        first = f"{DATA_VARIABLE} is not set"
    elif not named.exists():
        first = f"{DATA_VARIABLE} names {named}, which does not exist"
    elif any((folder / "Rdata.rdb").exists() for folder in (named, named / "data")):
        first = f"{DATA_VARIABLE} names {named}, an installed R package, which has no .rda files"
    else:
        first = f"it is not in {named} ({DATA_VARIABLE})"
    return first + (f"; it is not in {cache}" if cache.exists() else "; nothing has been fetched")


def is_data_file(member: str) -> bool:
    """Whether a path inside an R package is one of its saved data sets."""
    path = PurePosixPath(member)
    return str(path.parent) == "data" and _is_r_data(path.name)


def read_package(tarball: Path) -> dict[str, bytes]:
    """The data files and the MD5 list of an R source package, by their path inside it.

    They are read into memory, so no name in the archive ever becomes a path on disk.
    """
    files, unpacked = {}, 0
    try:
        with tarfile.open(tarball) as archive:
            for member in archive:
                unpacked += member.size
                if unpacked > _MAX_UNPACKED_BYTES:
                    raise tarfile.ReadError(f"it unpacks to over {_MAX_UNPACKED_BYTES >> 20} MB")
                name = "/".join(PurePosixPath(member.name).parts[1:])
                wanted = member.isfile() and (name == "MD5" or is_data_file(name))
                if wanted and (stream := archive.extractfile(member)):
                    files[name] = stream.read()
    except (tarfile.TarError, EOFError, zlib.error, OSError) as error:
        reason = str(error).splitlines()[0].rstrip(":")
        raise SmacofError(f"not a readable source tarball ({reason})") from error
    return files


def _is_r_data(name: str) -> bool:
    return name.lower().endswith((".rda", ".rdata")) and not name.startswith(".")


def _files_at(place: Path) -> dict[str, tuple[Path, bytes | None]]:
    if place.is_dir():
        folders = (place / "smacof" / "data", place / "data", place)
        paths = [path for folder in folders for path in sorted(folder.glob("*"))]
        return {path.stem: (path, None) for path in paths if _is_r_data(path.name)}
    if _is_r_data(place.name):
        return {place.stem: (place, None)}
    try:
        files = read_package(place)
    except SmacofError as error:
        raise SmacofError(f"{place} is {error}. {HOW_TO_GET}") from error
    return {PurePosixPath(name).stem: (place, files[name]) for name in files if is_data_file(name)}
