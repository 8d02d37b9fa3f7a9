"""The error that bad input raises, in every package."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Something a user gave us cannot be used. The message names the place, the cause and the remedy."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest known one, or else the list."""
    names = sorted(known)
    nearest = difflib.get_close_matches(word, names, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(names)}." if names else "Remove it."
