"""MTS's RPC III time histories.

The header is records of a key and a value, in blocks of 512 bytes. The samples follow in groups. A group
holds PTS_PER_GROUP samples of the first channel, then as many of the second, and so on.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.grid import check_size
from pymapdl_sed.files.recordings.channels import Channel, refusing_damage
from pymapdl_sed.remarks import announce, caveat, note

_BLOCK_BYTES, _RECORD_BYTES, _KEY_BYTES = 512, 128, 32
_BYTE_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_DATA_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}
_DEFAULTS = {"DATA_TYPE": "SHORT_INTEGER", "FILE_TYPE": "TIME_HISTORY", "PARTITIONS": "1"}
_SUPPORTED = {
    "FORMAT": tuple(_BYTE_ORDERS),
    "FILE_TYPE": ("TIME_HISTORY",),
    "DATA_TYPE": tuple(_DATA_TYPES),
    "PARTITIONS": ("1", "0"),
}


def read_rpc3(data: bytes, source: str) -> list[Channel]:
    with refusing_damage(source, "an RPC III file"):
        header = _DEFAULTS | _header(data)
        _check_supported(header, source)
        samples = _without_padding(_samples(data, header, source), header, source)
        return [_channel(values, header, number, source) for number, values in enumerate(samples, 1)]


def _header(data: bytes) -> dict[str, str]:
    first = _records(data[: 3 * _RECORD_BYTES])
    size = _count(first, "NUM_PARAMS") * _RECORD_BYTES
    if size > min(len(data), _count(first, "NUM_HEADER_BLOCKS") * _BLOCK_BYTES):
        raise ValueError("its header is not complete")
    return _records(data[:size])


def _records(data: bytes) -> dict[str, str]:
    records = (data[start : start + _RECORD_BYTES] for start in range(0, len(data), _RECORD_BYTES))
    return {_text(record[:_KEY_BYTES]): _text(record[_KEY_BYTES:]) for record in records}


def _text(field: bytes) -> str:
    field = field.partition(b"\0")[0].strip()
    try:
        return field.decode()
    except UnicodeDecodeError:
        return field.decode("cp1252", "replace")


def _count(header: dict[str, str], key: str) -> int:
    value = header.get(key, "")
    if not value.isdecimal() or not int(value):
        raise ValueError(f"{key} = {value!r} must be a whole number above 0")
    return int(value)


def _check_supported(header: dict[str, str], source: str) -> None:
    for key, supported in _SUPPORTED.items():
        if header[key] not in supported:
            raise InputError(
                f"{source}: is an RPC III file with {key} = {header[key]}, which cannot be read; export it "
                f"with {key} = {supported[0]}, or as CSV"
            )
    if header.get("HALF_FRAMES", "0") != "0":
        text = f"{source}: has HALF_FRAMES set, and its FRAMES are read from the first sample on"
        announce(caveat("half_frames", f"{text}; check the start and end of the load, or export it without"))


def _samples(data: bytes, header: dict[str, str], source: str) -> NDArray[Any]:
    """A row for each channel, of whole frames."""
    channels, per_group = _count(header, "CHANNELS"), _count(header, "PTS_PER_GROUP")
    count = _count(header, "FRAMES") * _count(header, "PTS_PER_FRAME")
    check_size(count, channels, source)
    groups = math.ceil(count / per_group)
    dtype = np.dtype(_BYTE_ORDERS[header["FORMAT"]] + _DATA_TYPES[header["DATA_TYPE"]])
    start = _count(header, "NUM_HEADER_BLOCKS") * _BLOCK_BYTES
    stored = groups * channels * per_group
    size = start + stored * dtype.itemsize
    # More than the rest of a block means that the header miscounts, or has the wrong DATA_TYPE.
    if not size <= len(data) < size + _BLOCK_BYTES:
        raise ValueError(f"it has {len(data):,} bytes, and its header calls for {size:,}")
    grouped = np.frombuffer(data, dtype, stored, start).reshape(groups, channels, per_group)
    return grouped.swapaxes(0, 1).reshape(channels, -1)[:, :count]


def _without_padding(samples: NDArray[Any], header: dict[str, str], source: str) -> NDArray[Any]:
    """The last frame is filled up with the last sample, which adds no cycle, or with zeros, which may."""
    if "SAMPLES" in header:
        count = _count(header, "SAMPLES")
        if count > samples.shape[1]:
            raise ValueError(f"SAMPLES = {count} is more than its frames hold")
        return samples[:, :count]
    last_frame = samples[:, -_count(header, "PTS_PER_FRAME") :]
    zeros = int(np.flip(last_frame.any(axis=0)).argmax())
    if zeros < 2:
        return samples
    record = samples[:, :-zeros]
    ending = f"{source}: the last {zeros} samples are zero in every channel"
    if ((record.min(axis=1) <= 0) & (record.max(axis=1) >= 0)).all():
        # Zero is within the load's range, so the load may well end there.
        announce(note("padding_read", f"{ending}; they may only fill the last frame, but are counted"))
        return samples
    announce(caveat("padding_left_out", f"{ending}; they are taken to fill the last frame, and are left out"))
    return record


def _channel(values: NDArray[Any], header: dict[str, str], number: int, source: str) -> Channel:
    name = header.get(f"DESC.CHAN_{number}", "")
    key = f"SCALE.CHAN_{number}"
    if values.dtype.kind == "i":
        if not header.get(key):
            raise ValueError(f"{key} is missing")
        values = values * float(header[key])
    elif float(header.get(key) or 1) != 1:
        # Programs disagree on whether a scale applies to floats.
        text = f"{source}: holds floats, so {key} = {header[key]} is not applied; check the size of the load"
        announce(caveat("scale_unused", text))
    unit = header.get(f"UNITS.CHAN_{number}", "")
    return Channel(name, name, values, "" if unit.lower() == "none" else unit)
