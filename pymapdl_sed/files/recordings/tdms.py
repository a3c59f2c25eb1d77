"""National Instruments' TDMS files, by npTDMS."""

import io
import logging
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.recordings.channels import Channel, check_samples, extra_library, refusing_damage

_KIND = "a TDMS file"
_LEAD_IN_BYTES, _LENGTH_AT, _BIG_ENDIAN = 28, 12, 0x40
_HARMLESS = ("Error decoding string", "Segment version mismatch")


def read_tdms(data: bytes, source: str) -> list[Channel]:
    nptdms = extra_library("nptdms", source, _KIND)
    with refusing_damage(source, _KIND), _refusing_warnings(nptdms, source):
        _check_segments(data)
        with nptdms.TdmsFile.open(io.BytesIO(data)) as outline:
            check_samples(sum(map(len, _channels_of(outline))), source)
        file = nptdms.TdmsFile.read(io.BytesIO(data))
        groups = {channel.group_name for channel in _channels_of(file)}
        return [_channel(each, source, with_group=len(groups) > 1) for each in _channels_of(file)]


def _channels_of(file: Any) -> list[Any]:
    return [channel for group in file.groups() for channel in group.channels()]


def _channel(channel: Any, source: str, with_group: bool) -> Channel:
    header = f"{channel.group_name}/{channel.name}" if with_group else channel.name
    values = channel[:]  # scaled
    if values.dtype.kind == "c":
        raise InputError(f"{source}: {header} holds complex numbers; export the file without it")
    unit = channel.properties.get("unit_string") or channel.properties.get("NI_UnitDescription", "")
    interval = float(channel.properties.get("wf_increment", 0)) or None
    return Channel(header, channel.name, values, str(unit), interval)


def _check_segments(data: bytes) -> None:
    """npTDMS reads what is left of a file that was cut short, and the rest of the load would be missed."""
    end = 0
    while end + _LEAD_IN_BYTES <= len(data):
        order = ">" if data[end + 4] & _BIG_ENDIAN else "<"
        (length,) = struct.unpack_from(f"{order}Q", data, end + _LENGTH_AT)
        if not data.startswith(b"TDSm", end):
            raise ValueError(f"no segment starts at byte {end:,}")
        end += _LEAD_IN_BYTES + length
    if end != len(data):
        raise ValueError("its last segment is not complete")


@contextmanager
def _refusing_warnings(nptdms: Any, source: str) -> Iterator[None]:
    """npTDMS only logs that it dropped data or left a channel unscaled."""

    def refuse(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        if record.levelno >= logging.WARNING and not message.startswith(_HARMLESS):
            raise InputError(
                f"{source}: is {_KIND} that cannot be read in full ({message}); export it as scaled values"
            )
        return False

    loggers = list(nptdms.log.log_manager.loggers.values())
    for logger in loggers:
        logger.addFilter(refuse)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(refuse)
