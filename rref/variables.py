"""Whether the port is line by line: a function's variables and statements beside the listing's.

Names are R's, so a trailing underscore is dropped. `rref.departures` has the exceptions.
"""

import ast
import inspect
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

import numpy as np

from smacofpy.testing import paper_calls
from smacofpy.testing.case import silenced
from smacofpy.testing.comparison import Rules, compare_fields
from smacofpy.testing.embedded_r import session

from .departures import Departure


@dataclass(frozen=True)
class Trace:
    """A function in one language: its variables at return, and what each statement sets."""

    variables: Mapping[str, Any]
    statements: Sequence[str]


# The port's trace and R's, for "paper.function" and each "paper.function/inner".
Observation = dict[str, tuple[Trace, Trace]]


def observe(paper: str, function: str, arguments: Mapping[str, Any]) -> Observation:
    """Make one call to the port and to R, and trace both."""
    ours, theirs = _in_python(paper, function, arguments), _in_r(paper, function, arguments)
    absent = Trace({}, [])
    return {
        f"{paper}.{name}": (ours.get(name, absent), theirs.get(name, absent))
        for name in theirs | ours
    }


def faults(observation: Observation, departures: Sequence[Departure]) -> list[str]:
    """A sentence for each variable or statement that departs from the listing without excuse."""
    found = []
    for function, (ours, theirs) in observation.items():
        own = [each for each in departures if each.function == function]
        for check in (_faults_in_values, _faults_in_order):
            found += [f"{function}: {fault}" for fault in check(ours, theirs, own)]
    return found


def stale(observations: Sequence[Observation], departures: Sequence[Departure]) -> list[Departure]:
    """The departures that none of these calls needs."""

    def needs(observation: Observation, departure: Departure) -> bool:
        if departure.function not in observation:
            return False
        if departure.kind == "undetermined":  # The port and R may happen to round alike.
            both = observation[departure.function]
            return all(departure.variable in trace.variables for trace in both)
        others = [each for each in departures if each is not departure]
        return bool(set(faults(observation, others)) - set(faults(observation, departures)))

    return [each for each in departures if not any(needs(seen, each) for seen in observations)]


def _faults_in_values(ours: Trace, theirs: Trace, departures: Sequence[Departure]) -> list[str]:
    here, there = dict(ours.variables), dict(theirs.variables)
    for each in departures:
        name = each.variable
        if each.kind == "R only" and name not in here:
            there.pop(name, None)
        if each.kind == "port only" and name not in there:
            here.pop(name, None)
        if name in here and name in there:
            if each.kind in ("converted", "undetermined"):
                here[name] = each.view(here[name])
            if each.kind in ("extended", "undetermined"):
                there[name] = each.view(there[name])
    return compare_fields("", _fields(here), _fields(there), Rules()).failures


def _fields(variables: Mapping[str, Any]) -> dict[str, Any]:
    """Texts and arrays, without the axes of length 1 that R drops as it likes. NULL is unset."""
    fields: dict[str, Any] = {}
    for name, value in variables.items():
        if isinstance(value, dict):
            fields |= _fields({f"{name}${key}": member for key, member in value.items()})
        elif isinstance(value, list) and any(np.ndim(member) for member in value):
            fields |= _fields({f"{name}[[{k}]]": member for k, member in enumerate(value, 1)})
        elif value is not None:
            fields[name] = value if isinstance(value, str) else np.squeeze(np.asarray(value, float))
    return fields


def _faults_in_order(ours: Trace, theirs: Trace, departures: Sequence[Departure]) -> list[str]:
    """R's statements must all occur in order. The port may add others, such as its checks."""
    excused = {each.variable for each in departures if each.kind in ("R only", "merged")}
    remaining = iter(ours.statements)
    for number, name in enumerate(theirs.statements, 1):
        if name not in excused and name not in remaining:
            return [f"R's statement {number}, which sets {name}, is missing or out of order"]
    return []


def formals(paper: str, function: str) -> dict[str, str]:
    """A listing's arguments in order, each with the R text of its default."""
    return session.from_r(_inspection()["default_texts"](session.load(paper).environment, function))


@cache
def _inspection() -> Any:
    session.base("sys.source")(str(Path(__file__).with_suffix(".R")), session.bridge())
    return session.bridge()


def _in_r(paper: str, function: str, arguments: Mapping[str, Any]) -> dict[str, Trace]:
    listing, bridge = session.load(paper).environment, _inspection()
    original = bridge["watch"](listing, function)
    try:
        paper_calls.in_r(paper, function, arguments)
    finally:
        kept = session.from_r(bridge["unwatch"](listing, function, original))
    statements = session.from_r(bridge["listed_statements"](listing, function))
    return {name: Trace(kept.get(name, {}), statements[name]) for name in statements}


def _in_python(paper: str, function: str, arguments: Mapping[str, Any]) -> dict[str, Trace]:
    ported = paper_calls.port_function(paper, function)
    names = {ported.__code__: function} | {
        code: f"{function}/{code.co_name}"
        for code in ported.__code__.co_consts
        if isinstance(code, CodeType) and code.co_name.isidentifier()
    }
    # Keyword-only arguments are the port's own, unless a patch gives them to R.
    added = set(inspect.getfullargspec(ported).kwonlyargs) - set(formals(paper, function))
    kept: dict[CodeType, dict[str, Any]] = {}

    def trace(frame: FrameType, event: str, _: Any) -> Callable[..., Any] | None:
        if frame.f_code not in names or frame.f_code in kept:
            return None
        if event == "return":
            kept[frame.f_code] = {
                name.removesuffix("_"): _as_in_r(value)
                for name, value in frame.f_locals.items()
                if name not in added
            }
        return trace

    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        with silenced():
            paper_calls.in_python(paper, function, arguments)
    finally:
        sys.settrace(earlier)
    return {name: Trace(kept.get(code, {}), _statements(code)) for code, name in names.items()}


def _as_in_r(value: Any) -> Any:
    if hasattr(value, "_asdict"):
        return value._asdict()
    if isinstance(value, Mapping):
        return dict(value)
    return "a function" if callable(value) else value


def _statements(code: CodeType) -> list[str]:
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(code))).body
    return [name.removesuffix("_") for name in _targets(definition)]


def _targets(parent: ast.AST) -> Iterator[str]:
    """What each statement sets, in the order of the text."""
    for node in ast.iter_child_nodes(parent):
        match node:
            case ast.FunctionDef(name=name) | ast.Name(id=name, ctx=ast.Store()):
                yield name
            case ast.Subscript(ctx=ast.Store()):
                yield _root(node)
            case ast.Call(func=ast.Attribute(attr="fill_diagonal"), args=[matrix, *_]):
                yield _root(matrix)
            case ast.comprehension() | ast.AnnAssign(value=None):
                pass
            case _:
                yield from _targets(node)


def _root(node: Any) -> str:
    """x in x[i, j], x[k][:, j] and x.T[mask]."""
    return node.id if isinstance(node, ast.Name) else _root(node.value)
