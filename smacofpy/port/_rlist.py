"""The port's counterpart of a named list in R."""

import keyword
from collections.abc import Iterator, Mapping
from typing import Any


class RList(Mapping[str, Any]):
    """Named results that answer to ``fit.stress`` and ``fit["stress"]``.

    The keys are R's. ``fit["lambda"]`` is also ``fit.lambda_``.

    Examples
    --------
    >>> fit = RList(stress=0.5, lambda_=2.0)
    >>> fit.stress, fit["lambda"], list(fit)
    (0.5, 2.0, ['stress', 'lambda'])
    """

    def __init__(self, **items: Any) -> None:
        # Stored as attributes, so that an item named "values" wins over the method.
        vars(self).update(items)

    def __getitem__(self, name: str) -> Any:
        return vars(self)[f"{name}_" if keyword.iskeyword(name) else name]

    def __iter__(self) -> Iterator[str]:
        return (name.removesuffix("_") for name in vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"this result has no {name!r}: it holds {', '.join(vars(self))}")

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"cannot set {name!r}: results are read-only; dict(fit) is a copy")

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def __repr__(self) -> str:
        return "\n\n".join(f"${name}\n{self[name]}" for name in self)
