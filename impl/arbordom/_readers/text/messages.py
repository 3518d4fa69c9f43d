"""How the readers quote a file's own text and point at a line."""

from __future__ import annotations

from collections.abc import Sequence

from arbordom._errors import InputError


def shown(text: object) -> str:
    """Quote text from a file: short, and with control characters spelled out."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def at_line(name: str, line: int, message: str) -> str:
    """Put the place in front of a message."""
    return f"{name}, line {line}: {message}"


def bad_line(name: str, line: int, message: str) -> InputError:
    """Return the error for one line of a file."""
    return InputError(at_line(name, line, message))


def counted(count: int, noun: str, plural: str = "") -> str:
    """Return "1 row" or "1,200 rows"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 6) -> str:
    """Quote the first few names, and say how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(shown, names[:most])) + more


def needs_library(library: str, extra: str) -> str:
    """Say how to install what an extra holds."""
    return f'needs {library}: pip install {library} (or, in a clone, pip install ".[{extra}]")'


def first_of(labels: Sequence[str]) -> str:
    """Name the first label, and say how many more there are."""
    return listed(labels, 1)
