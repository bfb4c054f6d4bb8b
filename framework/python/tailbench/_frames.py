"""Typed columns, and the data frames that hold them."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Union

if TYPE_CHECKING:
    from pandas import DataFrame

Cell = Union[str, float, bool, None]
Columns = dict[str, Sequence[Hashable]]

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def frame(columns: Columns) -> DataFrame:
    """Return a data frame, or without pandas the dict of lists itself."""
    try:
        import pandas
    except ImportError:
        return columns
    return pandas.DataFrame(columns)


def parse(text: str) -> Cell:
    """Read true, false or a number, and leave any other text as it is."""
    if text in ("true", "false"):
        return text == "true"
    if not _NUMBER.fullmatch(text):
        return text
    return int(text) if text.lstrip("+-").isdigit() and len(text) < 19 else float(text)


def with_gaps(cells: Sequence[Cell]) -> list[Cell]:
    """Spell a missing number as NaN, so that its column stays numeric."""
    if any(isinstance(cell, (str, bool)) for cell in cells):
        return list(cells)
    return [math.nan if cell is None else cell for cell in cells]


def spread(records: Sequence[Mapping[str, Cell]]) -> dict[str, list[Cell]]:
    """Return a column for each key that any record has."""
    keys = dict.fromkeys(key for record in records for key in record)
    return {key: with_gaps([record.get(key) for record in records]) for key in keys}


def parameters(texts: Sequence[str]) -> dict[str, list[Cell]]:
    """Turn cells such as "jitter=true;k=20" into a column for each parameter."""
    parsed = {}
    for text in set(texts):
        pairs = (pair.partition("=") for pair in re.split(r";(?=[^;=]+=)", text) if pair)
        parsed[text] = {key: parse(value) for key, _, value in pairs}
    return spread([parsed[text] for text in texts])


def named(columns: Mapping[str, list[Cell]], prefix: str, taken: Collection[str]) -> Columns:
    """Put the prefix before each name that is taken."""
    result: Columns = {}
    for name, cells in columns.items():
        if name in taken:
            name = prefix + name
        while name in taken or name in result:
            name += "_"
        result[name] = cells
    return result
