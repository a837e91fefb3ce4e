"""From bytes in any common encoding to UTF-8."""

import codecs
import re

from mec_experiments.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARATION = re.compile(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w.-]+)")
_FENCE = re.compile(rb"(?:[^\n`]*\n){0,5}?(```|~~~)[\w-]*[ \r]*(?=\n)")
_UTF8_LETTER = re.compile(rb"[\xc3-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_OTHER_SCRIPT = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")  # no Western word has four accents in a row


def to_utf8(data: bytes, encoding: str | None, name: str) -> tuple[bytes, list[str]]:
    """The text without a byte-order mark, and a note if the encoding had to be guessed."""
    notes = []
    encoding = encoding or _marked(data)
    is_settled = encoding or data.isascii()
    if not is_settled and (stray_bytes := len(data) - len(data.decode(errors="ignore").encode())):
        # UTF-8 with a stray byte would turn into plausible nonsense under a code page.
        mixed = len(_UTF8_LETTER.findall(data)) >= stray_bytes
        encoding = "utf-8" if mixed or data.startswith(codecs.BOM_UTF8) else "cp1252"
        if encoding == "cp1252" and (word := _OTHER_SCRIPT.search(data)):
            line = data.count(b"\n", 0, word.start()) + 1
            raise InputError(
                f"{name}, line {line}: this is neither UTF-8 nor Western text. Set encoding, as in "
                "cp1251, gbk or shift_jis, or save it as UTF-8."
            )
        notes.append("not UTF-8, so read as Windows-1252 (set encoding if labels look wrong)")
    if encoding:
        data = _recode(data, encoding, name)
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(0)) + 1
        raise InputError(
            f"{name}, line {line}: NUL bytes. The file is binary and in no format that we read, or "
            "was damaged while it was written. If it is UTF-16 text, set encoding."
        )
    if b"\xef" in data:  # joined files have a mark at the start of each part
        data = data.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    data = data.removesuffix(b"\x1a")
    if b"\r" in data and data.count(b"\r") > 2 * data.count(b"\n"):
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if opening := _FENCE.match(data, 0, 1000):
        body, _, rest = data[opening.end() :].partition(b"\n" + opening[1])
        if opening[1] in rest:
            raise InputError(f"{name} holds several Markdown code fences. Keep one's content.")
        data = b"\n" * opening[0].count(b"\n") + body + b"\n"  # lines keep their numbers
        notes.append("only what is inside the Markdown code fence read")
    return data, notes


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head.count(0) > len(head) / 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    declared = _DECLARATION.match(head)
    # Some programs declare UTF-16 and write UTF-8.
    return declared[1].decode() if declared and b"utf" not in declared[1].lower() else None


def _recode(data: bytes, encoding: str, name: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except LookupError:
        raise InputError(f"{name}: the encoding {encoding!r} is unknown.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name}, line {line}: this is not {encoding} text. Set encoding, or save it as UTF-8."
        ) from None
