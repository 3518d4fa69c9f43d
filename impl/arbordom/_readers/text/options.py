"""What a user can say about a file when its content does not."""

from __future__ import annotations

from os import PathLike
from typing import TypeAlias, TypedDict

FilePath: TypeAlias = str | PathLike[str]


class ReadOptions(TypedDict, total=False):
    """The reading flags of the command line, by name. None leaves the choice to the reader."""

    format: str | None
    columns: str | None
    window: str | None
    costs: FilePath | None
    encoding: str | None
    separator: str | None
    header: bool | None
    decimal: str | None
    dates: str | None
