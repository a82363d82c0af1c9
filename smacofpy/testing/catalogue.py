"""Finding recorded cases by name, and holding an implementation to them."""

import difflib
import functools
from collections.abc import Callable, Iterable
from typing import Any

from ..errors import SmacofError, warn
from .case import Case, CaseUnavailable
from .families import FAMILIES

Selection = str | Case | Iterable[str | Case]

_CASES_IN_MESSAGE = 10


def cases(name: str | None = None) -> list[Case]:
    """Find the recorded cases of a function, ready for ``pytest.mark.parametrize``.

    Parameters
    ----------
    name : str, optional
        A function ("asmacof", "mds", "anarchic.torgerson"), a paper ("power"), "port", "models",
        "cran", or one case ("anarchic.asmacof:ekman"). The default is every case.

    Returns
    -------
    list of Case
        Each has ``arguments`` and R's ``expected`` answers. The list is never empty.

    See Also
    --------
    assert_matches_r : Check a function against all its cases.
    export : Write the cases as JSON.

    Examples
    --------
    >>> from smacofpy import testing
    >>> case = testing.cases("smacofPO")[1]
    >>> case, list(case.arguments), list(case.expected)
    (<Case power.smacofPO:ekman>, ['delta'], ['x', 'd', 'e', 'r', 'itel', 'stress'])
    """
    if name is None:
        return list(_every_case())
    if not isinstance(name, str):
        raise SmacofError(f"name must be text such as 'asmacof', not {name!r}")
    found = [case for case in _every_case() if name in _names_of(case)]
    if not found:
        known = {known.lower(): known for case in _every_case() for known in _names_of(case)}
        close = difflib.get_close_matches(name.lower(), known, n=1)
        hint = f"did you mean {known[close[0]]!r}?" if close else "`smacofpy check` lists them"
        raise SmacofError(f"no recorded cases are named {name!r}: {hint}")
    found = [case for case in found if case.family == found[0].family]
    groups = list(dict.fromkeys(case.group for case in found))
    if name == found[0].function and len(groups) > 1:
        choices = " or ".join(f"'{group}.{name}'" for group in groups)
        raise SmacofError(f"several papers have a function {name!r}: pass {choices}")
    return found


def assert_matches_r(
    name: Selection,
    function: Callable[..., Any],
    *,
    fields: str | Iterable[str] | None = None,
    tolerance: float | None = None,
) -> None:
    """Check your own function against R's recorded answers, allowing for signs of dimensions.

    Parameters
    ----------
    name : str, Case, or several of these
        Which cases to run, named as in `cases`. Those whose data are not on this machine are left
        out, with a warning.
    function : callable
        It gets each case's ``arguments`` as keywords. It returns a mapping or an object with R's
        field names, a tuple in the order of ``fields``, or the value itself if there is one field.
    fields : str or list of str, optional
        The fields to compare. The default is all that R returns.
    tolerance : float, optional
        The limit on max |yours - R| / max(1, max |R|), in place of each case's own.

    Raises
    ------
    AssertionError
        It names each case and field that differs, with the size and the place of the difference.

    See Also
    --------
    cases : The cases one by one, to give each a test of its own.

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy import testing
    >>> testing.assert_matches_r("nonDiag", lambda n: 1 - np.eye(n))
    >>> testing.assert_matches_r("nonDiag", lambda n: np.ones((n, n)))
    Traceback (most recent call last):
    AssertionError: 1 of 1 cases differ from R
    inverse.nonDiag:four
      value differs by 1, more than 1e-10: at [0, 0] it is 1 here, and 0 in R
    """
    __tracebackhide__ = True
    if not callable(function):
        raise SmacofError(f"function is a {type(function).__name__}: pass the function itself")
    chosen = selected(name)
    fields = fields if fields is None or isinstance(fields, str) else list(fields)
    failed, absent = [], []
    for case in chosen:
        try:
            comparison = case._run(function, fields=fields, tolerance=tolerance)
        except CaseUnavailable as error:
            absent.append(error)
            continue
        except Exception as error:
            error.add_note(f"in the case {case.name}, with {', '.join(case._arguments)}")
            raise
        if not comparison.agrees:
            failed.append("\n  ".join([case.name, *comparison.failures]))
    if len(absent) == len(chosen):
        raise absent[0]
    if failed:
        lines = [f"{len(failed)} of {len(chosen) - len(absent)} cases differ from R"]
        lines += failed[:_CASES_IN_MESSAGE]
        if len(failed) > _CASES_IN_MESSAGE:
            lines.append(f"and {len(failed) - _CASES_IN_MESSAGE} more")
        raise AssertionError("\n".join(lines))
    if absent:
        warn(f"{len(absent)} of {len(chosen)} cases were left out, since {absent[0]}")


def selected(selection: Selection | None) -> list[Case]:
    """The cases that one or several names and cases stand for, each once."""
    several = isinstance(selection, Iterable) and not isinstance(selection, str)
    parts: Any = selection if several else [selection]
    found = [c for part in parts for c in ([part] if isinstance(part, Case) else cases(part))]
    if not found:
        raise SmacofError("the list of cases is empty, so nothing would be compared")
    return list(dict.fromkeys(found))


@functools.cache
def _every_case() -> tuple[Case, ...]:
    return tuple(case for family in FAMILIES for case in family.read())


def _names_of(case: Case) -> tuple[str, ...]:
    qualified = f"{case.group}.{case.function}"
    return case.family, case.group, case.function, qualified, case.name
