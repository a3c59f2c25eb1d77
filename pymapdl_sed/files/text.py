"""Text files, decoded in one place."""

import codecs
import locale
import re
from contextlib import suppress
from pathlib import Path

from pymapdl_sed.errors import InputError
from pymapdl_sed.remarks import announce, note

MAX_BYTES = 200_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_SAMPLE = 4096


def read_text(path: Path) -> str:
    """The file's text, with plain newlines."""
    return decode(read_bytes(path), str(path))


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe has no size, so the read is bounded as well.
            if path.stat().st_size <= MAX_BYTES and len(data := file.read(MAX_BYTES + 1)) <= MAX_BYTES:
                return data
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    raise InputError(f"{path}: is larger than the limit of {MAX_BYTES // 10**6} MB; split it")


def decode(data: bytes, source: str) -> str:
    """UTF-8, UTF-16, UTF-32 or cp1252, with plain newlines."""
    wide = _wide_encoding(data)
    try:
        text = data.decode(wide or "utf-8-sig")
    except UnicodeDecodeError as error:
        if wide:
            raise InputError(f"{source}: is damaged {wide.upper()} text; save it again as UTF-8") from error
        _refuse_binary(data[:_SAMPLE].decode("latin-1"), source)
        text = _decode_legacy(data, source)
    _refuse_binary(text[:_SAMPLE], source)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    # Text copied with its Markdown fence; the lines stay, so that line numbers hold.
    fenced = re.fullmatch(r"```\w*(\n.*\n)```\s*", text, re.DOTALL)
    return fenced[1] if fenced else text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    for encoding, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _refuse_binary(sample: str, source: str) -> None:
    if (
        sample.startswith("PK\x03\x04")
        or len(re.findall(r"[\x00-\x08\x0e-\x19]", sample)) > 8 + len(sample) / 20
    ):
        raise InputError(f"{source}: is not a text file; save it as plain text in UTF-8")


def _decode_legacy(data: bytes, source: str) -> str:
    """Each byte that is no UTF-8 is cp1252, which also mends a file that was edited in both."""
    text = data.decode("utf-8-sig", "surrogateescape")
    # Western words have an accent here and there; other scripts come in runs.
    runs = (run for run in re.finditer(r"[^\x00-\x7f]{3,}", text) if re.search("[\udc80-\udcff]", run[0]))
    if foreign := next(runs, None):
        with suppress(UnicodeDecodeError, LookupError):
            if codecs.lookup(locale.getencoding()).name != "cp1252":
                return data.decode(locale.getencoding())
        line = text.count("\n", 0, foreign.start()) + 1
        announce(
            note(
                "encoding",
                f"{source}, line {line}: the encoding is neither UTF-8 nor Western (cp1252), so names and "
                "labels may be garbled; numbers are not affected. Save the file as UTF-8",
            )
        )
    return text.translate(_WESTERN)
