"""Finds and calls the program."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Union

Scalar = Union[str, float, bool, "os.PathLike[str]"]
Option = Union[Scalar, Iterable[Scalar], None]

BAD_USAGE = 2
SOME_FAILED = 3
INTERRUPTED = 130


class TailbenchError(Exception):
    """The program's message. Its exit status is 2 for bad input, and 1 if it could not run."""

    def __init__(self, message: str, status: int = 1) -> None:
        super().__init__(message)
        self.status = status


class TailbenchWarning(UserWarning):
    """There are results, but something was left out of them, or failed."""


class Output(NamedTuple):
    status: int
    printed: str
    log: str

    @property
    def message(self) -> str:
        """The error that ends the log."""
        _, found, message = ("\n" + self.log).rpartition("\ntailbench: ")
        return (message if found else self.log).strip() or f"tailbench ended with status {self.status}"


def find_binary() -> str:
    """Return the program that TAILBENCH names, or that came in the wheel, or that is on PATH."""
    named = os.environ.get("TAILBENCH")
    found = shutil.which(named) if named else _bundled() or shutil.which("tailbench")
    if found is None and named:
        raise TailbenchError(f"the environment variable TAILBENCH is {named}, which is no program; correct or unset it")
    if found is None:
        raise TailbenchError("the program tailbench is not on PATH; run `go install ./cmd/tailbench` in its clone, "
                             "install the wheel that carries it, or set TAILBENCH to its path")
    return found


def _bundled() -> str | None:
    from importlib import metadata  # slow to import, and a plugin has no use for it

    for distribution in metadata.distributions(name="tailbench", path=[str(Path(__file__).parents[1])]):
        for file in distribution.files or []:
            if file.name in ("tailbench", "tailbench.exe"):
                return shutil.which(os.path.normpath(file.locate()))
    return None


def flags(options: Mapping[str, Option]) -> list[str]:
    """Spell options as flags: plugin_dir is --plugin-dir, as_ is --as, and a list repeats its flag."""
    words = []
    for name, value in options.items():
        values = [value] if isinstance(value, str) or not isinstance(value, Iterable) else value
        for item in values:
            if item is not None:
                text = str(item).lower() if isinstance(item, bool) else str(item)
                words.append(f"--{name.rstrip('_').replace('_', '-')}={text}")
    return words


def call(arguments: Sequence[str], data: str = "", quiet: bool = True) -> Output:
    """Run the program to its end, with data on its standard input. Ctrl-C stops it."""
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as printed:
        given.write(data.encode())
        given.seek(0)
        log = []
        with subprocess.Popen([find_binary(), *arguments], stdin=given, stdout=printed, stderr=subprocess.PIPE,
                              encoding="utf-8", errors="replace") as process:
            try:
                for line in process.stderr or []:
                    log.append(line)
                    quiet = quiet or line.startswith("tailbench: ")  # the caller raises that
                    if not quiet:
                        sys.stderr.write(line)
            except BaseException:
                _stop(process)
                raise
        if process.returncode == INTERRUPTED:
            raise KeyboardInterrupt
        printed.seek(0)
        return Output(process.returncode, printed.read().decode(), "".join(log))


def _stop(process: subprocess.Popen[str]) -> None:
    # A terminal's Ctrl-C has reached the program too, and a second signal would not let it write its report.
    try:
        process.communicate(timeout=1)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.terminate()
    process.communicate()
