"""The recorded cases as plain JSON, for other languages."""

import os
from pathlib import Path
from typing import Any

from ..files import made_folder
from .case import Case
from .catalogue import Selection, selected
from .values import datasets_in, decode, encode, write_cases


def export(folder: str | os.PathLike[str], name: Selection | None = None) -> list[Path]:
    """Write the recorded cases as JSON, to test code in other languages.

    Each function gets one file. Each case in it has its arguments, R's answers and version, and the
    rules of its comparison. A case that uses CRAN's data has the data set's name in the place of
    its values.

    Parameters
    ----------
    folder : str or path
        Where to write. It is made if need be, and files of the same names are replaced.
    name : str, Case, or several of these, optional
        Which cases to write, named as in `cases`. The default is every case.

    Returns
    -------
    list of pathlib.Path
        The files that were written.

    See Also
    --------
    cases : The same cases in Python.

    Examples
    --------
    >>> from smacofpy import testing
    >>> import json
    >>> (file,) = testing.export("recorded", "unit")
    >>> file.name, json.loads(file.read_text())["cases"][0]["expected"]
    ('anarchic.unit.json', {'value': [0.0, 1.0, 0.0, 0.0]})
    """
    functions: dict[str, list[dict[str, Any]]] = {}
    for case in selected(name):
        functions.setdefault(f"{case.group}.{case.function}", []).append(_entry(case))
    target = made_folder(folder)
    return [
        write_cases(target / f"{function}.json", {"format": 1, "function": function}, entries)
        for function, entries in functions.items()
    ]


def _entry(case: Case) -> dict[str, Any]:
    def spelled_out(value: Any) -> Any:
        is_bundled = datasets_in(value) and case.data is None
        return encode(decode(value)) if is_bundled else value

    rules, tolerance = case._rules, case._rules.tolerance
    return {
        "name": case.name,
        "origin": case.origin,
        "patch": case.patch,
        "arguments": {name: spelled_out(value) for name, value in case._arguments.items()},
        "expected": case._expected,
        "shown": case._shown,
        "tolerance": {key: getattr(tolerance, key) for key in ("limit", "relative", "iterations")},
        "signs": rules.signs,
        "view": rules.view,
    }
