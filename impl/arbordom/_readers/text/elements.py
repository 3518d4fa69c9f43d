"""XML as a walk over its elements, with no tree, no entities and a limit on depth."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NoReturn
from xml.parsers import expat

from arbordom._readers.text.source import LONGEST_LINE, Source


class Walker:
    """Walks one document. A subclass sees each element open and close, named without its prefix.

    Attributes
    ----------
    path : list of str
        The elements around the current one.
    text : list of str or None
        Gathers the character data, while it is a list.
    """

    def __init__(self, source: Source, encoding: str | None = "utf-8") -> None:
        self.source = source
        self.path: list[str] = []
        self.text: list[str] | None = None
        self._blank_lines = 0
        parser = self._parser = expat.ParserCreate(encoding)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._refuse_definition

    @property
    def line(self) -> int:
        """The line of the current element."""
        return self._parser.CurrentLineNumber + self._blank_lines

    def opened(self, name: str, attributes: dict[str, str]) -> None:
        """See a start tag."""

    def closed(self, name: str) -> None:
        """See an end tag."""

    def walk(self, blocks: Iterable[bytes]) -> None:
        """Read the whole document."""
        size = 0
        try:
            for block in blocks:
                if not size:
                    self._blank_lines += block[: len(block) - len(block.lstrip())].count(b"\n")
                    block = block.lstrip()
                size += len(block)
                self.source.check_size(size)
                self._parser.Parse(block, False)
                # expat goes over an unfinished tag again with each block.
                if size - self._parser.CurrentByteIndex > LONGEST_LINE:
                    raise self.source.error(f"a tag exceeds the limit of {LONGEST_LINE >> 20} MiB", self.line)
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise self.source.error(f"not valid XML: {expat.ErrorString(error.code)}", self.line) from None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        self.opened(name, attributes)
        self.path.append(name)
        self.source.check_depth(len(self.path))

    def _end(self, _: str) -> None:
        self.closed(self.path.pop())

    def _characters(self, text: str) -> None:
        if self.text is not None:
            self.text.append(text)

    def _refuse_definition(self, *_: object) -> NoReturn:
        raise self.source.error(
            "defines XML entities or defaults, which can expand without limit and are not read"
        )
