"""One recorded call: its arguments, R's answers, and how a result is held to them."""

import contextlib
import io
import json
import math
import numbers
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module, resources
from typing import Any, ClassVar
from unittest import SkipTest

import numpy as np

from ..datasets import DataUnavailable
from ..datasets.catalogue import BUNDLED
from ..errors import SmacofError, SmacofWarning
from .comparison import Comparison, Rules, compare_fields
from .values import datasets_in, decode, python_name
from .views import Outcome

# An answer from which CRAN's data could be read back is recorded as its norm, under this prefix.
NORM_OF = "norm of "


class CaseUnavailable(DataUnavailable, SkipTest):
    """A case needs data that are not on this machine. pytest and unittest report it as a skip."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Case:
    """A call that R has answered, with its arguments and R's answers. `cases` returns these.

    Attributes
    ----------
    group : str
        The paper that the function belongs to, or "models" or "cran".
    function : str
        The function's name.
    label : str
        What tells this case from the function's others.
    origin : mapping
        The version of R, and that of the R code.
    patch : str or None
        If the paper's listing cannot run this call as printed, the name of the patch that mends it.

    See Also
    --------
    cases : Find the cases of a function.
    assert_matches_r : Check a function against all its cases.

    Examples
    --------
    >>> from smacofpy import testing
    >>> (case,) = testing.cases("anarchic.unit:second")
    >>> case.arguments, case.expected
    ({'i': 2, 'n': 4}, {'value': array([0., 1., 0., 0.])})
    """

    family: ClassVar[str]
    _module: ClassVar[str] = "smacofpy"  # It holds the function that `_check` calls.

    group: str
    function: str
    label: str
    origin: Mapping[str, Any]
    patch: str | None = None
    # Values stay encoded as in the JSON file, so that each use gets its own copy.
    _arguments: Mapping[str, Any]
    _expected: Mapping[str, Any]
    _shown: Mapping[str, Any] = field(default_factory=dict)
    _rules: Rules

    _decode = staticmethod(decode)

    @property
    def name(self) -> str:
        """Unique among all cases, such as "anarchic.asmacof:ekman"."""
        return f"{self.group}.{self.function}:{self.label}"

    @property
    def __name__(self) -> str:
        """The id that pytest gives to a parameter."""
        return self.name

    @property
    def data(self) -> str | None:
        """The name of the data set of CRAN's smacof that the case needs, if it needs one."""
        named = (name for value in self._arguments.values() for name in datasets_in(value))
        return next((name for name in named if name not in BUNDLED), None)

    @property
    def arguments(self) -> dict[str, Any]:
        """A new copy of the keyword arguments.

        If `data` is not on this machine, it raises a ``DataUnavailable`` that skips the test.
        """
        try:
            return {python_name(name): self._decode(v) for name, v in self._arguments.items()}
        except DataUnavailable as error:
            raise CaseUnavailable(str(error)) from None

    @property
    def expected(self) -> Outcome:
        """R's answers, by R's names. A result that has no parts is under "value"."""
        return {name: decode(value) for name, value in self._expected.items()}

    @property
    def shown(self) -> Outcome:
        """What else R "printed", and the "points", "labels" and "lines" that it drew."""
        return {name: decode(value) for name, value in self._shown.items()}

    def compare(
        self,
        result: Any,
        *,
        fields: str | Iterable[str] | None = None,
        tolerance: float | None = None,
    ) -> Comparison:
        """Compare your result for this case with R's, allowing for the signs of dimensions.

        Parameters
        ----------
        result : mapping, object, tuple or value
            A mapping or an object with R's field names, a tuple in the order of ``fields``, or the
            value itself if there is one field.
        fields : str or list of str, optional
            The fields to compare. The default is all that R returns.
        tolerance : float, optional
            The limit on max |yours - R| / max(1, max |R|), in place of the case's own.

        Returns
        -------
        Comparison
            It is true if every field agrees, and its ``failures`` describe those that do not.

        See Also
        --------
        assert_matches_r : Call a function on its cases, and raise an error if it differs.

        Examples
        --------
        >>> from smacofpy import testing
        >>> (case,) = testing.cases("anarchic.unit:second")
        >>> case.compare([0, 1, 0, 0.5]).failures
        ['value differs by 0.5, more than 1e-10: at [3] it is 0.5 here, and 0 in R']
        """
        expected, rules = self.expected, self._rules
        if fields is not None:
            expected = _chosen(self.name, expected, fields)
        if tolerance is not None:
            if not (isinstance(tolerance, numbers.Real) and 0 <= tolerance < math.inf):
                raise SmacofError(f"tolerance is {tolerance!r}: pass a number such as 1e-6")
            chosen = replace(rules.tolerance, limit=tolerance, reason="The caller chose it.")
            rules = replace(rules, tolerance=chosen)
        members = _members(result, [name.removeprefix(NORM_OF) for name in expected])
        return compare_fields(self.name, with_norms(members, expected), expected, rules)

    def _run(self, function: Callable[..., Any], **options: Any) -> Comparison:
        """Call an implementation and `compare` its result."""
        arguments = self.arguments
        if "printed" not in self._expected:
            return self.compare(function(**arguments), **options)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            result = function(**arguments)
        return self.compare(printed.getvalue() if result is None else result, **options)

    def _check(self, live: bool = False) -> Comparison:
        """Compare this package's result with R's. Only the port's cases can run R ``live``."""
        with silenced(), contextlib.redirect_stdout(io.StringIO()):
            return self._run(getattr(import_module(self._module), self.function))

    def __repr__(self) -> str:
        return f"<Case {self.name}>"


def recordings(family: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """The stem and the content of each of a family's files."""
    folder = resources.files(__package__) / "recorded" / family
    for file in sorted(folder.iterdir(), key=lambda file: file.name):
        if file.name.endswith(".json") and not file.name.startswith("."):
            try:
                yield file.name.removesuffix(".json"), json.loads(file.read_text(encoding="utf-8"))
            except ValueError as error:
                raise SmacofError(f"{file} is damaged ({error}): reinstall smacofpy") from error


def with_norms(outcome: Outcome, recorded: Iterable[str]) -> Outcome:
    """The outcome, with a norm in the place of each field that is recorded as one."""
    kept = dict(outcome)
    for name in recorded:
        if name.startswith(NORM_OF) and (whole := name.removeprefix(NORM_OF)) in kept:
            kept[name] = np.linalg.norm(kept.pop(whole))
    return kept


def silenced() -> contextlib.AbstractContextManager[object]:
    """Silence this package's warnings, which the cases provoke on purpose."""
    return warnings.catch_warnings(action="ignore", category=SmacofWarning)


def _chosen(case: str, expected: Outcome, fields: str | Iterable[str]) -> Outcome:
    wanted = [name.removesuffix("_") for name in ([fields] if isinstance(fields, str) else fields)]
    known = {name.removeprefix(NORM_OF): name for name in expected}
    if not wanted or not set(wanted) <= known.keys():
        raise SmacofError(f"fields is {wanted}: for {case}, choose from {', '.join(known)}")
    return {known[name]: expected[known[name]] for name in wanted}


def _members(result: Any, names: list[str]) -> Outcome:
    """The named parts of a mapping, an object or a tuple, or the whole of a bare result."""
    if isinstance(result, Mapping):
        keys = {str(key).removesuffix("_"): key for key in result}
        return {name: result[keys[name]] for name in names if name in keys}
    is_bare = isinstance(result, str | list | numbers.Number) or hasattr(result, "__array__")
    if not is_bare:
        found = {name: getattr(result, python_name(name), None) for name in names}
        if any(value is not None for value in found.values()):
            return found
    if len(names) == 1 and (is_bare or isinstance(result, tuple)):
        return {names[0]: result}
    if isinstance(result, tuple) and len(result) == len(names):
        return dict(zip(names, result, strict=True))
    return {}
