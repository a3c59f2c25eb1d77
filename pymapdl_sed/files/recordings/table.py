"""Channels, put side by side as the columns of a table."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.grid import check_size, clean, clean_all
from pymapdl_sed.files.headers import Names, stated_unit
from pymapdl_sed.files.input_table import Column, InputTable
from pymapdl_sed.files.recordings.channels import Channel
from pymapdl_sed.files.samples import Samples
from pymapdl_sed.files.units import factor, parse_unit
from pymapdl_sed.files.unused import listed
from pymapdl_sed.remarks import announce, caveat

_MOST_NAMED = 12
_CLOCK = re.compile(r"(t|time|timestamp|date_?time|zeit|seconds|sample|index|step)([\W_].*)?", re.IGNORECASE)


def channel_table(
    channels: list[Channel], source: str, names: Collection[str], header_optional: bool
) -> InputTable:
    if not any(len(channel.values) for channel in channels):
        raise InputError(f"{source}: has no samples")
    has_header = any(channel.header for channel in channels)
    if not has_header and not header_optional:
        raise InputError(
            f"{source}: has numbers, but no names for its columns; give each column as a named variable "
            "or field, or use a DataFrame or a CSV file with a header"
        )
    check_size(1, len(channels), source)
    known = Names(names, indexed=True)
    channels = _one_time_base(_with_own_headers(channels), source, names, known)
    count = len(channels[0].values)
    check_size(count, len(channels), source)
    columns = [_column(channel, known) for channel in channels]
    return InputTable(source, columns, range(1, count + 1), has_header, row_word="row")


def is_clock(label: str) -> bool:
    return bool(_CLOCK.fullmatch(label))


def quoted(names: Iterable[str]) -> str:
    return listed([repr(name) for name in names], _MOST_NAMED)


def _with_own_headers(channels: list[Channel]) -> list[Channel]:
    """A channel that has no name, or shares one, is told by its number."""
    counts = Counter(clean(channel.header) for channel in channels)
    named = []
    for number, channel in enumerate(channels, 1):
        header, label = clean(channel.header), clean(channel.label)
        if not header:
            header = label = f"column {number}"
        elif counts[header] > 1:
            header = f"{header} #{number}"
        named.append(replace(channel, header=header, label=label))
    return named


def _one_time_base(
    channels: list[Channel], source: str, names: Collection[str], known: Names
) -> list[Channel]:
    """The channels that share a length and rate with those that the caller knows, or else the longest."""
    bases = _by_time_base(channels)
    if len(bases) == 1:
        return channels
    wanted = {known.split(name)[0] for name in names}

    def is_wanted(channel: Channel) -> bool:
        spellings = {known.split(text)[0] for text in (channel.header, channel.label)}
        return bool(spellings & wanted) and not is_clock(channel.label) and len(channel.values) > 0

    likely = [base for base in bases if any(map(is_wanted, base))]
    if len(likely) > 1:
        raise InputError(
            f"{source}: its channels differ in length or rate: {_described(likely)}. Export one record, "
            "with all its channels at one rate"
        )
    chosen = max(likely or bases, key=lambda base: len(base[0].values))
    others = [base for base in bases if base is not chosen]
    text = (
        f"{source}: its channels differ in length or rate. Read: {_described([chosen])}. Left out: "
        f"{_described(others)}. To use one of those, export it alone or at the same rate"
    )
    announce(caveat("other_channels", text))
    return chosen


def _by_time_base(channels: list[Channel]) -> list[list[Channel]]:
    """A channel that states no rate goes with the first of its length that does."""
    first_stated = {len(each.values): each.interval for each in reversed(channels) if each.interval}
    bases = defaultdict(list)
    for channel in channels:
        count = len(channel.values)
        interval = channel.interval or first_stated.get(count) or 0
        bases[count, f"{interval:.6g}"].append(channel)
    return list(bases.values())


def _described(bases: Sequence[list[Channel]]) -> str:
    parts = []
    for base in bases[:_MOST_NAMED]:
        rate = next((f" at {1 / each.interval:g} Hz" for each in base if each.interval), "")
        parts.append(f"{quoted(each.header for each in base)} ({len(base[0].values):,} samples{rate})")
    return "; ".join(parts) + ("; and more" if len(bases) > _MOST_NAMED else "")


def _column(channel: Channel, known: Names) -> Column:
    name, unit = known.split(channel.label)
    if stated := stated_unit(clean(channel.unit)):
        # In "Gauge (top)" the bracket is no unit. Two real units contradict, and so are refused.
        contradicts = unit and parse_unit(unit) and factor(unit, stated) != 1
        unit = f"{unit} | {stated}" if contradicts else stated
    values = channel.values
    if values.dtype.kind in "SUO":
        texts = [each.decode("latin-1") if isinstance(each, bytes) else str(each) for each in values.tolist()]
        return Column(channel.header, name, clean_all(texts), unit, decimal=None)
    if values.dtype.kind == "m":
        values, unit = values / np.timedelta64(1, "s"), "s"
    if values.dtype.kind == "b":
        values = values.astype(np.int8)
    plain = values.dtype.kind != "M" and not np.isinf(values).any()
    cells = cast("list[str]", Samples(values))  # cells are only ever read, so it serves as a list
    return Column(channel.header, name, cells, unit, plain=plain)
