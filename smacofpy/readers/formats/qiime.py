"""QIIME 2's .qza archives of a distance matrix or a feature table."""

import re
from dataclasses import replace

from ...errors import SmacofError
from . import biom, text
from .compression import blaming_damage, load_member, open_zip
from .source import Contents, Source

_DAMAGED = "cannot be read as a QIIME 2 archive ({}): it is cut short or damaged, so copy it again"
# An archive has one folder, named by its UUID. The folders of its provenance lie deeper.
_METADATA = re.compile(r"[^/]+/metadata\.yaml")
_FIRST_MEMBER = re.compile(rb"(?s).{30}[0-9a-f-]{4,36}/")


def recognises(source: Source) -> bool:
    named = source.path.suffix.lower() in (".qza", ".qzv")
    return source.head.startswith(b"PK\x03\x04") and bool(named or _FIRST_MEMBER.match(source.head))


def read(source: Source) -> Contents:
    with blaming_damage(_DAMAGED), open_zip(source.open()) as archive:
        names = archive.namelist()
        if not (metadata := next(filter(_METADATA.fullmatch, names), None)):
            raise SmacofError("is a zip archive but no QIIME 2 artifact: unpack it")
        data = metadata.replace("metadata.yaml", "data/")
        if (name := f"{data}distance-matrix.tsv") in names:
            contents = text.read(source.with_content(load_member(archive, name)))
            return replace(contents, format="QIIME 2 distances", settled={"labels": "both"})
        if (name := f"{data}feature-table.biom") in names:
            contents = biom.read(source.with_content(load_member(archive, name)))
            return replace(contents, format="QIIME 2 feature table")
        kind = re.search(r"(?m)^type: *(.{1,80})", load_member(archive, metadata).decode())
    raise SmacofError(
        f"is a QIIME 2 archive of {kind[1].strip() if kind else 'no known type'}: give the "
        "DistanceMatrix or FeatureTable artifact"
    )
