"""Reads a results folder."""

from __future__ import annotations

import csv
import math
import os
import re
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ._binary import BAD_USAGE, TailbenchError, TailbenchWarning
from ._frames import Cell, Columns, frame, named, parameters

if TYPE_CHECKING:
    from pandas import DataFrame

_TABLES = ("summary", "estimates", "extras", "ranking", "head_to_head", "timings", "quantiles", "verdicts")

# These stay text whatever they hold, as for a scenario called 2024.
_TEXT = re.compile(r"scenario|source|estimator|rival|.*method|.*_params|status|note|name|scale|verdict")
_COUNTS = ("n", "replicate", "replicates", "ok", "undefined", "failed", "used", "league", "rank", "cells", "wins",
           "shared", "only_estimator", "only_rival")
_GUARD = re.compile(r"^'(?= *[-+=@])")  # that keeps a spreadsheet from running text as a formula


class Results(dict[str, "DataFrame"]):
    """A data frame for each CSV file of a study, as results["summary"] or results.summary."""

    folder: Path

    def __getattr__(self, name: str) -> DataFrame:
        if name not in self:
            raise AttributeError(f"there is no table {name}; choose one of {', '.join(self)}")
        return self[name]

    def __repr__(self) -> str:
        return f"<tailbench results in {self.folder}: {', '.join(self)}>"


def read(folder: str | os.PathLike[str], tables: str | Iterable[str] | None = None) -> Results:
    """Read the tables of a results folder: all of them, or those named, such as "summary".

    Each parameter gets a typed column. It is called source_NAME or estimator_NAME
    where its plain name is taken, and a rival's is always rival_NAME.
    """
    results = Results()
    results.folder = Path(folder)
    paths = {name: results.folder / f"{name.replace('_', '-')}.csv" for name in _TABLES}
    paths = {name: path for name, path in paths.items() if path.is_file()}
    if "summary" not in paths:
        raise TailbenchError(f"{folder} has no summary.csv; name the folder that a run wrote, such as results/NAME", BAD_USAGE)
    wanted = list(paths if tables is None else [tables] if isinstance(tables, str) else tables)
    if unknown := [name for name in wanted if name not in paths]:
        raise TailbenchError(f"{folder} has no table {unknown[0]}; choose from {', '.join(paths)}", BAD_USAGE)
    if (partial := results.folder / "PARTIAL.txt").is_file():
        warnings.warn(f"{folder}: " + partial.read_text("utf-8").partition("\n")[0], TailbenchWarning, stacklevel=2)

    # A parameter has one name in all tables.
    summary = _read_csv(paths["summary"])
    taken = {column for path in paths.values() for column in _read_csv(path, header_only=True)}
    taken |= set(parameters(summary["source_params"])) & set(parameters(summary["estimator_params"]))
    for name in wanted:
        columns: Columns = {}
        for column, texts in _read_csv(paths[name]).items():
            columns[column] = texts if _TEXT.fullmatch(column) else _numbers(texts, whole=column in _COUNTS)
            if column.endswith("_params"):
                own = parameters(texts)
                prefix = column.removesuffix("params")
                columns.update(named(own, prefix, taken | set(own) if prefix == "rival_" else taken))
        results[name] = frame(columns)
    return results


def _read_csv(path: Path, header_only: bool = False) -> dict[str, list[str]]:
    with open(path, encoding="utf-8", newline="") as file:
        rows = csv.reader(file)
        header: list[str] = next(rows, [])
        columns = list(zip(*([] if header_only else rows))) or [()] * len(header)
    return {name: _unguarded(texts) if _TEXT.fullmatch(name) else list(texts) for name, texts in zip(header, columns)}


def _unguarded(texts: Sequence[str]) -> list[str]:
    plain = {text: _GUARD.sub("", text) for text in set(texts)}
    return [plain[text] for text in texts]


def _numbers(texts: Sequence[str], whole: bool) -> Sequence[Cell]:
    """Read a column of numbers. Should a later release add one of text, it stays text."""
    try:
        return [(int if whole else float)(text) if text else math.nan for text in texts]
    except ValueError:
        return texts
