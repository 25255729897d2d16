"""Comparing the names that people type, and listing them in messages."""

import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property, lru_cache

NAMED = 3  # in a sentence


def without_accents(text: str) -> str:
    """Lower-case `text`, with plain letters for accented ones and plain digits for raised ones."""
    if text.isascii():
        return text.lower()
    return "".join(char for char in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(char))


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """What is left of a label when case, accents, spaces and punctuation do not count.

    >>> fold(" Konec_výroby: ")
    'konecvyroby'
    """
    return "".join(char for char in without_accents(text) if char.isalnum() or char in "%‰")


class Speller:
    """Finds the known name that a wrong one was meant to be. It gives up before a long list of wrong ones gets slow."""

    def __init__(self, known: Iterable[str], likeness: float = 0.7) -> None:
        self._names = known
        self._likeness = likeness
        self._comparisons_left = 200_000
        self._found: dict[str, str] = {}

    @cached_property
    def _known(self) -> dict[str, str]:
        return {name.casefold(): name for name in self._names}

    def nearest(self, name: str) -> str:
        """The nearest known name, or "" if none is near.

        >>> Speller(["CPU-315", "PSU-24"]).nearest("cpu315")
        'CPU-315'
        """
        if name not in self._found and self._comparisons_left > 0:
            self._comparisons_left -= len(self._known)
            close = get_close_matches(name.casefold(), self._known, n=1, cutoff=self._likeness)
            self._found[name] = self._known[close[0]] if close else ""
        return self._found.get(name, "")

    def hint(self, name: str) -> str:
        """A question to add to a message, or ""."""
        nearest = self.nearest(name)
        return f' Did you mean "{nearest}"?' if nearest else ""


def some(names: Iterable[object], most: int = 5) -> str:
    """The first few of a list, for a message.

    >>> some("abcd", most=2)
    'a, b and 2 more'
    """
    listed = [str(name) for name in names]
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")


def quoted(names: Iterable[object], most: int = 5) -> str:
    """The first few names, in quotes, and how many more there are."""
    return some((f'"{name}"' for name in names), most)


def listed(names: Sequence[str]) -> str:
    """The first few names in a sentence.

    >>> listed(["A", "B"]), listed("ABCDE")
    ('"A" and "B"', '"A", "B", "C" and others')
    """
    return in_a_row([f'"{name}"' for name in names[:NAMED]] + ["others"] * (len(names) > NAMED))


def counted(number: float, noun: str = "unit") -> str:
    """
    >>> counted(1.0), counted(1200.0, "spare")
    ('1 unit', '1,200 spares')
    """
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def in_a_row(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
