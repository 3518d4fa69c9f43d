"""Tables that are not text: xlsx workbooks through openpyxl, and Parquet through pyarrow."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial, reduce
from itertools import islice
from typing import IO, Any

from arbordom._errors import InputError
from arbordom._readers.tables.layout import MOST_COLUMNS, MOST_TITLES
from arbordom._readers.tables.names import named_ends
from arbordom._readers.text.cells import become_table, cell_text
from arbordom._readers.text.elements import Walker
from arbordom._readers.text.foreign import binary_kind
from arbordom._readers.text.messages import listed, needs_library, shown
from arbordom._readers.text.source import BlankFormula, Origin, Source

_ZIP, _PARQUET = b"PK\x03\x04", re.compile(rb"PAR1[\x00-\x08\x15\x19]")
_MOST_SHEET_ROWS = 1 << 20  # Excel's own limit.
_EDGE_SHEET = re.compile(r"(edge|link)s?( ?list)?", re.IGNORECASE)
_PANDAS_INDEX = re.compile(r"__index_level_\d+__")


def is_workbook(source: Source) -> bool:
    """Whether the file is a zip archive. Only its directory tells whether that is a workbook."""
    return source.start.startswith(_ZIP)


def is_parquet(source: Source) -> bool:
    """Whether the file starts as Parquet does, and no text."""
    return bool(_PARQUET.match(source.start))


def open_binary_table(source: Source, sheet: str | None) -> list[str]:
    """If the file is a workbook or Parquet, make its table the source's text. Return notes on the reading."""
    if is_workbook(source):
        return _open_workbook(source, sheet)
    if is_parquet(source):
        become_table(source, _parquet_rows(source, source.binary()), Origin("row", has_names=True))
        return ["Parquet"]
    return []


@contextmanager
def _through(source: Source, library: str, extra: str) -> Iterator[None]:
    """These libraries report a damaged file with almost any kind of exception."""
    try:
        yield
    except ImportError:
        raise source.error(f"reading it {needs_library(library, extra)}") from None
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise source.error(f"the file is damaged, or {library} cannot read it: {shown(error)}") from None


def _open_workbook(source: Source, wanted: str | None) -> list[str]:
    file = source.binary()
    with _through(source, "openpyxl", "xlsx"), warnings.catch_warnings(action="ignore"):
        formulas = _check_archive(source, file)
        import openpyxl

        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        sheet = _choose_sheet(source, book.worksheets, wanted)
        source.blank_formulas = formulas.get(sheet._worksheet_path, [])
    become_table(source, _sheet_rows(source, sheet), Origin("row", has_names=False))
    others = len(book.worksheets) - 1
    return [f"workbook, sheet {shown(sheet.title)}" + (f" of {others + 1}" if others else "")]


class _Formulas(Walker):
    """Finds the formulas that were saved without a value, which openpyxl reads as empty cells."""

    def __init__(self, source: Source) -> None:
        super().__init__(source, None)
        self.blank: list[BlankFormula] = []
        self._row = self._column = 0
        self._is_text = self._is_formula = False

    def opened(self, name: str, attributes: dict[str, str]) -> None:
        if "sheetData" not in self.path:
            return
        if name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif name == "c":
            self._column = _column_number(attributes.get("r", "")) or self._column + 1
            self._is_text, self._is_formula, self.text = attributes.get("t") == "str", False, None
        elif name == "f" and self.path[-1] == "c":
            self._is_formula = True
        elif name == "v" and self._is_formula:
            self.text = []

    def closed(self, name: str) -> None:
        # A formula may well give the empty text.
        if name == "c" and self._is_formula and not self.text and not (self._is_text and self.text == []):
            from openpyxl.utils import get_column_letter

            cell = f"{get_column_letter(self._column)}{self._row}"
            self.blank.append(BlankFormula(self._row, self._column - 1, cell))


def _column_number(cell: str) -> int:
    return reduce(lambda number, letter: 26 * number + ord(letter) - ord("@"), cell.rstrip("0123456789"), 0)


def _check_archive(source: Source, file: IO[bytes]) -> dict[str, list[BlankFormula]]:
    """Hold every part to the limits before openpyxl sees it. Return each part's formulas without a value."""
    import zipfile  # Slow to import, and seldom needed.

    try:
        archive = zipfile.ZipFile(file)
    except zipfile.BadZipFile:
        raise source.error(f"this is cut short or damaged, and is {binary_kind(source.start)}") from None
    if not any(name.endswith("workbook.xml") for name in archive.namelist()):
        raise source.error(f"this is {binary_kind(source.start)}")
    # zipfile yields no more of a part than the directory declares.
    source.check_size(sum(part.file_size for part in archive.infolist()))
    formulas = {}
    for part in archive.infolist():
        with archive.open(part) as content:
            is_xml = content.read(64).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"<", b"")
        # Comments are drawn in VML, which is often not well formed and which openpyxl leaves alone.
        if is_xml and part.file_size and not part.filename.endswith((".vml", ".svg")):
            with archive.open(part) as content:
                walker = _Formulas(source)
                walker.walk(iter(partial(content.read, 1 << 20), b""))
                formulas[part.filename] = walker.blank
    return formulas


def _choose_sheet(source: Source, sheets: list[Any], wanted: str | None) -> Any:
    titles = listed([sheet.title for sheet in sheets], 12)
    if wanted is not None:
        named = [sheet for sheet in sheets if sheet.title.casefold() == wanted.casefold()]
        if not named:
            raise source.error(f"--sheet: there is no sheet {shown(wanted)}; the workbook has {titles}")
        return named[0]
    tops = {sheet: list(islice(filter(None, _sheet_rows(source, sheet)), MOST_TITLES)) for sheet in sheets}
    filled = [sheet for sheet in sheets if tops[sheet]] or sheets[:1]
    headed = [sheet for sheet in filled if any(named_ends(list(map(cell_text, row))) for row in tops[sheet])]
    for likely in (filled, headed, [sheet for sheet in filled if _EDGE_SHEET.fullmatch(sheet.title)]):
        if len(likely) == 1:
            return likely[0]
    raise source.error(f"it is unclear which sheet to read; for a graph give --sheet, with one of {titles}")


def _sheet_rows(source: Source, sheet: Any) -> Iterator[Sequence[object]]:
    sheet.reset_dimensions()  # The size that a sheet declares is often wrong.
    rows, width, cells = sheet.iter_rows(values_only=True), 0, 0
    for _ in range(_MOST_SHEET_ROWS + 1):
        with _through(source, "openpyxl", "xlsx"):
            row = next(rows, None)
        if row is None:
            return
        cells += len(row)
        source.check_size(3 * cells)
        values = [value.strip() if isinstance(value, str) else value for value in row]
        while values and values[-1] in (None, ""):
            values.pop()
        width = max(width, len(values))
        # A sheet leaves out the empty cells at the end of a row.
        yield values and values + [None] * (width - len(values))
    raise source.error(f"the sheet has more rows than the limit of {_MOST_SHEET_ROWS:,}")


def _parquet_rows(source: Source, file: IO[bytes]) -> Iterator[Sequence[object]]:
    with _through(source, "pyarrow", "parquet"):
        import pyarrow.parquet

        metadata = pyarrow.parquet.read_metadata(file)
        fields = list(metadata.schema.to_arrow_schema())
        flat = [field.name for field in fields if not pyarrow.types.is_nested(field.type)]
        source.check_size(sum(metadata.row_group(n).total_byte_size for n in range(metadata.num_row_groups)))
        source.check_size(3 * metadata.num_rows * len(fields))
        # As dictionaries, texts that repeat are not copied before they have been counted against the limit.
        table = pyarrow.parquet.ParquetFile(file, metadata=metadata, read_dictionary=flat)
        # pandas puts a matrix's row labels last.
        fields.sort(key=lambda field: not _PANDAS_INDEX.fullmatch(field.name))
        names = [field.name for field in fields]
        yield ["" if _PANDAS_INDEX.fullmatch(name) else name for name in names]
        size = max(1, 64 * MOST_COLUMNS // max(1, len(names)))
        for batch in table.iter_batches(size, columns=flat, use_threads=False):
            columns = [_values(batch[name]) if name in flat else [None] * len(batch) for name in names]
            yield from zip(*columns, strict=True)


def _values(column: Any) -> list[object]:
    import pyarrow

    if pyarrow.types.is_dictionary(column.type):
        used = column.indices.drop_null().unique()
        values = dict(zip(used.to_pylist(), column.dictionary.take(used).to_pylist(), strict=True))
        return list(map(values.get, column.indices.to_pylist()))
    if pyarrow.types.is_timestamp(column.type):
        column = column.cast(pyarrow.timestamp("us"), safe=False)
    return list(column.to_pylist())
