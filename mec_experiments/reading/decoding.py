"""From a text file's bytes to UTF-8."""

import re
from codecs import BOM_UTF8

from charset_normalizer import from_bytes

from mec_experiments.errors import InputError, spelled

ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
# Some programs declare UTF-16 and write UTF-8, so only a code page is believed.
_XML_CODE_PAGE = re.compile(rb"(?i)\s*<\?xml[^>]{0,100}encoding=[\"'](?!utf)([\w.-]+)")


def to_utf8(data: bytes, encoding: str | None, name: str) -> tuple[bytes, list[str]]:
    """The text without a byte-order mark, and a note if it was taken for Windows-1252."""
    notes = []
    if not encoding and (declared := _XML_CODE_PAGE.match(data)):
        encoding = declared[1].decode()
    # Left to itself, charset_normalizer takes a short UTF-8 file with "€5" for Windows-1252.
    if not encoding and not _is_utf8(data):
        if (best := from_bytes(data, cp_isolation=ENCODINGS).best()) is None:
            raise InputError(
                f"{name} is neither Unicode nor clearly Western text. Set {spelled('encoding')}, "
                "as to cp1251, cp1252, gbk or shift_jis, or save it as UTF-8."
            )
        encoding = best.encoding
        if encoding == "cp1252":
            notes.append(
                f"not UTF-8, so read as Windows-1252 (set {spelled('encoding')} if labels look "
                "wrong)"
            )
    try:
        text = data.decode(encoding).encode() if encoding else data
    except LookupError:
        raise InputError(f"{name}: the encoding {encoding!r} is unknown.") from None
    except UnicodeError:
        raise InputError(
            f"{name} is not {encoding} text. Set {spelled('encoding')} to its own."
        ) from None
    return _plain_lines(text, name), notes


def _is_utf8(data: bytes) -> bool:
    return data.isascii() or data.decode(errors="ignore").encode() == data


def _plain_lines(text: bytes, name: str) -> bytes:
    """Without the marks that Windows and DOS add, and with a line feed at the end of each line."""
    if b"\0" in text:
        line = text.count(b"\n", 0, text.index(0)) + 1
        raise InputError(
            f"{name}, line {line}: NUL bytes. The file is binary and in no format that we read, or "
            "was damaged while it was written. If it is UTF-16 text, set "
            f"{spelled('encoding', 'utf-16-le')}."
        )
    if re.search(rb"(?m)^(```|~~~)[\w-]*\s*$", text[:1000]):
        raise InputError(f"{name} has a Markdown code fence. Keep only the lines inside it.")
    if b"\xef" in text:  # joined files have a mark at the start of each part
        text = text.removeprefix(BOM_UTF8).replace(b"\n" + BOM_UTF8, b"\n")
    if b"\r" in text and text.count(b"\r") > 2 * text.count(b"\n"):  # as Excel saves for a Mac
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.removesuffix(b"\x1a")
