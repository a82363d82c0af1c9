"""Every public name has help that is whole. pytest runs the examples themselves as doctests."""

import builtins
import doctest
import inspect
import re
import symtable
from functools import cached_property
from importlib import import_module
from pathlib import Path

import pytest
from numpydoc.validate import validate

import smacofpy
from smacofpy.cran.results.base import Result
from smacofpy.docstrings import filled, filling
from smacofpy.docstrings.references import REFERENCES
from smacofpy.fitting.registry import REGISTERED

MODULES = [
    "smacofpy",
    *(f"smacofpy.{name}" for name in ("cran", "datasets", "estimators", "testing", "port")),
    *(f"smacofpy.port.{paper}" for paper in smacofpy.port.__all__),
]
NOT_OUR_STYLE = {
    "ES01",  # A summary need not be followed by more text.
    "GL01",  # The summary stands on the line of the opening quotes.
    "SS05",  # It takes any first word that ends in s, such as "Stress", for a verb.
}
# Other classes are results, which only the package constructs.
CONSTRUCTED = {"Table", "MDS"}


def public_objects():
    """Each function, class, method and property once, under the name that defines it."""
    found = {}
    for module in map(import_module, MODULES):
        for member in filter(callable, (getattr(module, name) for name in module.__all__)):
            found[f"{member.__module__}.{member.__name__}"] = member
            for base in getattr(member, "__mro__", ()):
                own = vars(base).items() if base.__module__.startswith("smacofpy") else ()
                for name, value in own:
                    if not name.startswith("_") and (is_property(value) or is_method(value)):
                        found[f"{base.__module__}.{base.__name__}.{name}"] = value
    for kind in with_subclasses(Result):
        for name in {"plot", "summary", "residuals"} & vars(kind).keys():
            found[f"{kind.__module__}.{kind.__name__}.{name}"] = vars(kind)[name]
    return found


def with_subclasses(kind):
    return [kind, *(each for own in kind.__subclasses__() for each in with_subclasses(own))]


def is_property(value):
    return isinstance(value, property | cached_property)


def is_method(value):
    """scikit-learn puts methods of its own into an estimator's class."""
    return inspect.isfunction(value) and value.__module__.startswith("smacofpy")


PUBLIC = public_objects()
CALLED = {name: member for name, member in PUBLIC.items() if not is_property(member)}


def faults(name):
    ignored = set(NOT_OUR_STYLE)
    if inspect.isclass(PUBLIC[name]) and PUBLIC[name].__name__ not in CONSTRUCTED:
        ignored.add("PR01")
    return [f"{name}: {text}" for code, text in validate(name)["errors"] if code not in ignored]


def undefined_names(docstring):
    code = "".join(example.source for example in doctest.DocTestParser().get_examples(docstring))
    names = symtable.symtable(code, "example", "exec").get_symbols()
    return {s.get_name() for s in names if not s.is_local()} - set(dir(builtins))


def test_numpydoc_finds_no_fault():
    assert {"smacofpy.models.mds.mds", "smacofpy.fitting.fit.Fit.place"} < CALLED.keys()
    assert [fault for name in CALLED for fault in faults(name)] == []


def test_every_property_is_described():
    assert [name for name, member in PUBLIC.items() if not member.__doc__] == []


def test_no_shared_entry_is_left_unfilled():
    unfilled = re.compile(r"^ *\$\w", re.MULTILINE)
    assert [name for name, member in CALLED.items() if unfilled.search(member.__doc__)] == []


def test_an_example_runs_when_pasted():
    """A doctest sees its module's names, and the reader does not."""
    undefined = {name: undefined_names(member.__doc__) for name, member in CALLED.items()}
    assert {name: names for name, names in undefined.items() if names} == {}


def test_every_model_and_listing_cites_its_source():
    listings = [member for name, member in CALLED.items() if name.startswith("smacofpy.port.")]
    functions = [*listings, *(model.function for model in REGISTERED.values())]
    assert [own.__name__ for own in functions if "References\n" not in own.__doc__] == []


def test_the_bibliography_has_every_shared_reference():
    (page,) = Path(__file__).parents[2].glob("docs/**/bibliography.md")
    listed = page.read_text(encoding="utf-8").lower()
    titles = [re.search(r"\d\)\. \*?([^.*]+)", " ".join(r.split()))[1] for r in REFERENCES.values()]
    assert [title for title in titles if title.lower() not in listed] == []


@pytest.mark.parametrize("name", [name for name in MODULES if not name.count(".port.")])
def test_a_modules_help_lists_its_names(name):
    module = import_module(name)
    members = {key: getattr(module, key) for key in module.__all__}
    if module is smacofpy:  # It leaves results to their functions, and listings to the port.
        members = {
            key: member
            for key, member in members.items()
            if not inspect.isclass(member) and ".port." not in getattr(member, "__module__", "")
        }
    assert [key for key in members if f"`{key}`" not in module.__doc__] == []


@pytest.mark.parametrize("module", [smacofpy, smacofpy.cran])
def test_help_has_the_words_that_people_search_for(module):
    assert [word for word in ("NMDS", "PCoA", "ordination") if word not in module.__doc__] == []


def test_entries_are_filled_in_at_the_indent_of_their_line():
    def function():
        pass

    function.__doc__ = "Costs $5.\n\n    $a $b\n        More on b.\n"
    filling({"a": "a : int\n    One.", "b": "b : str\n    Two."})(function)
    entries = "    a : int\n        One.\n    b : str\n        Two.\n        More on b.\n"
    assert function.__doc__ == "Costs $5.\n\n" + entries


def test_filling_works_where_python_drops_docstrings():
    namespace = {"filled": filled}
    source = "@filled\ndef fit():\n    '$ndim'\n    return 1"
    exec(compile(source, "as under -OO", "exec", optimize=2), namespace)
    assert (namespace["fit"](), namespace["fit"].__doc__) == (1, None)
