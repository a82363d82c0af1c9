"""Made-up R packages, and the command run in this process."""

import hashlib
import io
import tarfile

import numpy as np
import pytest
import rdata

from smacofpy import datasets
from smacofpy.cli import main


def rda(folder, **objects):
    path = folder / "scratch.rda"
    rdata.write_rda(path, objects)
    content = path.read_bytes()
    path.unlink()
    return content


def square(value):
    return np.array([[0.0, value], [value, 0.0]])


def md5_list(files):
    return "".join(f"{hashlib.md5(c).hexdigest()} *{n}\n" for n, c in files.items()).encode()


def tarball(files):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(f"smacof/{name}")
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def command(capsys, *args):
    """Exit status, standard output and standard error."""
    with pytest.raises(SystemExit) as ending:
        main([str(arg) for arg in args])
    return ending.value.code, *capsys.readouterr()


def cran_or_skip():
    """The listing of data sets, if it has Helm's and the rectangles."""
    listing = datasets.available()
    if (listing.source == "absent").any():
        pytest.skip("needs CRAN's helm and perception: set SMACOFPY_DATA")
    return listing
