"""Runs a study."""

from __future__ import annotations

import json
import numbers
import os
import re
import tempfile
import warnings
from collections.abc import Iterable, Mapping

from ._binary import SOME_FAILED, Option, TailbenchError, TailbenchWarning, call, flags
from ._results import Results, read


def run(
    study: str | os.PathLike[str] | Mapping[str, object],
    out: str | os.PathLike[str] | None = None,
    *,
    tables: str | Iterable[str] | None = None,
    quiet: bool = False,
    **options: Option,
) -> Results:
    """Run or resume a study, and return its tables as `read` does.

    study is a scenario file, or a dict of the same shape, whose paths start at the working folder.
    out is the results folder, by default results/NAME. Any other flag of `tailbench run`
    is an option: workers=4, replicates=50, scale="xi". Estimates that fail give a warning.
    Ctrl-C stops the run, and the same call carries on.
    """
    if options.get("dry_run"):
        raise ValueError("a dry run has no results to return; use `tailbench run FILE --dry-run`")
    path = _write(study) if isinstance(study, Mapping) else os.fspath(study)
    keep = not isinstance(study, Mapping)
    try:
        output = call(["run", *flags({**options, "out": out}), "--", path], quiet=quiet)
        keep = keep or output.status == SOME_FAILED  # the replay command names it
    finally:
        if not keep:
            os.remove(path)
    reports = re.findall(r"^report: (.*)[/\\]report\.html$", output.log, re.MULTILINE)
    if output.status not in (0, SOME_FAILED) or out is None and not reports:
        raise TailbenchError(output.message, output.status)
    if output.status == SOME_FAILED:
        warnings.warn(output.message, TailbenchWarning, stacklevel=2)
    return read(reports[-1] if out is None else out, tables)


def _write(study: Mapping[str, object]) -> str:
    """Write a scenario file into the working folder, since its paths start where it lies."""
    document: dict[str, object] = {"study": {}, **study}
    if isinstance(settings := document["study"], Mapping):
        document["study"] = {"name": "study", **settings}
    lines = []
    for key, value in document.items():
        if key in ("plugin", "estimator", "scenario") and isinstance(value, Iterable) and not isinstance(value, str):
            tables = [value] if isinstance(value, Mapping) else value
            lines += [f"{key} = [", *(f"  {_toml(table)}," for table in tables), "]"]
        elif value is not None:
            lines.append(f"{_toml(key)} = {_toml(value)}")
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=".", prefix="study-", suffix=".toml", delete=False) as file:
        file.write("\n".join(lines) + "\n")
    return os.path.basename(file.name)


def _toml(value: object) -> str:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, (str, os.PathLike)):
        return json.dumps(os.fspath(value), ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return repr(value if isinstance(value, int) else float(value))
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(str(key))} = {_toml(item)}" for key, item in value.items() if item is not None) + "}"
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(_toml, value)) + "]"
    raise TypeError(f"a study holds text, numbers, booleans, lists and dicts, but not {value!r}")
