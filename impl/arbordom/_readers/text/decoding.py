"""From the bytes of a text file, however it was saved, to UTF-8 with plain line ends."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterator

import numpy as np

from arbordom._errors import InputError
from arbordom._readers.text.messages import at_line, bad_line, shown

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w.-]+)["']""")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Windows reads the five bytes that its code page leaves out as the Latin-1 controls.
_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(0x80, 0x100)}


_AS_ZERO_BYTE = "arbordom.zero"
codecs.register_error(_AS_ZERO_BYTE, lambda error: ("\0", getattr(error, "end", 0)))


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    return None


def _implied_encoding(start: bytes) -> str | None:
    if declared := _XML_ENCODING.match(start):
        return declared[1].decode()
    # Without its mark, UTF-16 shows as a zero in every other byte.
    even, odd = start[0:512:2].count(0), start[1:512:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), min(len(start), 512) // 8):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _shows_utf8(start: bytes) -> bool:
    text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(start)
    return not text.isascii() and not _STRAY_BYTE.search(text)


class Decoder:
    """Decodes one file, chunk by chunk. With nothing to go by, what is not UTF-8 is Windows-1252.

    If it `skips`, zero bytes are left in, and what cannot be decoded becomes one.
    """

    def __init__(
        self, name: str, encoding: str | None, warn: Callable[[str], None], *, trust_utf8: bool, skips: bool
    ) -> None:
        self.encoding = encoding
        self._trust_utf8 = trust_utf8
        self._skips = skips
        self._name = name
        self._warn = warn
        self.line = 1
        self._after_return = False
        self._warned = False

    def decode(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Yield the text of the chunks, which may end anywhere within a line."""
        chunk = next(chunks, b"")
        if self._trust_utf8 and _shows_utf8(chunk):
            self.encoding = None
        self.encoding = _marked_encoding(chunk) or self.encoding or _implied_encoding(chunk)
        try:
            "".encode(self.encoding or "utf-8")  # Refuses codecs that are not text encodings, too.
            errors = "surrogateescape" if not self.encoding else _AS_ZERO_BYTE if self._skips else "strict"
            decoder = codecs.getincrementaldecoder(self.encoding or "utf-8")(errors)
        except (LookupError, ValueError):
            raise InputError(f"{self._name}: unknown encoding {shown(self.encoding)}") from None
        try:
            while chunk:
                if not self.encoding and self._is_plain(chunk) and not decoder.getstate()[0]:
                    self.line += int(
                        np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n"))
                    )  # Faster than count.
                    yield chunk
                else:
                    yield self._plain(decoder.decode(chunk))
                chunk = next(chunks, b"")
            yield self._plain(decoder.decode(b"", final=True))
        except UnicodeError as error:
            line = self.line + chunk.count(b"\n", 0, getattr(error, "start", 0))
            problem = f"not valid {self.encoding} text; give the right --encoding"
            raise bad_line(self._name, line, problem) from None

    def _is_plain(self, chunk: bytes) -> bool:
        return chunk.isascii() and not (self._after_return or any(byte in chunk for byte in b"\r\0\x1a"))

    def _plain(self, text: str) -> bytes:
        text = self._plain_line_ends(text).replace("\x1a", "")  # DOS marked the end of a file so.
        if "\0" in text and not self._skips:
            line = self.line + text.count("\n", 0, text.index("\0"))
            raise bad_line(self._name, line, "holds a zero byte, so this is not a text file")
        if not text.isascii():
            # Files joined with `cat` bring their byte-order marks along.
            text = text.replace("\ufeff", "")
            if not self.encoding and (stray := _STRAY_BYTE.search(text)):
                text = text.translate(_WINDOWS_1252)
                self._warn_of_guess(text, stray.start())
        self.line += text.count("\n")
        return text.encode()

    def _plain_line_ends(self, text: str) -> str:
        if not text:
            return text
        # A CRLF may be cut in two. Waiting for its second half would hold up a pipe.
        skip, self._after_return = self._after_return and text[0] == "\n", text[-1] == "\r"
        if skip:
            text = text[1:]
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    def _warn_of_guess(self, text: str, position: int) -> None:
        if self._warned:
            return
        self._warned = True
        start = max(text.rfind("\n", 0, position) + 1, position - 30)
        example = shown(text[start : start + 60].partition("\n")[0])
        guess = f"not UTF-8, so read as Windows-1252: {example}; if that looks wrong, give --encoding"
        self._warn(at_line(self._name, self.line + text.count("\n", 0, position), guess))
