"""What the pictures share: the checks before the run, the title, and the file."""

from __future__ import annotations

import importlib.util
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from arbordom._cli.console import printable
from arbordom._cli.output import replacing
from arbordom._cli.result import Result
from arbordom._errors import InputError
from arbordom._readers.text.messages import needs_library

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SUFFIXES = (".png", ".svg", ".pdf")


def check_picture(flag: str, path: Path, *libraries: str) -> None:
    """Refuse a picture that could not be made."""
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{flag} takes a file that ends in {', '.join(_SUFFIXES)}, not {path}")
    for library in ("matplotlib", *libraries):
        if importlib.util.find_spec(library) is None:
            raise InputError(f"{flag} {needs_library(library, 'plot')}")


@contextmanager
def sheet(path: Path, result: Result, inches: tuple[float, float]) -> Iterator[Axes]:
    """Give titled axes to draw on, and then write them to the file."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=inches, dpi=150, layout="constrained")
    axes = figure.subplots()
    name = printable(Path(result.stream.source.name).name)[:45]
    axes.set_title(f"{name}: {result.verdict()}", loc="left", fontsize=11, parse_math=False, usetex=False)
    yield axes
    # The font may lack some of the user's letters.
    with replacing(path) as file, warnings.catch_warnings(action="ignore"):
        figure.savefig(file, format=path.suffix[1:].lower())
