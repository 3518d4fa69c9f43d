"""JSON, read strictly and with exact numbers."""

from __future__ import annotations

import json
from contextlib import closing
from decimal import Decimal
from typing import Any

from arbordom._readers.text.messages import shown
from arbordom._readers.text.options import FilePath
from arbordom._readers.text.source import DEEPEST_NESTING, LARGEST_DOCUMENT, Source


def read_json(path: FilePath) -> Any:
    """Read a JSON file, however it was saved. Numbers with a point become `Decimal`."""
    with closing(Source(path, longest_line=LARGEST_DOCUMENT)) as source:
        return parse_json(source, source.text())


def parse_json(source: Source, text: str, line: int | None = None) -> Any:
    """Parse the text of this source, or of one of its lines."""
    # A table that is made of lines of JSON has a header above them.
    at = line and line + bool(source.origin and source.origin.has_names)
    try:
        document = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        raise source.error(
            f"not valid JSON at column {error.colno}: {error.msg}", at or error.lineno
        ) from None
    except RecursionError:
        raise source.error(
            f"the JSON is nested too deeply, past the limit of {DEEPEST_NESTING}", at
        ) from None
    except (ValueError, ArithmeticError) as error:
        raise source.error(f"not valid JSON: {error}", at) from None
    level, depth = [document], 0
    while level := [item for item in level if isinstance(item, list | dict)]:
        depth += 1
        source.check_depth(depth, at)
        level = [inner for item in level for inner in (item.values() if isinstance(item, dict) else item)]
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ValueError(f"the field {shown(name)} appears twice")
        fields[name] = value
    return fields


_DECODER = json.JSONDecoder(parse_float=Decimal, object_pairs_hook=_without_repeats)
