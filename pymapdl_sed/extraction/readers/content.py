"""A result file's bytes, whether it is gzipped or not."""

import codecs
import gzip
import zlib
from pathlib import Path

from pymapdl_sed.errors import InputError

_GZIP = b"\x1f\x8b"


def is_gzipped(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_GZIP)) == _GZIP


def content_of(path: Path, size: int = -1) -> bytes:
    """All of them, or the first `size`; text is UTF-8, without a mark."""
    try:
        with gzip.open(path) if is_gzipped(path) else path.open("rb") as file:
            content = file.read(size)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path}: is gzipped, but damaged or cut off") from error
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # as Windows PowerShell copies text
        return content.decode("utf-16", "replace").encode()
    return content.removeprefix(codecs.BOM_UTF8)
