"""Estimates from one's own data."""

from __future__ import annotations

import json
import math
import os
import re
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from numbers import Real
from typing import TYPE_CHECKING, SupportsFloat, TypedDict, cast

from ._binary import SOME_FAILED, Option, TailbenchError, TailbenchWarning, call, flags
from ._frames import Cell, Columns, frame, named, parameters, spread

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_MISSING = "NA"
_DIALECT: dict[str, Option] = {"header": "yes", "separator": "comma", "decimal": "point", "column": "x"}


class _Nested(TypedDict):
    """The parts of the program's JSON object that are not plain cells."""

    warnings: list[str]
    extras: dict[str, float]
    quantiles: list[dict[str, float]]
    probabilities: list[dict[str, float]]


def estimate(
    x: Iterable[object] | os.PathLike[str],
    methods: str | Iterable[str] | None = None,
    by: Iterable[Hashable] | None = None,
    *,
    counts: Iterable[object] | None = None,
    censored: Iterable[object] | None = None,
    observed: Iterable[object] | None = None,
    quiet: bool = True,
    **options: Option,
) -> DataFrame:
    """Estimate β, and return a row for each estimator and group, with its verdict and warnings.

    x is a list, array or Series, whose missing values are left out with a warning.
    methods are written as in "hill:k=100"; by default the program's short list runs.
    by, counts and censored run beside x: its groups, how often each value occurs,
    and which values are only known to be at least that; observed is the opposite of censored.
    x may also be a file's path, and these four then name its columns.
    Any other flag of `tailbench estimate` is an option: level=0.9, tail="abs",
    exceedance=[1e-3, 1e-4], as_="path". quiet=False shows the program's notes.
    """
    beside = {"by": by, "count_column": counts, "censored": censored, "observed": observed}
    labels: dict[str, Hashable] = {}
    if isinstance(x, (str, os.PathLike)):
        path, data = os.fspath(x), ""
        options = {**{flag: str(name) for flag, name in beside.items() if name is not None}, **options}
    else:
        if counts is None and not options.get("as_") and _is_tally_of_numbers(x):
            raise ValueError("x looks like the result of value_counts(), with numbers as its labels. If those are the values, call "
                             'estimate(x.index, counts=x); if the entries of x are the values, add as_="values"')
        # Under "auto" the one column is read as values, but with a warning if it looks like a histogram.
        layout = options.pop("as_", None) or ("path" if "set" in options else "auto" if counts is None else "counts")
        path, data = "-", _csv(x, str(layout), beside, labels)
        columns = {flag: flag for flag, vector in beside.items() if vector is not None}
        options = {"as": layout, **_DIALECT, **columns, **options}
    asked = [methods] if isinstance(methods, str) else list(methods or [])
    output = call(["estimate", *flags({**options, "method": asked, "format": "json"}), "--", path], data, quiet)

    def relabel(text: str) -> str:
        text = re.sub(r"standard input(?::|, line )(\d+)", lambda line: f"x[{int(line[1]) - 2}]", text)
        return re.sub(r"\bG\d{9}\b", lambda code: str(labels.get(code[0], code[0])), text.replace("standard input", "x"))

    if output.status not in (0, SOME_FAILED):
        raise TailbenchError(relabel(output.message), output.status)
    rows: list[dict[str, Cell]] = json.loads(output.printed)
    if output.status == SOME_FAILED:
        warnings.warn(relabel(output.message) + "; the column note says why", TailbenchWarning, stacklevel=2)
    if not rows or {spec.partition(":")[0].strip() for spec in asked} - {"all", *(str(row["method"]) for row in rows)}:
        warnings.warn("an estimator was left out:\n" + relabel(output.log), TailbenchWarning, stacklevel=2)
    result = _columns(rows)
    for name in ("note", "warnings"):
        result[name] = [relabel(str(text)) for text in result.get(name, [])]
    if "group" in result:
        result = {"group": [labels.get(str(code), code) for code in result.pop("group")], **result}
    return frame(result)


def _columns(rows: Sequence[dict[str, Cell]]) -> Columns:
    nested = cast("Sequence[_Nested]", rows)
    plain = spread([{key: cell for key, cell in row.items() if key not in _Nested.__annotations__} for row in rows])
    columns: Columns = {**plain, "verdict": [row["verdict"] for row in rows]}
    columns["warnings"] = [" ".join(row["warnings"]) for row in nested]
    columns.update(named(parameters([str(row["estimator_params"]) for row in rows]), "estimator_", {*columns, "group"}))
    columns.update(spread([{
        f"{scale}{answer}_{item.get('log_' + question, item[question]):.15g}{suffix}": item[scale + key]
        for items, question, answer in ((row["quantiles"], "exceedance", "size"), (row["probabilities"], "size", "probability"))
        for item in items
        for scale in ("", "log_") if scale + answer in item
        for key, suffix in ((answer, ""), ("lower", "_lower"), ("upper", "_upper"))
    } for row in nested]))
    columns.update(named(spread([row["extras"] for row in nested]), "extra_", {*columns, "group"}))
    return columns


def _is_tally_of_numbers(x: Iterable[object]) -> bool:
    """Tell a Series that counts numbers or ranges. Its labels may be sizes or mere identifiers, so it has two readings."""
    index = getattr(x, "index", None)
    if index is None or not hasattr(index, "is_unique") or getattr(x, "ndim", 1) != 1 or not index.is_unique or len(index) < 3:
        return False
    if type(index).__name__ == "RangeIndex" or not all(isinstance(label, Real) or type(label).__name__ == "Interval" for label in index):
        return False
    if not isinstance(index[0], Real) or getattr(x, "name", None) == "proportion":
        return True
    if set(index) == set(range(len(index))):  # row numbers, perhaps after sorting
        return False
    items = _items("x", x)
    counts = [item for item in items if type(item) is int]
    if len(counts) < len(items) or max(counts) == min(counts):
        return False
    by_label = cast("Series[int]", x).sort_index().reset_index(drop=True)
    # In any order, the counts of sizes fall as the sizes grow. By chance, Spearman's correlation has the variance 1/(n − 1).
    falling = by_label.rank().corr(by_label.index.to_series()) < -max(0.5, 3 / math.sqrt(len(counts) - 1))
    return falling or any(order[0] == max(counts) and order[-1] == min(counts) for order in (counts, by_label.tolist()))


def _csv(x: Iterable[object], layout: str, beside: Mapping[str, Iterable[object] | None], labels: dict[str, Hashable]) -> str:
    """Write the vectors as columns. Labels travel as codes, so no text needs quoting; those of by go to labels."""
    values = _items("x", x)
    columns = {"x": _codes(values, {}) if layout == "items" else _numbers("x", values)}
    if layout == "items":
        columns["x"] = [_MISSING if _missing(value) else code for value, code in zip(values, columns["x"])]
    for column, vector in beside.items():
        name = "counts" if column == "count_column" else column
        if vector is None:
            continue
        items = _items(name, vector)
        if len(items) != len(values):
            raise ValueError(f"x has {len(values)} items, but {name} has {len(items)}")
        index, other = getattr(x, "index", None), getattr(vector, "index", None)
        if index is not None and hasattr(index, "equals") and hasattr(other, "equals") and not index.equals(other):
            raise ValueError(f"x and {name} have different indexes; align them, or pass plain lists to pair them by position")
        columns[column] = _codes(items, labels) if name == "by" else _numbers(name, items)
    if missing := columns["x"].count(_MISSING):
        warnings.warn(f"{missing} of the {len(values)} values are missing, and left out", TailbenchWarning, stacklevel=3)
    return "\n".join(map(",".join, [tuple(columns), *zip(*columns.values())])) + "\n"


def _items(name: str, vector: Iterable[object]) -> list[object]:
    if isinstance(vector, (str, bytes, Mapping)) or not isinstance(vector, Iterable) or getattr(vector, "ndim", 1) != 1:
        raise TypeError(f"{name} must be a list, a Series or an array of one dimension, not {type(vector).__name__}; "
                        "a frequency table goes in as estimate(values, counts=counts)")
    if hasattr(vector, "tolist") and getattr(getattr(vector, "dtype", None), "kind", "") != "M":
        return list(vector.tolist())  # faster, but it would turn numpy's dates into numbers
    return list(vector)


def _missing(value: object) -> bool:
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def _numbers(name: str, items: Sequence[object]) -> list[str]:
    cells = []
    for i, item in enumerate(items):
        if type(item) is int or type(item) is float and math.isfinite(item):
            cells.append(repr(item))
        elif _missing(item):
            cells.append(_MISSING)
        elif isinstance(item, date) or type(item).__name__ == "datetime64":
            cells.append(str(item))
        elif isinstance(item, SupportsFloat) and not isinstance(item, str) and math.isfinite(item):
            cells.append(f"{float(item):.17g}")
        else:
            cure = '; to count labels, add as_="items"' if isinstance(item, str) and name == "x" else ""
            raise ValueError(f"{name}[{i}] is {item!r}, not a finite number{cure}")
    return cells


def _codes(items: Sequence[object], labels: dict[str, Hashable]) -> list[str]:
    """Return a code for each item, in the order of the labels where they have one. Missing labels are one group."""
    distinct = [label for label in dict.fromkeys(items) if not _missing(label)]
    with suppress(TypeError):  # labels of mixed types have no order
        distinct = [*sorted(cast("list[str]", distinct))]
    codes = {label: f"G{i:09}" for i, label in enumerate([*distinct, None])}
    labels.update({code: label for label, code in codes.items()})
    return [codes.get(item, codes[None]) for item in items]
