"""What a heading says of a network's column."""

import re

from ..inputs.column_kinds import role_of

_LENGTHS = re.compile(
    r"\b(d|len|lengths?|dist|distances?|dissimilarit(y|ies)|costs?|km|kilomet(re|er)s|met(re|er)s"
    r"|miles?|minutes|hours|seconds|duration|(travel|driving|walking) time|latency|resistance"
    r"|diffs?|differences?|snps?|mismatch(es)?|mutations|substitutions|edits|steps|hops)\b"
)
_STRENGTHS = re.compile(
    r"\b(n|counts?|freq|frequenc(y|ies)|strengths?|(co ?)?occurrences?|times|number|num|volume"
    r"|flows?|traffic|capacity|affinity|similarit(y|ies)|sim|corr|correlation|confidence"
    r"|interactions|meetings|contacts|citations|messages|calls|trips|passengers)\b"
)
_NODES = re.compile(
    r"(src|dst|dest|origin|destination|head|tail|ego|alter|parent|child|sender|receiver|start|end"
    r"|from|to|source|target)( ?(node|vertex))?( ?id)?"
    r"|(node|vertex|actor|person|name|protein|gene|author|city)( ?id)? ?([12ab]|from|to)"
)
_RECORDS = re.compile(r"((edge|link|arc|tie|road) ?|e)?(id|no|nr|index|key)|edge|time ?stamp|date")


def _words(heading: str) -> str:
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).strip().casefold()


def suggested_by(heading: str) -> str | None:
    """ "lengths" or "strengths", if the heading speaks of one."""
    words = _words(heading)
    return (
        "lengths" if _LENGTHS.search(words) else "strengths" if _STRENGTHS.search(words) else None
    )


def names_weights(heading: str) -> bool:
    return bool(suggested_by(heading)) or role_of(heading) in ("value", "weight")


def describes_edges(heading: str) -> bool:
    """Whether it heads the edges' own numbers or their dates, which are no nodes or weights."""
    return bool(_RECORDS.fullmatch(_words(heading)))


def names_nodes(heading: str) -> bool:
    return role_of(heading) == "label" or bool(_NODES.fullmatch(_words(heading)))


def chosen_attribute(names: list[str]) -> list[str]:
    """Of the numbers that edges carry, the one that is their weight, or else all that may be."""
    return [name for name in names if name.casefold() == "weight"][:1] or [
        name for name in names if names_weights(name)
    ]
