"""The elements of a version 5 or 7 MATLAB file, checked first, since SciPy may crash on a damaged one."""

import math
import struct
import zlib
from collections.abc import Iterator

from pymapdl_sed.files.recordings.channels import check_unpacked

_HEADER_BYTES, _TAG_BYTES = 128, 8
_BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CLASS_MASK, _COMPLEX = 0xFF, 0x800
_SIZED_BY_SHAPE = (1, 2, 3, 4)  # cells, structs, objects and text, for which SciPy makes room at once
# By class, for text, sparse and numeric matrices: flags, shape, name and the parts of the data.
_ELEMENT_COUNTS = {4: 4, 5: 6} | dict.fromkeys(range(6, 16), 4)


def unpacked(data: bytes, source: str) -> bytes:
    """The same file without compression."""
    order = _BYTE_ORDERS.get(data[_HEADER_BYTES - 2 : _HEADER_BYTES])
    if order is None:
        raise ValueError("its header is not complete")
    tag = struct.Struct(f"{order}II")
    parts: list[bytes | memoryview] = [data[:_HEADER_BYTES]]
    total = 0
    for kind, body in _variables(data, tag):
        if kind == _COMPRESSED:
            kind, size = tag.unpack(zlib.decompressobj().decompress(body, _TAG_BYTES))
            check_unpacked(total + size, source)
            body = _inflated(body, size)
        _check_matrix(body, tag)
        total += len(body)
        parts += [tag.pack(kind, len(body)), body]
    return b"".join(parts)


def _variables(data: bytes, tag: struct.Struct) -> Iterator[tuple[int, memoryview]]:
    end = _HEADER_BYTES
    while end < len(data):
        kind, size = tag.unpack_from(data, end)
        start = end + _TAG_BYTES
        end = start + size
        if end > len(data):
            raise ValueError(f"{end - len(data):,} bytes are missing")
        yield kind, memoryview(data)[start:end]


def _inflated(body: memoryview, size: int) -> memoryview:
    inflater = zlib.decompressobj()
    element = inflater.decompress(body, size + 2 * _TAG_BYTES)
    if not inflater.eof:
        raise ValueError("a variable does not have the length that it states")
    return memoryview(element)[_TAG_BYTES:]


def _check_matrix(body: memoryview, tag: struct.Struct) -> None:
    """Each element has a known type, and each matrix within this one has the elements of its class."""
    position, owed, at_flags = 0, 0, True
    while position + _TAG_BYTES <= len(body):
        kind, size = tag.unpack_from(body, position)
        position += _TAG_BYTES
        if kind == _MATRIX and owed <= 0:
            at_flags = size > 0
            continue
        if at_flags:
            flags, _ = tag.unpack_from(body, position)
            owed = _ELEMENT_COUNTS.get(flags & _CLASS_MASK, 0) + bool(flags & _COMPLEX)
            if flags & _CLASS_MASK in _SIZED_BY_SHAPE:
                _check_shape(body, position + _TAG_BYTES, tag)
            kind, size, at_flags = min(_DATA_TYPES), _TAG_BYTES, False  # as SciPy, whatever their tag says
        if kind >> 16:  # a small element, whose size and data are within its tag
            kind, size = kind & 0xFFFF, 0
        if kind not in _DATA_TYPES:
            raise ValueError(f"an element has the type {kind}")
        position += size + -size % _TAG_BYTES
        owed -= 1
    if owed > 0:
        raise ValueError("a variable is not complete")


def _check_shape(body: memoryview, position: int, tag: struct.Struct) -> None:
    _, size = tag.unpack_from(body, position)
    shape = struct.unpack_from(f"{tag.format[0]}{min(size // 4, 32)}I", body, position + _TAG_BYTES)
    if math.prod(shape) > len(body):
        raise ValueError(f"a variable is too short for the shape {shape}")
