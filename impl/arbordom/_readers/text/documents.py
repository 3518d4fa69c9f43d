"""JSON, read strictly and with exact numbers."""

from __future__ import annotations

import json
from contextlib import closing
from decimal import Decimal
from typing import Any

from arbordom._readers.text.messages import shown
from arbordom._readers.text.options import FilePath
from arbordom._readers.text.source import LARGEST_DOCUMENT, Source


def read_json(path: FilePath) -> Any:
    """Read a JSON file, however it was saved. Numbers with a point become `Decimal`."""
    with closing(Source(path, longest_line=LARGEST_DOCUMENT)) as source:
        return parse_json(source, source.text())


def parse_json(source: Source, text: str) -> Any:
    """Parse the text of this source."""
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise source.error(f"not valid JSON at column {error.colno}: {error.msg}", error.lineno) from None
    except RecursionError:
        raise source.error("the JSON is nested too deeply") from None
    except (ValueError, ArithmeticError) as error:
        raise source.error(f"not valid JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ValueError(f"the field {shown(name)} appears twice")
        fields[name] = value
    return fields
