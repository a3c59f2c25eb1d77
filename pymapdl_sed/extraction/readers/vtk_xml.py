"""The arrays in VTK's XML files: as text, in base64 or appended raw; plain, or with zlib, LZ4 or LZMA.

Only the arrays that are asked for are decoded, so one of an unknown kind does no harm.
"""

import base64
import io
import lzma
import re
import zlib
from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import Element, ParseError, fromstring

import numpy as np
from numpy.typing import NDArray

# What a damaged file may raise. One of LookupError's is for an encoding that XML does not know.
DAMAGE = (ParseError, ValueError, LookupError, OverflowError, zlib.error, lzma.LZMAError)

_APPENDED = re.compile(rb"<AppendedData([^>]*)>\s*_")
_NUMBER_TYPE = re.compile(r"U?Int(8|16|32|64)|Float(32|64)")
_LARGEST_BLOCK = 2**31 - 1  # of LZ4


class VtkFile:
    def __init__(self, content: bytes) -> None:
        self._appended, self._is_raw = memoryview(b""), False
        if mark := _APPENDED.search(content):
            # Raw data is no XML, so it is cut out before the rest is parsed.
            end = content.rfind(b"</AppendedData>")
            if end < mark.end():
                raise ValueError("its appended data has no end")
            self._appended, self._is_raw = memoryview(content)[mark.end() : end], b"raw" in mark[1]
            content = content[: mark.start()] + b"</VTKFile>"
        self.root = fromstring(content.lstrip())
        self._is_big_endian = self.root.get("byte_order") == "BigEndian"

    def numbers(self, array: Element, rows: int | None = None) -> NDArray[Any]:
        """Of a `DataArray`, as (row, component)."""
        kind = self._dtype(array.attrib["type"])
        if array.get("format", "ascii") == "ascii":
            values = np.array(_own_text(array).split(), kind)
        else:
            values = np.frombuffer(self._unpacked(self._reader(array)), kind)
        return values.reshape(-1 if rows is None else rows, width_of(array))

    def _dtype(self, name: str) -> np.dtype[Any]:
        if not _NUMBER_TYPE.fullmatch(name):
            raise ValueError(f"{name} is no type of number")
        return np.dtype(name.lower()).newbyteorder(">" if self._is_big_endian else "<")

    def _reader(self, array: Element) -> Callable[[int], bytes]:
        if array.get("format") != "appended":
            return _Base64("".join(_own_text(array).split()).encode()).read
        rest = self._appended[int(array.attrib["offset"]) :]
        return _Raw(rest).read if self._is_raw else _Base64(rest).read

    def _unpacked(self, read: Callable[[int], bytes]) -> bytes:
        """Plain data follows its size. Compressed data follows its blocks' number and sizes."""
        word = self._dtype(self.root.get("header_type", "UInt32"))

        def words(count: int) -> list[int]:
            return np.frombuffer(read(count * word.itemsize), word).tolist()

        if not (compressor := self.root.get("compressor")):
            return read(words(1)[0])
        count, block_size, _ = words(3)
        sizes = words(count)
        packed = io.BytesIO(read(sum(sizes)))
        return b"".join(_inflated(packed.read(size), compressor, block_size) for size in sizes)


def holds_numbers(array: Element) -> bool:
    return bool(_NUMBER_TYPE.fullmatch(array.get("type", "")))


def width_of(array: Element) -> int:
    return int(array.get("NumberOfComponents") or 1)


def _own_text(array: Element) -> str:
    """Without that of the `InformationKey`s, which may stand before or after it."""
    return " ".join([array.text or "", *(child.tail or "" for child in array)])


def _inflated(block: bytes, compressor: str, block_size: int) -> bytes:
    if compressor == "vtkZLibDataCompressor":
        return zlib.decompress(block)
    if compressor == "vtkLZMADataCompressor":
        return lzma.decompress(block)
    if compressor != "vtkLZ4DataCompressor":
        raise ValueError(f"{compressor} is none of zlib, LZ4 and LZMA")
    import lz4.block

    try:
        return lz4.block.decompress(block, uncompressed_size=min(block_size, _LARGEST_BLOCK))
    except lz4.block.LZ4BlockError as error:
        raise ValueError("a block cannot be unpacked") from error


class _Raw:
    def __init__(self, data: bytes | memoryview) -> None:
        self._rest = memoryview(data)

    def read(self, count: int) -> bytes:
        if not 0 <= count <= len(self._rest):
            raise ValueError("an array ends early")
        taken, self._rest = self._rest[:count], self._rest[count:]
        return bytes(taken)


class _Base64:
    """Some writers encode an array's header and data as one, and some each by itself; this reads both."""

    def __init__(self, text: bytes | memoryview) -> None:
        self._text, self._decoded = _Raw(text), b""

    def read(self, count: int) -> bytes:
        groups = max(count - len(self._decoded) + 2, 0) // 3
        decoded = self._decoded + base64.b64decode(self._text.read(4 * groups))
        if len(decoded) < count:
            raise ValueError("an array ends early")
        self._decoded = decoded[count:]
        return decoded[:count]
