"""Formats that are named, and not read."""

import re

from ...errors import SmacofError
from .decoding import SAVE_AS
from .source import Contents, Source

_BINARY = {
    rb"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook",
    rb"\$FL[23]": "an SPSS .sav file",
    rb"\x80[\x02-\x05]": "a pickle, which is never loaded",
    rb"%PDF": "a PDF",
    rb"\{\\rtf": "rich text",
    rb"MATLAB [57]": "a MATLAB file",
    rb"PAR1\x15": "a Parquet file",
    rb"ARROW1\0|FEA1\0": "an Arrow or Feather file",
    rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\0": "a Stata file",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": "a SAS file",
    rb"SQLite format 3\0": "an SQLite database",
    rb"CDF[\x01\x02\x05]": "a NetCDF file",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
}
_PACKED = {
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    rb"7z\xbc\xaf": "a 7-Zip archive",
    rb"Rar!\x1a": "a RAR archive",
    rb"(?s).{257}ustar[\0 ]": "a tar archive",
}
_SEQUENCES = "compute distances between the sequences first, as mash dist does"
_GRAPH = "save its edges as CSV, or open it with NetworkX and pass the graph to graph_distances"
_TEXT = {
    r"([A-Z_]+ *:.*\n\s*)+(NODE_COORD|EDGE_WEIGHT|EDGE_DATA|DISPLAY_DATA)_SECTION": (
        "a TSPLIB file",
        "save its distances as a square table, or its coordinates as rows of features",
    ),
    r"(?i)(%.*\n\s*)*@relation\s": ("a Weka ARFF file", SAVE_AS),
    r"(?i)(%.*\n\s*)*\*(vertices|network)\s": ("a Pajek network", _GRAPH),
    r"(?i)(<\?xml.*\s*)?<(graphml|gexf)\b": ("a GraphML or GEXF network", _GRAPH),
    r"((Creator|Version) .*\n\s*)*graph\s*\[\s": ("a GML network", _GRAPH),
    r"(strict )?(di)?graph( +\S+)?\s*\{": ("a Graphviz network", _GRAPH),
    r"(?i)dl[\s,]+n[rcm]? *= *\d": ("a UCINET DL file", SAVE_AS),
    r"(?i)<(\?xml|!doctype|html|table)\b": ("HTML or XML", SAVE_AS),
    r'(\[\s*)?\{\s*"[^"\n]*"\s*:|\[\s*\[\s*-?\d[^\]]*\]\s*,': ("JSON, but no BIOM table", SAVE_AS),
    r"##fileformat=VCF": ("a VCF file", "compute distances first, as plink --distance does"),
    r">\S.*\n[A-Za-z*-]{20,}(\n|\Z)": ("a FASTA file", _SEQUENCES),
    r"@\S.*\n[ACGTN]+\n\+": ("a FASTQ file", _SEQUENCES),
    r"\([^;\s]*[\w)]:\d[^;\s]*(;\s*)?\Z": (
        "a Newick tree",
        "save the distances between its tips, such as those of R's cophenetic()",
    ),
}
# These formats have no signature, so only the file's name tells them.
_ENDINGS = {
    (".msh",): ("a Mash sketch", "run mash dist or mash triangle on it"),
    (".bed", ".pgen"): ("a PLINK file of genotypes", "run plink --distance 1-ibs on it"),
}


def recognises(source: Source) -> bool:
    return bool(_refusal(source))


def read(source: Source) -> Contents:
    raise SmacofError(_refusal(source))


def _refusal(source: Source) -> str:
    # These hold bare numbers, whose bytes can look like anything.
    if source.path.name.endswith((".mdist.bin", ".mibs.bin", ".dist.bin")):
        return "is a binary PLINK matrix: run plink without 'bin' or 'bin4'"
    for kinds, remedy in (_BINARY, SAVE_AS), (_PACKED, "unpack it"):
        for mark, kind in kinds.items():
            if re.match(mark, source.head):
                return f"is {kind}: {remedy}"
    for endings, (kind, remedy) in _ENDINGS.items():
        if source.path.name.endswith(endings) and re.search(rb"[\0-\x08]", source.head):
            return f"is {kind}: {remedy}"
    # With `skip`, the caller says that a plain table follows the format's heading.
    start = "" if source.options.skip else source.start[:4096].lstrip()
    for pattern, (kind, remedy) in _TEXT.items():
        if re.match(pattern, start):
            return f"is {kind}, which is not read: {remedy}"
    return ""
