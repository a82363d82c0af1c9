"""Seeded damage to a text, for the tests that a parser never crashes."""

import re
import warnings

import numpy as np

from smacofpy import SmacofError

_STRAYS = [*"[]{}();#%'\"=\t\n -.,0", "", "1e999", "nan", "-1", "9" * 25, "\x01", "\u00b2", "no"]


def damaged(text, rng):
    """The text with a few words lost, repeated, swapped or replaced, or with its end cut off."""
    words = re.findall(r"\w+|\W", text)
    for _ in range(rng.integers(1, 4)):
        here, there = rng.integers(len(words), size=2)
        match rng.integers(5):
            case 0:
                words[here] = ""
            case 1:
                words.insert(here, words[there])
            case 2:
                words[here], words[there] = words[there], words[here]
            case 3:
                words[here] = _STRAYS[rng.integers(len(_STRAYS))]
            case _:
                words = words[: max(here, there) + 1]
    return "".join(words)


def count_refusals(text, attempt, rounds=120):
    """How many damaged copies raise `SmacofError`. Any other error fails the test."""
    rng, refusals = np.random.default_rng(len(text)), 0
    for _ in range(rounds):
        copy = damaged(text, rng)
        try:
            with warnings.catch_warnings(action="ignore"):
                attempt(copy)
        except SmacofError:
            refusals += 1
        except Exception as error:
            raise AssertionError(f"crashed on {copy!r}") from error
    return refusals
