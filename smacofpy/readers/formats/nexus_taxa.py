"""Which of a NEXUS file's sets of taxa a DISTANCES block is about."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...errors import SmacofError
from ..labels import numbered
from ..options import listed
from .tools import Words

_SEVERAL_STATES = re.compile(r"\([^()]*\)|\{[^{}]*\}")


@dataclass
class Block:
    """What a block has declared so far. Its name and settings are in lower case."""

    name: str
    title: str = ""
    link: str = ""  # the title of its taxa
    settings: dict[str, str] = field(default_factory=dict)
    taxa: list[str] | None = None

    def says(self, flag: str, default: bool = False) -> bool:
        denied = f"no{flag}" in self.settings or self.settings.get(flag) in ("no", "false")
        return not denied and (flag in self.settings or default)

    def count(self, name: str) -> int:
        value = self.settings.get(name, "")
        return int(value[:30]) if value.isdecimal() else 0

    @property
    def names_its_taxa(self) -> bool:
        """Whether the rows of its matrix of characters are a new set of taxa."""
        new = self.name == "data" or (self.name == "characters" and self.says("newtaxa"))
        return new and self.taxa is None and self.says("labels", True)


class KnownTaxa:
    """The blocks that have named taxa, in the file's order."""

    def __init__(self) -> None:
        self._blocks: list[Block] = []
        self._used = 0  # The blocks before this one were there for earlier distances.

    def add(self, block: Block, taxa: list[str]) -> None:
        block.taxa = taxa
        if taxa:
            self._blocks.append(block)

    def of(self, block: Block, line: int) -> list[str]:
        """The taxa of a DISTANCES block, or none if the file does not name them."""
        recent, self._used = self._blocks[self._used :] or self._blocks[-1:], len(self._blocks)
        if block.taxa is not None or block.says("newtaxa"):
            return block.taxa or []
        titled = [other for other in self._blocks if other.title]
        if block.link:
            recent = [other for other in titled if _key(other.title) == _key(block.link)]
            if not recent:
                raise SmacofError(
                    f"line {line}: these distances are linked to the taxa {block.link!r}, and no "
                    "block before them has that TITLE: correct the LINK, or remove it"
                )
        elif len(titled) > 1:  # Titled sets stand side by side, and none replaces another.
            recent = titled + recent
        sets = {tuple(other.taxa or ()) for other in recent}
        if len(sets) > 1 and block.count("ntax"):
            sets = {taxa for taxa in sets if len(taxa) == block.count("ntax")}
        if len(sets) > 1 and not block.says("labels", True):
            titles = f" ({listed([other.title for other in titled])})" * bool(titled)
            raise SmacofError(
                f"line {line}: this MATRIX has no labels, and could be about any of {len(sets)} "
                f"sets of taxa{titles}: give the right one a TITLE, and put LINK TAXA=title; in "
                "the DISTANCES block"
            )
        if len(sets) > 1:  # The matrix names its rows itself, and needs only their number.
            return numbered(len(recent[-1].taxa or ()))
        return list(sets.pop()) if sets else []


def row_names(lines: Iterator[Words], block: Block) -> list[str]:
    """The taxa of a matrix of characters, or none if they cannot be told from the characters."""
    if block.says("transpose"):
        return []
    if block.says("interleave"):
        names = list(dict.fromkeys(words[0] for _, words in lines))
        return names if block.count("ntax") in (0, len(names)) else []
    by_words = block.says("tokens") or block.settings.get("datatype") == "continuous"
    names, left = [], 0
    for _, words in lines:
        if not left:
            names.append(words[0])
            words, left = words[1:], block.count("nchar")
        states = _SEVERAL_STATES.sub("x", " ".join(words)).split()
        if (left := left - (len(states) if by_words else sum(map(len, states)))) < 0:
            return []
    return names if not left and block.count("ntax") in (0, len(names)) else []


def _key(title: str) -> str:
    return title.casefold().replace("_", " ")
