"""What each of the papers' data sets holds, and who collected it."""

from typing import NamedTuple


class Entry(NamedTuple):
    holds: str
    credit: str
    shape: tuple[int, ...] = ()  # for files that come from the user
    subjects: tuple[str, ...] = ()  # for tables that R leaves unnamed


BUNDLED = {
    "ekman": Entry("14 colours by wavelength: 1 minus mean rated similarity", "Ekman (1954)"),
    "gruijter": Entry("9 Dutch parties: mean rated dissimilarity", "De Gruijter (1967)"),
    "morse": Entry("36 Morse signals: symmetrised dissimilarity", "Rothkopf (1957)"),
    "tea": Entry("16 bottled teas: switching counts", "Tanioka and Yadohisa (2016)"),
    "vegetables": Entry("9 vegetables: paired-comparison proportions", "Guilford (1954)"),
    "wish": Entry("12 nations: 9 minus mean rated similarity", "Wish (1971)"),
}

FROM_CRAN = {
    "helm": Entry("10 colours: 16 tables of distance estimates", "Helm (1959)", (16, 10, 10)),
    "perception": Entry(
        "16 rectangles: 2 tables of rated dissimilarity",
        "Borg and Leutner (1983)",
        shape=(2, 16, 16),
        subjects=("width-height", "size-shape"),
    ),
}

ALIASES = {"rectangles": "perception"}
